// The theorems as `verify` checks them, with the paper's counterexamples as controls.

#include "angspec/run/verify.hpp"
#include "property_tests/support/draw.hpp"
#include "property_tests/support/scratch.hpp"

namespace angspec::test::verify_theorems {

Check check_of(const run::VerifyResult& result, const std::string& theorem) {
    return result.checks.at(to_size(std::ranges::find(result.checks, theorem, &Check::theorem) -
                                    result.checks.begin()));
}

std::string verdict(const run::VerifyRequest& request, const std::string& theorem) {
    return check_of(run::verify(request), theorem).verdict();
}

void expect_all_hold(const run::VerifyRequest& request) {
    const run::VerifyResult result = run::verify(request);
    EXPECT_EQ(result.checks.size(), 5U);
    for (const Check& check : result.checks) {
        EXPECT_EQ(check.verdict(), "holds")
            << result.system << ", " << check.theorem << ": " << check.reason();
    }
}

run::VerifyRequest short_run(const std::string& matrix, Index steps) {
    return {{.name = "model", .model = "matrix = " + matrix}, {{1}, {.steps = steps}}};
}

TEST(Verify, AllHoldsForThePapersSystems) {
    expect_all_hold({{"mixed", {{"phi", "2*pi/5"}}}});
    expect_all_hold({{"henon3-homoclinic"}});
    expect_all_hold({{"henon3-humps"}});
    expect_all_hold({{"diagonal"}});
}

TEST(Verify, AllHoldsForEqualModuli) {
    expect_all_hold(short_run("[[0.6, -0.8, 0], [0.8, 0.6, 0], [0, 0, 1]]", 40));
    expect_all_hold(short_run("[[0.6, -0.8, 0.1], [0.8, 0.6, 0], [0, 0, 1]]", 160));
    expect_all_hold(short_run("[[1, 2, 1], [0, -1, 1], [0, 0, 3]]", 41));
}

TEST(Verify, FiftyDigitsSharpenTheIdentities) {
    run::VerifyRequest request{{"mixed", {{"phi", "2*pi/5"}}}, {{1}}};
    request.resources.digits = 50;
    for (const Check& check : run::verify(request).checks) {
        EXPECT_EQ(check.verdict(), "holds") << check.theorem << ": " << check.reason();
        for (const Inequality& each : check.inequalities) {
            EXPECT_LT(each.allowance, 1e-40) << each.claim;
        }
    }
    request.resources.digits = 51;
    EXPECT_REFUSED(run::verify(request), "at most 50");
}

PROPERTY(Verify, NoTheoremFailsOnADrawnSystem, 12) {
    // A period of unrelated matrices, with a rough transient, has large constants.
    const Index d = draw::integer(2, 3);
    std::vector<Matrix<double>> period(draw::integer(0, 1) == 0 ? 1 : 30);
    std::ranges::generate(period, [&] { return draw::conditioned<double>(d, 30); });
    const Matrix<double> bump = draw::conditioned<double>(d, 30);
    const auto rule = [=](Time n) {
        const Matrix<double>& a = period[to_size(n + 3'000'000) % period.size()];
        return 100 <= n && n < 103 ? product(bump, a) : a;
    };
    const System<double> system{generated_cocycle<double>(d, {-600, 1500}, rule)};
    for (const Check& check :
         run::verify({{.name = "drawn", .given = system}, {{1}, {.steps = 400}}}).checks) {
        RC_LOG() << check.theorem << ": " << check.reason() << '\n';
        RC_ASSERT(check.verdict() != "fails");
    }
}

TEST(Verify, AVerdictHasItsReason) {
    const auto judged = [](const Inequality& row) {
        Check check{"any", {{"met", true}}};
        check.enter({row.claim, 0.5, 1});
        check.enter(row);
        check.enter({row.claim, 0.9, 1});
        return check.verdict() + ": " + check.reason();
    };
    EXPECT_EQ(judged({"row", 1, 1}), "holds: ");
    EXPECT_EQ(judged({"row", 2, 1}), "fails: 'row' exceeds its bound");
    EXPECT_TRUE(judged({"row", 2, 1, 3}).starts_with("undecided: for 'row', rounding"));
    EXPECT_TRUE(judged({.claim = "row", .value = 0.1, .gap = 0.2}).ends_with("closely enough"));
    EXPECT_TRUE(judged({.claim = "row", .bound = 2, .of_angles = true}).ends_with("more steps"));
    EXPECT_TRUE(judged({"row", std::nan(""), 1}).starts_with("undecided"));
}

TEST(Verify, NoTheoremAppliesToItsCounterexample) {
    EXPECT_EQ(verdict({{"switching-rotation"}}, "hausdorff"), "not applicable");
    EXPECT_EQ(verdict({{"reflect-contract"}}, "hausdorff"), "not applicable");
    EXPECT_EQ(verdict({{"block-swap", {{"shear", "1"}}}, {{1}}}, "hausdorff"), "not applicable");
    EXPECT_EQ(verdict({{"reflect-contract"}, {{1}, {.bundles = {1, 1}}}}, "reduction"),
              "not applicable");
    EXPECT_EQ(verdict({{"harmonic-drift"}}, "persistence"), "not applicable");
    const auto jordan = run::verify({{"jordan"}, {{1}, {.steps = 50}}});
    EXPECT_EQ(check_of(jordan, "persistence").verdict(), "not applicable");
    EXPECT_EQ(check_of(jordan, "hausdorff").verdict(), "undecided");
}

TEST(Verify, JudgesTheUsersPerturbationAndTransform) {
    const Scratch scratch;
    const auto verdicts = [&](const std::string& ending, const std::string& e,
                              const std::string& q) {
        const auto result = run::verify({.system = {"normal-form"},
                                         .analysis = {{1}, {.steps = 200}},
                                         .perturbation = scratch.file("e" + ending, e),
                                         .transform = scratch.file("q" + ending, q)});
        return check_of(result, "roughness").verdict() + ", " +
               check_of(result, "persistence").verdict() + ", " +
               check_of(result, "kinematic").verdict();
    };
    const auto models = [&](const std::string& e, const std::string& q) {
        return verdicts(".toml", "matrix = [['" + e + "', 0], [0, 0]]", "matrix = " + q);
    };
    const std::string none = "not applicable, not applicable, not applicable";
    std::string harmonic;
    for (int n = 1; n <= 100; ++n) {
        harmonic += "1/" + std::to_string(1000 * n) + ",0,0,0\n";
    }
    EXPECT_EQ(verdicts(".csv", harmonic, "1,0\n0,1/5\n"), none);
    EXPECT_EQ(models("1/(1000*(n+1))", "[['cos(n)', '-sin(n)'], ['sin(n)', 'cos(n)']]"), none);
    EXPECT_EQ(models("1/(100*(n+1)^2)", "[[0, '1 + 1/(n+1)'], [1, 0]]"), "holds, holds, holds");
    // The main theorem asks for no smallness.
    EXPECT_EQ(models("2^-n", "[['2 + sin(n)', 0], [0, '2 + sin(n)']]"),
              "not applicable, holds, holds");
    EXPECT_EQ(models("1/(1000*(n+2)*log(n+2)^2)", "[[1, '(n+1)^-0.2'], [0, 1]]"),
              "undecided, undecided, undecided");
    EXPECT_REFUSED(models("1/(n-50)", "[[1, 0], [0, 1]]"), "n = 50 is not finite");
    EXPECT_REFUSED(models("0", "[[1]]"), "dimension");
}

}  // namespace angspec::test::verify_theorems
