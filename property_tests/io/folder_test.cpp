#include "angspec/io/output_folder.hpp"
#include "property_tests/support/scratch.hpp"

namespace angspec::test::folder_test {

namespace fs = std::filesystem;

void write_two(const fs::path& folder, const std::string& text) {
    OutputFolder output(folder);
    output.add("a.csv", text);
    output.add("b.csv", text);
    output.withdraw("c.svg");
    output.commit();
}

TEST(Folder, ItsOwnFilesAreReplacedUntilTheUserChangesOne) {
    const Scratch scratch;
    write_two(scratch.path(), "first");
    write_two(scratch.path(), "second");
    const fs::path edited = scratch.file("b.csv", "edited");
    EXPECT_REFUSED(write_two(scratch.path(), "third"), "holds b.csv, which angspec did not write");
    EXPECT_EQ(content_of(scratch.path() / "a.csv"), "second");
    EXPECT_EQ(content_of(edited), "edited");
    fs::remove(edited);
    write_two(scratch.path(), "third");
    EXPECT_EQ(content_of(edited), "third");
}

TEST(Folder, ARefusalTouchesNothing) {
    const Scratch scratch;
    const fs::path mine = scratch.file("result.json", "{\"format\": 1}");
    fs::create_symlink("nowhere", scratch.path() / "b.csv");
    EXPECT_REFUSED(OutputFolder(scratch.path(), {"result.json"}), "result.json");
    EXPECT_REFUSED(write_two(scratch.path(), "new"), "b.csv");
    EXPECT_REFUSED(OutputFolder(mine / "below"), "cannot write");
    OutputFolder(scratch.path() / "never").add("a.csv", "not committed");
    EXPECT_EQ(std::distance(fs::directory_iterator(scratch.path()), {}), 2);
}

TEST(Folder, OnlyItsOwnFileIsWithdrawn) {
    const Scratch scratch;
    OutputFolder output(scratch.path());
    output.add("c.svg", "drawn");
    output.commit();
    write_two(scratch.path(), "first");
    EXPECT_FALSE(fs::exists(scratch.path() / "c.svg"));
    const fs::path mine = scratch.file("c.svg", "drawn");
    write_two(scratch.path(), "second");
    EXPECT_EQ(content_of(mine), "drawn");
}

}  // namespace angspec::test::folder_test
