// Indexed variables, sums, functions and Greek names.

#include "property_tests/orbits/models.hpp"

namespace angspec::test::language_test {

Matrix<double> jacobian(const std::string& text, const Settings& settings = {}) {
    return system_of(text, settings).cocycle(3);
}

TEST(Language, IndicesWrapAroundAndFollowTheSettings) {
    const std::string ring = model_text("'x[i=0..N-1]'", "map", "'sin(x[i+1])*x[i-2] + i*x[i]'",
                                        "'1/(i + 1)'", "[parameters]\nN = 40");
    EXPECT_EQ(jacobian(ring, {{"N", "4"}}),
              jacobian(model_text("'a', 'b', 'c', 'd'", "map",
                                  "'sin(b)*c', 'sin(c)*d + b', 'sin(d)*a + 2*c', 'sin(a)*b + 3*d'",
                                  "1, '1/2', '1/3', '1/4'")));
    EXPECT_THAT(system_of(ring).reading,
                testing::HasSubstr("40 variables (x[0..39]; indices wrap"));
}

TEST(Language, FamiliesMixWithSingleVariablesAndHaveSeveralIndices) {
    const auto a = system_of(model_text("'u[i=1..2, j=1..3]', 's'", "map",
                                        "'9*u[i, j] + u[i+1, j-1] + (10*i + j)*s', 's'",
                                        "1, 2, 3, 4, 5, 6, 7", "bundles = 'lines'"));
    EXPECT_EQ(a.window.bundles, std::vector<Index>(7, 1));
    EXPECT_EQ(a.cocycle(0)(0, 5), 1);
    EXPECT_EQ(a.cocycle(0)(4, 6), 22);
}

GENERIC_TEST(Language, SumsFunctionsAndGreekNamesMeanWhatTheySay) {
    const auto a = system_of<T>(
                       "matrix = [['sum(k=1..4, sum(l=k..4, f(k, l)))', 'σ₁*π'], ['sum(k=1..0, "
                       "1)', 'g(g(n))']]\n"
                       "[parameters]\n'σ₁' = 2\nu = 100\n[definitions]\n'f(u, v)' = 'u*v'\n'g(ω)' "
                       "= 'f(ω, ω) + u'",
                       {{"σ₁", "3"}})
                       .cocycle(2);
    EXPECT_EQ(a(0, 0), 65);
    EXPECT_EQ(a(0, 1), 3 * pi<T>());
    EXPECT_EQ(a(1, 0), 0);
    EXPECT_EQ(a(1, 1), 104 * 104 + 100);
}

TEST(Language, ALongSumHasTheDerivativeOfItsTerms) {
    const Matrix<double> a =
        system_of(model_text("'x[i=1..30]'", "map", "'x[i] + (i > 1 ? m^2 : i > 0 ? 0 : sqrt(-m))'",
                             "'i'", "[definitions]\nm = 'sum(j=1..30, j*x[j])'"))
            .cocycle(0);
    for (Index j = 0; j < 30; ++j) {
        EXPECT_EQ(a(0, j), j == 0 ? 1 : 0);
        EXPECT_EQ(a(4, j), static_cast<double>((j + 1) * 2 * 9455 + (j == 4 ? 1 : 0)));
    }
}

TEST(Language, FaultsAreNamed) {
    const auto ring = [](const std::string& variable, const std::string& formula,
                         const std::string& more = "") {
        return model_text("'" + variable + "'", "map", "'" + formula + "'", "1", more);
    };
    std::string doubling = "[definitions]\n'f0(u)' = 'sin(u)'\n";
    for (int k = 1; k < 60; ++k) {
        const std::string inner = "f" + std::to_string(k - 1);
        doubling += "'f" + std::to_string(k) + "(u)' = '" + inner + "(" + inner + "(u))'\n";
    }
    for (const auto& [text, message] : std::vector<std::pair<std::string, std::string>>{
             {ring("x[1..3]", "x[1]"), "x[i=1..N]"},
             {ring("x[i=1..0]", "x[i]"), "is empty"},
             {ring("x[i=1..2.5]", "x[i]"), "not a whole number"},
             {ring("x[i=1..200, j=1..200]", "x[i, j]"), "a model may have 10000"},
             {ring("x[i=1..600]", "x[i]", "orbit = 'fixed'"), "a model may have 512"},
             {ring("x[n=1..3]", "x[n]"), "'n' is already in use"},
             {ring("x[i=1..3]", "x"), "needs an index"},
             {ring("x[i=1..3]", "x(i)"), "an index stands in [ ]"},
             {ring("x[i=1..3]", "x[i/2]"), "an index is 0.5"},
             {ring("x[i=1..3]", "x[n]"), "must not depend"},
             {ring("x[i=1..3]", "x[i, i]"), "takes 1 index(es), not 2"},
             {ring("x[i=1..3]", "x[i"), "expected ']'"},
             {ring("x[i=1..3]", "sum(i=1..3, x[i])"), "'i' is already in use"},
             {ring("x[i=1..3]", "sum(x)"), "needs an index"},
             {ring("x[i=1..3]", "sum(j=1:3, x[j])"), "expected '..'"},
             {ring("x[i=1..3]", "w", "[definitions]\nw = 'x[i]'"), "takes it as an argument"},
             {ring("x", "x[1]"), "no indexed variable"},
             {ring("x", "sum(j=1..1e9, 0)"), "a sum may have"},
             {ring("x", "f59(x)", doubling), "more than"},
             {ring("x", "f(x)", "[definitions]\n'f(u)' = 'f(u)'"), "in terms of itself"},
             {ring("x", "f(x, x)", "[definitions]\n'f(u)' = 'u'"), "takes 1 argument(s)"},
             {ring("x", "x", "[definitions]\n'f(u, u)' = 'u'"), "different names"},
             {ring("x", "x", "[definitions]\n'f(u)' = 'v'"), "unknown name 'v'"},
             {ring("x", "x", "[definitions]\n'sin(u)' = 'u'"), "exists already"},
             {ring("x", "x", "[parameters]\nσ = 1"), "so do keys"},
             {ring("θ", "θ*θ + 2θ"), "column 8: expected an operator or the end; a product"},
             {ring("x", "x²"), "only ASCII characters and Greek letters"}}) {
        EXPECT_REFUSED(system_of(text), message) << text;
    }
}

}  // namespace angspec::test::language_test
