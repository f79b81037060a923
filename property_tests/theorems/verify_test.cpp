// The theorems as `verify` checks them, with the paper's counterexamples as controls.

#include "angspec/run/verify.hpp"
#include "property_tests/support/scratch.hpp"

namespace angspec::test::verify_theorems {

std::vector<std::string> verdicts(const run::VerifyRequest& request) {
    std::vector<std::string> result;
    for (const Check& check : run::verify(request).checks) {
        result.push_back(check.verdict());
    }
    return result;
}

TEST(Reduction, VerifyFindsThatAllHoldsForTheMixedForm) {
    EXPECT_EQ(verdicts({{"mixed", {{"phi", "2*pi/5"}}}}), std::vector<std::string>(4, "holds"));
    EXPECT_EQ((Check{"any", {{"met", true}}, {{"too large", 2, 1}}}.verdict()), "fails");
}

TEST(Hausdorff, VerifyDoesNotApplyTheoremsToCounterexamples) {
    const Scratch scratch;
    std::string harmonic;
    for (int n = 1; n <= 100; ++n) {
        harmonic += "1/" + std::to_string(1000 * n) + ",0,0,0\n";
    }
    const auto found = verdicts({.system = {"switching-rotation"},
                                 .perturbation = scratch.file("e.csv", harmonic),
                                 .transform = scratch.file("q.csv", "1,0\n0,1/5\n")});
    EXPECT_EQ(std::vector(found.begin() + 1, found.end()),
              std::vector<std::string>(3, "not applicable"));
}

}  // namespace angspec::test::verify_theorems
