#include "property_tests/support/command.hpp"

namespace angspec::test::limit_command_test {

using testing::HasSubstr;
using testing::StartsWith;

TEST(LimitCommand, GivesFortyDigitsAtTheHenonFixedPoint) {
    const auto result = run_json("limit henon3-fixed --digits 50");
    EXPECT_THAT(result["spectra"][0]["components"][1]["lower"].get<std::string>(),
                StartsWith("1.3356634190802650432723780640635302031476"));
    EXPECT_THAT(result["spectra"][1]["components"][0]["upper"].get<std::string>(),
                StartsWith("1.3281844734948606654928502158751096978786"));
    EXPECT_TRUE(result["resonances"].empty());
    EXPECT_THAT(result["assumptions"][0].get<std::string>(), HasSubstr("q <= 1000"));
}

TEST(LimitCommand, GivesAnIntervalAtAResonanceAndSaysSo) {
    const std::string command = "limit mixed --set 'phi=2*pi/5' --dim 2";
    const auto result = run_json(command);
    const auto& part = result["spectra"][0]["components"][0];
    EXPECT_NEAR(part["lower"].get<double>(), 0.735161276651, 1e-12);
    EXPECT_NEAR(part["upper"].get<double>(), 0.925826679082, 1e-12);
    EXPECT_EQ(part["status"], "bounded");
    EXPECT_LE(part["gap"].get<double>(), 1e-6);
    EXPECT_EQ(result["resonances"][0]["coefficients"], nlohmann::json({0, 5}));
    const std::string table = run_command(command).out;
    EXPECT_THAT(table, HasSubstr("attains 0.73516127665"));
    EXPECT_THAT(table, HasSubstr("assumed: 5 phi_2 = 2 pi"));
    EXPECT_EQ(run_json(command + " --max-denominator 4")["spectra"][0]["components"][0]["status"],
              "point");
}

TEST(LimitCommand, AQuarterTurnIsOnePointWithNoGap) {
    const auto part = run_json("limit rotation --set phi=pi/2")["spectra"][0]["components"][1];
    EXPECT_EQ(part["lower"], part["upper"]);
    EXPECT_EQ(part["gap"], 0);
    EXPECT_NEAR(part["lower"].get<double>(), 2 * std::atan(1.0), part["error"].get<double>());
}

TEST(LimitCommand, ReadsOnePeriodFromAFileAndSavesItsResult) {
    const Scratch scratch;
    const std::string file = (scratch.path() / "period.csv").string();
    // A quarter turn and a stretch, then the quarter turn back: both axes turn at each step.
    std::ofstream(file) << "0,-1,3,0\n0,1,-1,0\n";
    expect_refusal("limit '" + file + "'", "--periodic");
    const auto result = run_json("limit '" + file + "' --periodic --out '" +
                                 (scratch.path() / "out").string() + "'");
    EXPECT_EQ(result["period"], 2);
    EXPECT_NEAR(result["dichotomy"][0]["lower"].get<double>(), std::sqrt(3.0), 1e-14);
    EXPECT_NEAR(result["spectra"][0]["least"].get<double>(), 2 * std::atan(1.0), 1e-14);
    EXPECT_EQ(nlohmann::json::parse(content_of((scratch.path() / "out/result.json").string())),
              result);
}

TEST(LimitCommand, TheHomoclinicOrbitHasTheSpectraOfItsFixedPoint) {
    const auto result = run_json("limit henon3-homoclinic");
    EXPECT_NEAR(result["spectra"][0]["greatest"].get<double>(), 1.335663419080265043, 1e-13);
    EXPECT_NEAR(result["spectra"][1]["greatest"].get<double>(), 1.328184473494860665, 1e-13);
    EXPECT_THAT(result["assumptions"][0].get<std::string>(), HasSubstr("summable perturbations"));
}

TEST(LimitCommand, FollowsAnOrbitOntoACycleButTrustsNoFormulaInTime) {
    const Scratch scratch;
    const std::string file = (scratch.path() / "model.toml").string();
    std::ofstream(file) << "variables = ['x', 'y']\nmap = ['1 - 0.5*x^2 + y', '0.3*x']\n"
                           "start = [0.1, 0.1]\n";
    const auto result = run_json("limit '" + file + "' --dim 1");
    EXPECT_EQ(result["period"], 2);
    EXPECT_THAT(result["assumptions"][0].get<std::string>(), HasSubstr("the limit attracts"));
    EXPECT_NEAR(result["spectra"][0]["greatest"].get<double>(),
                run_json("spectrum '" + file + "' --dim 1 --steps 20000")["spectra"][0]["greatest"]
                    .get<double>(),
                1e-3);
    std::ofstream(file) << "matrix = [['2 + exp(-(n - 1e6)^2)']]\n";
    expect_refusal("limit '" + file + "'", "not known to repeat");
}

TEST(LimitCommand, TakesJordanBlocksAndEqualModuliAndSaysSo) {
    EXPECT_THAT(run_command("limit jordan").out, HasSubstr("Jordan blocks of the sizes 2"));
    const auto result = run_json("limit rotation --set stretch=1 --set phi=1 --dim 1");
    EXPECT_EQ(result["dichotomy"][0]["mode_dimensions"], nlohmann::json({1, 2}));
    EXPECT_NEAR(result["spectra"][0]["greatest"].get<double>(), 1, 1e-12);
}

TEST(LimitCommand, SharesTheRangesOfGapAndEffortWithSpectrum) {
    for (const std::string command :
         {"limit mixed --set phi=pi/3 ", "spectrum mixed --steps 20 "}) {
        for (const char* flags : {"--gap 1e-20 --effort 1e-4", "--gap 5 --effort 10000"}) {
            EXPECT_EQ(run_command(command + flags).status, 0) << command << flags;
        }
        expect_refusal(command + "--gap 0", "--gap is 0");
        expect_refusal(command + "--effort 10001", "--effort is 10001");
    }
}

TEST(LimitCommand, NamesWhatIsWrong) {
    expect_refusal("limit lorenz", "angspec spectrum");
    expect_refusal("limit rotation --dim 4", "--dim");
    expect_refusal("limit rotation --max-denominator 0", "--max-denominator is 0");
    expect_refusal("limit rotation --tolerance 0.1", "--tolerance is 0.1");
    expect_refusal("limit rotation --gap 0", "--gap is 0");
    expect_refusal("limit rotation --effort -1", "--effort is -1");
}

}  // namespace angspec::test::limit_command_test
