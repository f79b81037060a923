#include "angspec/report/page.hpp"

#include "property_tests/support/scratch.hpp"

namespace angspec::test::page_test {

using namespace report;

bool has(const std::string& text, std::string_view part) {
    return text.find(part) != std::string::npos;
}

Page page_with(const std::string& text) {
    const Series series{.title = text, .pieces = {{{0, 1}, {1, 2}}}};
    const Panel panel{
        .title = text, .x = {.label = text}, .y = {.names = {text, "100%s"}}, .series = {series}};
    return {text,
            {{text, {text, Table{"t", text, {text}, {{text}}}, Figure{"f", text, {panel, {}}}}}}};
}

TEST(Page, TextStaysTextInEveryFormat) {
    const Scratch scratch;
    const std::string touch = "touch " + (scratch.path() / "ran").string();
    for (const std::string& text :
         {"`" + touch + "`", "'; system('" + touch + "'); print '",
          "\"\nsystem \"" + touch + "\"\n#\\", std::string("<script>a & b @x \xFF</script>")}) {
        EXPECT_EQ(write_page(scratch.path(), page_with(text)), std::vector<std::string>{}) << text;
        EXPECT_FALSE(std::filesystem::exists(scratch.path() / "ran")) << text;
    }
    for (const char* name : {"index.html", "f.svg"}) {
        const std::string content = content_of(scratch.path() / name);
        EXPECT_TRUE(has(content, "&lt;script")) << name;
        EXPECT_FALSE(has(content, "<script>") || has(content, "a & b") || has(content, "\xFF"))
            << name;
    }
    EXPECT_TRUE(has(content_of(scratch.path() / "f.svg"), ">100%s<"));
}

TEST(Page, WithoutGnuplotTheDataIsWrittenAndThePageSaysSo) {
    const Scratch scratch;
    ASSERT_TRUE(write_page(scratch.path(), page_with("a")).empty());
    const char* search_path = std::getenv("PATH");
    const std::string saved = search_path == nullptr ? "" : search_path;
    setenv("PATH", scratch.path().c_str(), 1);
    const std::vector<std::string> missing = write_page(scratch.path(), page_with("b"));
    setenv("PATH", saved.c_str(), 1);
    EXPECT_EQ(missing.size(), 1U);
    EXPECT_TRUE(has(content_of(scratch.path() / "index.html"), "gnuplot is not installed"));
    EXPECT_FALSE(std::filesystem::exists(scratch.path() / "f.svg"));
    EXPECT_EQ(content_of(scratch.path() / "f.data.csv"),
              "panel,series,title,piece,x,y,z\n1,1,b,1,0,1,\n1,1,b,1,1,2,\n");
}

TEST(Table, IsWrittenAsCsvAndLatex) {
    const Table table{"t", "50%", {"Σ₁", "a_b"}, {{"[1, 2]", "\\x"}}};
    EXPECT_EQ(to_csv(table), "Σ₁,a_b\n\"[1, 2]\",\\x\n");
    EXPECT_TRUE(has(to_latex(table),
                    "$\\Sigma$$_1$ & a\\_b \\\\\n\\hline\n{[}1, 2{]} & \\textbackslash{}x"));
    EXPECT_REFUSED(to_html({"t", "", {"a"}, {{"1", "2"}}}), "does not match");
}

}  // namespace angspec::test::page_test
