#include "angspec/scalar/text.hpp"
#include "property_tests/support/command.hpp"

namespace angspec::test::cli_spectrum_test {

using nlohmann::json;
using testing::HasSubstr;

double number(const json& value) {
    return value.is_string() ? std::stod(value.get<std::string>()) : value.get<double>();
}

std::string in_tree(const std::string& arguments) { return "'" ANGSPEC_SOURCE "'/" + arguments; }

std::string long_swaps(const std::string& flags) {
    return "spectrum " + in_tree("reference/paper/long-swaps.csv ") + flags;
}

// The expected values come from an independent implementation in NumPy and mpmath.
TEST(SpectrumCommand, MeetsTheKnownAnswers) {
    for (const json& known :
         json::parse(content_of(ANGSPEC_SOURCE "/property_tests/cli/cases/expected.json"))) {
        const std::string command = known["command"];
        SCOPED_TRACE(command);
        const json result =
            run_json("spectrum " + in_tree(command.substr(std::strlen("angspec spectrum "))));
        std::map<json, json> found;
        for (const json& spectrum : result["spectra"]) {
            for (const json& component : spectrum["components"]) {
                found[component["type"]] = component;
            }
        }
        ASSERT_EQ(found.size(), known["components"].size());
        for (const json& expected : known["components"]) {
            const json& component = found.at(expected["type"]);
            const double tolerance = component["status"] == "point" ? 1e-8 : 1e-6;
            EXPECT_NEAR(number(component["lower"]), expected["lower"], tolerance) << expected;
            EXPECT_NEAR(number(component["upper"]), expected["upper"], tolerance) << expected;
        }
    }
}

TEST(SpectrumCommand, RaisesThePrecisionForAPlaneWhoseDirectionsSwap) {
    const Scratch scratch;
    const json result =
        run_json(long_swaps("--first 0 --steps 128 --bundles 2 --out " + scratch.path().string()));
    EXPECT_THAT(content_of(scratch.path() / "index.html"), HasSubstr("raised to 50 digits"));
    EXPECT_EQ(result["digits"], 16);
    EXPECT_EQ(result["working_digits"], 50);
    EXPECT_THAT(result["warnings"].dump(), HasSubstr("--digits"));
    const json& component = result["spectra"][0]["components"][0];
    EXPECT_NEAR(component["lower"].get<double>(), 0.143400238, 1e-6);
    EXPECT_NEAR(component["upper"].get<double>(), 0.611278462, 1e-6);
}

TEST(SpectrumCommand, KeepsTheSlowRateOfBadlyScaledMatrices) {
    const Scratch scratch;
    for (const char* text :
         {"1,0\n1,1e-30\n", "1,1\n0,1e-30\n", "1,0\n0,1e-30\n", "1,0\n0.3,1e-30\n"}) {
        const json result = run_json("spectrum --steps 50 " + scratch.file("a.csv", text).string());
        EXPECT_NEAR(result["lyapunov"][1], -30 * std::log(10.0), 1e-12) << text;
        EXPECT_LE(result["spectra"][0]["greatest"], 1e-15) << text;
    }
}

TEST(SpectrumCommand, FiftyDigitsGiveFortyFiveRightOnesFromText) {
    const Scratch scratch;
    const json result = run_json("spectrum --digits 50 --steps 100 " +
                                 scratch.file("a.txt", "3/5 -0.8 0\n4/5 0.6 0\n0 0 2\n").string());
    const json& plane = result["spectra"][0]["components"][1];
    for (const char* end : {"lower", "upper"}) {
        const auto found = from_text<Float50>(plane[end].get<std::string>());
        EXPECT_LE(to_double<Float50>(abs(found - atan(Float50(4) / 3))), 1e-45);
    }
}

TEST(SpectrumCommand, PrintsATableAndSavesTheResultWithItsBundles) {
    const Scratch scratch;
    const Outcome outcome =
        run_command("spectrum henon3-homoclinic --out " + (scratch.path() / "new").string());
    EXPECT_THAT(outcome.out, HasSubstr("{0.008829051} ∪ [1.330268495, 1.335251823]"));
    EXPECT_EQ(json::parse(content_of(scratch.path() / "new/result.json")),
              run_json("spectrum henon3-homoclinic --threads 1"));
    EXPECT_THAT(content_of(scratch.path() / "new/bundles.npy").substr(0, 128),
                HasSubstr("(2001, 3, 3"));
}

TEST(SpectrumCommand, GivesTheOtherKindsHistoryTimeUnitsAndAUsersSubspace) {
    const std::string switching =
        "spectrum switching-rotation --dim 1 --set phi0=0.2 --set phi1=1.4 ";
    const json uniform = run_json(switching + "--kind uniform --window 100 --dt 1/4")["spectra"][0];
    EXPECT_NEAR(uniform["uniform_values"]["sup"], 1.4, 1e-14);
    EXPECT_NEAR(uniform["components"][0]["lower_per_time"], 0.8, 1e-14);
    EXPECT_NEAR(run_json(switching + "--kind union --from 400")["spectra"][0]["greatest"], 1.0,
                1.2 / 400);
    EXPECT_NEAR(
        run_json(switching + "--kind inner --from 400")["spectra"][0]["inner_values"]["inf_limsup"],
        1.0, 1.2 / 400);
    EXPECT_THAT(run_command(switching + "--history").out, HasSubstr("do not settle"));
    EXPECT_EQ(run_json("spectrum rotation --until 1e-9 --steps 50")["steps"], 100);

    const Scratch scratch;
    const json subspace = run_json("spectrum rotation --set phi=1/2 --subspace " +
                                   scratch.file("v.txt", "1\n1\n0\n").string())["subspace"];
    EXPECT_EQ(subspace["trace_type"], json({0, 1}));
    EXPECT_NEAR(subspace["mean_angle"], 0.5, 1e-14);
}

TEST(SpectrumCommand, UntilSavesTheBundlesOfItsLastWindow) {
    const Scratch scratch;
    const std::string command = "spectrum normal-form --dim 1 --steps 50 --until 1e-2";
    const json result = run_json(command + " --out " + scratch.path().string());
    EXPECT_EQ(result, run_json(command));
    const int steps = result["steps"];
    EXPECT_GT(steps, 100);
    EXPECT_THAT(content_of(scratch.path() / "bundles.npy").substr(0, 128),
                HasSubstr("(" + std::to_string(steps + 1) + ", 2, 2"));
}

TEST(SpectrumCommand, ASubspaceNearASlowBundleGetsAWideErrorOrAWarning) {
    const Scratch scratch;
    const std::string command = "spectrum --dim 1 --steps 32 " +
                                scratch.file("a.csv", "2,1\n0,1\n").string() + " --subspace ";
    const json near = run_json(command + scratch.file("v.csv", "1\n-0.999999999999\n").string());
    // The line of (2^n e + 1 - e, e - 1) with e = 1e-12 turns one way.
    const auto direction = [](double n) {
        return std::atan(1 + std::pow(2.0, n) * 1e-12 / (1 - 1e-12));
    };
    const json& last = near["subspace"]["means"].back();
    EXPECT_NEAR(last["alpha"], (direction(32) - direction(0)) / 32, last["error"]);
    EXPECT_LE(last["error"], 1e-6);
    EXPECT_TRUE(near["warnings"].empty());
    EXPECT_THAT(run_json(command + scratch.file("v.csv", "1\n-1\n").string())["warnings"].dump(),
                HasSubstr("taken to meet them exactly"));
}

TEST(SpectrumCommand, AStiffFlowKeepsItsFastDecay) {
    const Scratch scratch;
    const std::string model =
        scratch.file("stiff.toml",
                     "variables = ['x', 'y']\nflow = ['-x + y', '-50*y']\nh = 1\nstart = [0, 0]\n");
    EXPECT_NEAR(run_json("spectrum --steps 20 --buffer 5 " + model)["lyapunov"][1], -50, 1e-4);
    EXPECT_GT(run_json("precision --steps 20 --buffer 5 " + model)["rows"].size(), 0U);
}

TEST(SpectrumCommand, RefusesBadUsageWithItsCause) {
    expect_refusal("spectrum", "SYSTEM");
    expect_refusal("spectra rotation", "spectra");
    expect_refusal("spectrum rotation --steps 2.5", "--steps: '2.5' is not a whole number");
    expect_refusal("spectrum rotation --steps 1e14", "must lie between 1 and");
    expect_refusal("spectrum rotation --dim 1,,2", "--dim");
    expect_refusal("spectrum rotation --dim 4", "--dim has 4");
    expect_refusal("spectrum rotation --digits 1000", "1000 digits");
    expect_refusal("spectrum rotation --threads 0", "--threads is 0");
    expect_refusal("spectrum rotation --set phi", "NAME=VALUE");
    expect_refusal("spectrum rotation --kind all", "outer, union, inner and uniform");
    expect_refusal("spectrum rotation --window 5", "--kind uniform");
    expect_refusal("spectrum rotation --kind union --from 5000", "--from is 5000");
    expect_refusal("spectrum rotation --dt 0", "--dt");
    expect_refusal("spectrum rotation --until soon", "--until: 'soon'");
    expect_refusal("spectrum rotation --until 1e-3 --steps 100 --max-steps 199", "at least once");
    expect_refusal(long_swaps("--steps 129"), "longer than the data");
    expect_refusal(long_swaps("--until 1e-3"), "can be extended");
}

TEST(AnglesCommand, GivesATinyAndANearlyRightAngleOfOnePair) {
    const Scratch scratch;
    const std::string v = scratch.file("v.csv", "1,0\n0,1\n0,0\n0,0\n");
    const std::string w = scratch.file("w.csv", "1,0\n0,1e-9\n1e-10,0\n0,1\n");
    const json angles = run_json("angles " + v + " " + w)["angles"];
    EXPECT_NEAR(angles[0], 1e-10, epsilon<double>());
    EXPECT_NEAR(angles[1], pi<double>() / 2 - 1e-9, 2 * epsilon<double>());
    expect_refusal("angles " + v + " " + scratch.file("bad.csv", "1,2\n2,4\n0,0\n3,6\n").string(),
                   "bad.csv: column 2");
    expect_refusal("angles " + v + " " + scratch.file("short.csv", "1\n2\n").string(),
                   "R^4 and R^2");
    expect_refusal("angles " + v + " " + in_tree("property_tests/io/samples/two.npz"),
                   "a file of its own");
}

TEST(SystemsCommand, ListsSystemsThatAllRun) {
    EXPECT_THAT(run_command("systems").out, HasSubstr("--set peak="));
    const json listed = run_json("systems")["systems"];
    EXPECT_GE(listed.size(), 10U);
    for (const json& system : listed) {
        EXPECT_EQ(run_json("spectrum --steps 40 --effort 0.05 " +
                           system["name"].get<std::string>())["steps"],
                  40);
    }
}

}  // namespace angspec::test::cli_spectrum_test
