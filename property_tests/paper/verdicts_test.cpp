#include "property_tests/support/scratch.hpp"
#include "reference/paper/reproduce.hpp"

#include <nlohmann/json.hpp>

namespace angspec::test::verdicts_test {

using namespace paper;

/// One letter for each row, in order: agrees, contains, within sampling error or differs.
void expect_verdicts(const std::string& table, std::string letters) {
    std::erase(letters, ' ');
    const std::vector<Comparison> rows = find_part(table).compute().comparisons;
    ASSERT_EQ(rows.size(), letters.size());
    for (std::size_t k = 0; k < rows.size(); ++k) {
        EXPECT_EQ(to_string(rows[k].verdict)[0], letters[k])
            << rows[k].entry << ": " << rows[k].reason;
    }
}

TEST(Paper, Rotation) { expect_verdicts("rotation", "aaaa aaaa"); }
TEST(Paper, HenonLimits) { expect_verdicts("henon-limits", "aaa aaa aa aaaaaaa aa ad"); }
TEST(Paper, Homoclinic) { expect_verdicts("homoclinic", "wa acac  ww acac  ww acac  wa acac"); }
TEST(Paper, Autonomous) { expect_verdicts("autonomous", std::string(24, 'a')); }
TEST(Paper, Humps) { expect_verdicts("humps", "ddw aaaaaa  dwd aaaaaa  waa aaaaaa  ww acac"); }
TEST(Paper, Lorenz) { expect_verdicts("lorenz", std::string(27, 'w')); }
TEST(Paper, LorenzSecants) { expect_verdicts("lorenz-secants", "www"); }
TEST(Paper, LorenzContinuous) { expect_verdicts("lorenz-continuous", "ww ww ww ww"); }

TEST(Verdicts, EachRuleCanFail) {
    const auto plain = [](double lower, double upper) {
        return compare("", {"1.20", "1.30"}, {lower, upper}).verdict;
    };
    EXPECT_EQ(plain(1.191, 1.309), Verdict::agrees);
    EXPECT_EQ(plain(1.209, 1.4), Verdict::contains);
    EXPECT_EQ(plain(1.22, 1.4), Verdict::differs);
    EXPECT_EQ(compare("", {"1.20"}, {1.1, 1.3}).verdict, Verdict::differs);
    EXPECT_EQ(compare_exactly("", {"0"}, 1e-13, 1e-14).verdict, Verdict::differs);
    EXPECT_EQ(compare_estimate("", {"1.20", "1.30"}, {1.25, 1.35}).verdict,
              Verdict::within_sampling_error);
    EXPECT_EQ(compare_estimate("", {"1.20", "1.30"}, {1.31, 1.9}).verdict, Verdict::differs);
    const std::vector<Interval<double>> ensemble = {Interval(1.0), Interval(2.0), Interval(3.0)};
    EXPECT_EQ(compare_with_ensemble("", {"4.9"}, ensemble, ensemble[0]).verdict,
              Verdict::within_sampling_error);
    EXPECT_EQ(compare_with_ensemble("", {"5.1"}, ensemble, ensemble[0]).verdict, Verdict::differs);
}

TEST(Paper, TheReportHasItsFiguresTablesAndRows) {
    const Scratch scratch;
    const std::vector<std::string> figures = {"normal-form",   "nonresonant",      "resonant",
                                              "spectral-gaps", "homoclinic-orbit", "distance",
                                              "humps-orbit",   "lorenz-bundles"};
    std::vector<std::string> only = figures;
    only.emplace_back("homoclinic");
    EXPECT_EQ(write_report(scratch.path(), only).find("Warning"), std::string::npos);
    const std::string page = content_of(scratch.path() / "index.html");
    only.back() = "homoclinic-profile-50";
    for (const std::string& name : only) {
        EXPECT_NE(page.find("src=\"" + name + ".svg\""), std::string::npos) << name;
        EXPECT_EQ(content_of(scratch.path() / (name + ".data.csv")).find("nan"), std::string::npos)
            << name;
    }
    EXPECT_NE(content_of(scratch.path() / "homoclinic.tex").find("1.264"), std::string::npos);
    const auto rows = nlohmann::json::parse(content_of(scratch.path() / "results.json"));
    ASSERT_EQ(rows.size(), 24U);
    EXPECT_EQ(rows[3]["table"], "homoclinic");
    EXPECT_EQ(rows[3]["published"][1], 1.264);
    EXPECT_NEAR(rows[3]["computed"][1], 1.32294354, 1e-6);
    EXPECT_REFUSED(write_report(scratch.path(), {"lorentz"}), "did you mean 'lorenz'?");
}

}  // namespace angspec::test::verdicts_test
