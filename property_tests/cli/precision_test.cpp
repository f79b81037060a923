#include "property_tests/support/command.hpp"

namespace angspec::test::cli_precision_test {

using nlohmann::json;

json row_of(const json& result, const std::string& quantity, int digits) {
    for (const json& row : result["rows"]) {
        if (row["quantity"] == quantity && row["digits"] == digits) {
            return row;
        }
    }
    throw std::out_of_range(quantity);
}

TEST(PrecisionCommand, CountsDigitsAndMeasuresTheDistanceToAClosedForm) {
    const Scratch scratch;
    const json result =
        run_json("precision jordan --steps 30 --dim 1 --out " + scratch.path().string());
    const json in_double = row_of(result, "s=1 (1) upper", 16);
    EXPECT_NEAR(in_double["value"], 2 * std::atan(15.0) / 30, 1e-15);
    EXPECT_GE(in_double["correct_digits"], 14);
    EXPECT_LE(in_double["closed_form_distance"], in_double["estimate"]);
    EXPECT_NEAR(in_double["limit_distance"], in_double["value"], 1e-16);
    EXPECT_LE(row_of(result, "s=1 (1) upper", 50)["closed_form_distance"], 1e-45);
#ifndef ANGSPEC_FEW_SCALARS
    EXPECT_GE(row_of(result, "s=1 (1) upper", 50)["correct_digits"], 45);
    EXPECT_LE(row_of(run_json("precision jordan --steps 30 --dim 1 --digits 200"), "s=1 (1) upper",
                     200)["closed_form_distance"],
              1e-195);
#endif
    EXPECT_THAT(content_of(scratch.path() / "index.html"), testing::HasSubstr("Sources of error"));
    EXPECT_THAT(content_of(scratch.path() / "digits.svg"), testing::HasSubstr("<svg"));
}

// The fast line of this matrix is fixed, so its true angle is 0; 10 steps of buffer leave 5^-10.
TEST(PrecisionCommand, TellsRoundingAShortBufferAndFiniteTimeApart) {
    const Scratch scratch;
    const json buffer = run_json("precision --buffer 10 --steps 20 --dim 1 " +
                                 scratch.file("a.txt", "1 1\n0 5\n").string())["sources"][0];
    EXPECT_LE(buffer["rounding"], 1e-15);
    EXPECT_GT(buffer["buffer"], 1e-10);
    EXPECT_LT(buffer["buffer"], 1e-6);
    EXPECT_LE(buffer["finite_time"], 1e-45);

    const json finite = run_json("precision henon3-fixed --steps 50 --dim 1")["sources"][2];
    EXPECT_LE(finite["buffer"], 1e-45);
    EXPECT_NEAR(finite["finite_time"], 1.343627488 - 1.335663419, 1e-6);
}

TEST(PrecisionCommand, CallsTheInnerSpectrumAsTheTableOfSpectrumDoes) {
    const json result = run_json("precision jordan --steps 30 --dim 1 --kind inner");
    EXPECT_NEAR(row_of(result, "s=1 all upper", 16)["value"], 2 * std::atan(15.0) / 30, 1e-15);
}

TEST(PrecisionCommand, ComparesAChaoticModelOnTheSameMatrices) {
    const json result = run_json("precision lorenz --steps 200 --dim 1");
    // Rounding grows to 1e-3 in log(1e13) / 0.045 = 660 steps on average.
    EXPECT_GT(result["orbits_diverge_at"], 330);
    EXPECT_LT(result["orbits_diverge_at"], 1200);
    EXPECT_GE(row_of(result, "s=1 (0,1,0)", 16)["correct_digits"], 13);
}

TEST(PrecisionCommand, ReportsAPrecisionThatCannotFollowAPlane) {
    const json result =
        run_json("precision '" ANGSPEC_SOURCE
                 "/reference/paper/long-swaps.csv' --first 0 --steps 128 --bundles 2");
    EXPECT_THAT(result["runs"][0]["failure"].get<std::string>(), testing::HasSubstr("swap"));
    EXPECT_THAT(row_of(result, "s=1 (1) upper", 50)["value"].get<std::string>(),
                testing::StartsWith("0.61127846"));
}

}  // namespace angspec::test::cli_precision_test
