// Runs whose bundles or digits are easily got wrong.

#include "angspec/io/matrix_file.hpp"
#include "angspec/io/output_file.hpp"
#include "property_tests/support/command.hpp"

namespace angspec::test::cli_bundles_test {

using nlohmann::json;
using testing::HasSubstr;
using testing::Not;

const std::string cases = ANGSPEC_SOURCE "/property_tests/cli/cases/";

json spectrum(const std::string& file, const std::string& flags = "") {
    return run_json("spectrum '" + cases + file + "' --dim 1 " + flags);
}

std::vector<int> bundles_of(const json& result) {
    std::vector<int> bundles;
    for (const json& bundle : result["dichotomy"]) {
        bundles.push_back(bundle["dimension"]);
    }
    return bundles;
}

TEST(Bundles, ANarrowGapIsExact) {
    const Scratch scratch;
    const json result =
        run_json("spectrum --dim 1 " + scratch.file("a.csv", "1.003,0\n0,-1\n").string());
    EXPECT_EQ(bundles_of(result), std::vector({1, 1}));
    EXPECT_EQ(result["splitting"], "eigenvalues");
    EXPECT_LE(result["spectra"][0]["greatest"], 1e-14);
    EXPECT_TRUE(result["warnings"].empty());
}

TEST(Bundles, OfFlowsAreFoundAtAnyStep) {
    EXPECT_EQ(bundles_of(run_json("spectrum lorenz --dim 0 --set h=0.002 --steps 50000")),
              std::vector({1, 1, 1}));
    EXPECT_EQ(bundles_of(spectrum("henon-heiles.toml", "--steps 20000")), std::vector({1, 2, 1}));
    EXPECT_EQ(bundles_of(spectrum("roessler.toml")), std::vector({1, 1, 1}));
    EXPECT_THAT(spectrum("roessler.toml", "--buffer 500")["warnings"].dump(),
                HasSubstr("too short to decide whether directions 1 and 2"));
    EXPECT_EQ(bundles_of(spectrum("roessler.toml", "--buffer 9 --steps 9 --bundles lines")),
              std::vector({1, 1, 1}));
}

TEST(Bundles, AScalarFactorChangesNoAngle) {
    const Cocycle<double> plain = read_matrices<double>(cases + "four-lines.npy");
    std::vector<double> values;
    for (Time n = 0; n < plain.range().end; ++n) {
        const Matrix<double> rows = plain(n).transpose() * (2 * n < plain.range().end ? 1 : 10);
        values.insert(values.end(), rows.data(), rows.data() + rows.size());
    }
    const Scratch scratch;
    write_npy(scratch.path() / "a.npy", {plain.range().end, 4, 4}, values);
    const json parts =
        run_json("spectrum --dim 1 " + (scratch.path() / "a.npy").string())["spectra"][0]["union"];
    const std::array known{0.056225, 0.099649, 0.107026, 0.145906};
    ASSERT_EQ(parts.size(), known.size());
    for (std::size_t k = 0; k < known.size(); ++k) {
        EXPECT_NEAR(parts[k][0], known[k], 5e-7);
    }
}

TEST(Bundles, ShortBuffersShowInTheError) {
    const json part = spectrum(
        "short-buffers.npy", "--first 60 --steps 5 --bundles 1,1,1")["spectra"][0]["components"][0];
    EXPECT_NEAR(part["lower"], 1.002820152541878, part["error"]);
}

TEST(Bundles, AChaoticRunPrintsTheDigitsThatItKnows) {
    const std::string text = run_command("spectrum lorenz").out;
    EXPECT_THAT(text, testing::ContainsRegex(
                          R"(per unit time \(step 0.05\): 0\.[89][0-9][0-9]? ± 0\.0[0-9]+,)"));
    EXPECT_THAT(text, Not(testing::ContainsRegex(R"(\.[0-9]{7})")));
    const json result = run_json("spectrum lorenz --dim 0");
    EXPECT_TRUE(result["spectra"].empty());
    EXPECT_NEAR(result["lyapunov"][0], 0.05 * 0.9056,
                4 * result["lyapunov_standard_error"][0].get<double>());
}

TEST(Bundles, StickyOrbitsAreCoveredOrWarnedOf) {
    std::vector<json> results;
    double mean = 0;
    constexpr int starts = 46;
    for (int k = 0; k < starts; ++k) {
        results.push_back(spectrum(
            "standard-map.toml", "--set k=0.97 --set x0=" + std::to_string(10 + 2 * k) + "/1000"));
        mean += results.back()["lyapunov"][0].get<double>() / starts;
    }
    const auto misleads = [&](const json& result) {
        return result["warnings"].dump().find("too short") == std::string::npos &&
               std::abs(result["lyapunov"][0].get<double>() - mean) >
                   2 * result["lyapunov_standard_error"][0].get<double>();
    };
    // An orbit that is trapped for the whole run cannot know it.
    EXPECT_LE(10 * std::ranges::count_if(results, misleads), starts);
}

TEST(Bundles, AModelOfLinesKeepsThemForItsLeadingDirections) {
    const json result = json::parse(
        run_command("spectrum '" ANGSPEC_SOURCE
                    "/examples/lorenz96.toml' --steps 100 --buffer 50 --leading 3 --dim 0 --json")
            .out);
    EXPECT_EQ(result["splitting"], "given");
    EXPECT_EQ(result["dichotomy"].size(), 3);
}

TEST(Bundles, ALargeSystemGetsASummary) {
    const Scratch scratch;
    const std::string text =
        run_command("spectrum '" ANGSPEC_SOURCE
                    "/examples/lorenz96.toml' --steps 400 --buffer 100 --out " +
                    scratch.path().string())
            .out;
    EXPECT_LE(std::ranges::count(text, '\n'), 80);
    const json planes = json::parse(content_of(scratch.path() / "result.json"))["spectra"][1];
    const std::string from = "Σ_2 has 780 parts, from ";
    ASSERT_THAT(text, HasSubstr(from));
    const std::string least = text.substr(text.find(from) + from.size());
    const auto decimals = static_cast<double>(least.find(' ') - least.find('.') - 1);
    EXPECT_GE(decimals, 1);
    EXPECT_NEAR(std::stod(least), planes["least"], std::pow(10, -decimals));
    EXPECT_THAT(content_of(scratch.path() / "bundle-angles.npy").substr(0, 128),
                HasSubstr("(401, 39"));
}

}  // namespace angspec::test::cli_bundles_test
