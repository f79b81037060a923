// Runs the examples of the manual. In a page, a block marked "sh" is run, and each line of a "text"
// block must be part of what it printed. A block with a file's name after its language is saved
// under that name, or must equal that file if it exists. Blocks marked "bash" are not run.

#include "property_tests/support/command.hpp"

namespace angspec::test::pages_test {

class Reader {
public:
    Reader() {
        std::filesystem::create_directory_symlink(ANGSPEC_SOURCE "/examples",
                                                  folder_.path() / "examples");
    }

    /// Returns whether the block was an example.
    bool follow(const std::string& marks, const std::string& body) {
        if (marks == "sh") {
            run(body);
        } else if (marks == "text") {
            std::istringstream lines(body);
            for (std::string line; std::getline(lines, line);) {
                EXPECT_THAT(printed_, testing::HasSubstr(line));
            }
        } else if (const std::size_t space = marks.find(' '); space != std::string::npos) {
            const std::string name = marks.substr(space + 1);
            const std::filesystem::path path = folder_.path() / name;
            EXPECT_EQ(content_of(std::filesystem::exists(path) ? path : folder_.file(name, body)),
                      body);
        } else {
            return false;
        }
        return true;
    }

private:
    void run(const std::string& commands) {
        const std::string bin = std::filesystem::path(ANGSPEC_COMMAND).parent_path();
        const std::string script =
            folder_.file("script",
                         "set -eo pipefail; cd \"$(dirname \"$0\")\"; exec >printed 2>&1\n"
                         "export PARALLEL_HOME=$PWD PATH='" +
                             bin + "':$PATH\n" + commands);
        const int status = std::system(("bash '" + script + "'").c_str());
        printed_ = content_of(folder_.path() / "printed");
        EXPECT_EQ(status, 0) << commands << printed_;
    }

    Scratch folder_;
    std::string printed_;
};

class Manual : public testing::TestWithParam<const char*> {};

TEST_P(Manual, ExamplesWork) {
    std::ifstream page(ANGSPEC_SOURCE "/docs/" + std::string(GetParam()) + ".md");
    Reader reader;
    int examples = 0;
    for (std::string opening; std::getline(page, opening);) {
        if (opening.starts_with("```")) {
            std::string body;
            for (std::string line; std::getline(page, line) && line != "```";) {
                body += line + '\n';
            }
            examples += reader.follow(opening.substr(3), body) ? 1 : 0;
        }
    }
    EXPECT_GT(examples, 0);
}

INSTANTIATE_TEST_SUITE_P(Page, Manual,
                         testing::Values("tutorial", "models", "formats", "sweeps", "api",
                                         "reproduction", "spectra", "accuracy"),
                         [](const auto& page) { return std::string(page.param); });

}  // namespace angspec::test::pages_test
