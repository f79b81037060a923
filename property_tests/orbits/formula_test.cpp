#include "angspec/orbits/formula.hpp"

#include "angspec/scalar/text.hpp"
#include "property_tests/support/draw.hpp"
#include "property_tests/support/scratch.hpp"

namespace angspec::test::formula_test {

GENERIC_TEST(Formula, OperatorsBindAsInMathematics) {
    for (const auto& [text, value] :
         std::vector<std::pair<std::string, int>>{{"-3^2", -9},
                                                  {"(-3)**2", 9},
                                                  {"2^3^2", 512},
                                                  {"8*2^-2", 2},
                                                  {"7-2-1", 4},
                                                  {"12/2/3", 2},
                                                  {"1+2*3", 7},
                                                  {"2*-3", -6},
                                                  {"- -2", 2},
                                                  {"0-4", -4},
                                                  {"5^0", 1},
                                                  {"1.5D1 + .5e1", 20},
                                                  {"mod(-1, 3)", 2},
                                                  {"ceil(1.2)", 2},
                                                  {"sign(-0.1)", -1},
                                                  {"max(1, min(2, 3))", 2},
                                                  {"hypot(3, 4)", 5},
                                                  {"if(1 > 2, 1/0, 3)", 3},
                                                  {"1 >= 1 && 2 != 2 || 3 <= 4", 1},
                                                  {"0 ? 1 : 1 == 2 ? 2 : 3", 3}}) {
        EXPECT_EQ(evaluate_formula<T>(text), value) << text;
    }
}

GENERIC_TEST(Formula, ConstantsHaveTheWorkingPrecision) {
    EXPECT_EQ(evaluate_formula<T>("0.3"), T(3) / 10);
    EXPECT_EQ(evaluate_formula<T>("2*pi/5"), 2 * pi<T>() / 5);
}

TEST(Formula, ErrorsPointAtTheirColumn) {
    for (const auto& [text, message] : std::vector<std::pair<std::string, std::string>>{
             {"", "column 1: expected a number"},
             {"1 + * 2", "column 5: expected a number"},
             {"2pi", "column 2: expected an operator or the end; a product needs '*'"},
             {"0,5", "the decimal mark is a point"},
             {"(1 + 2", "column 7: expected ')'"},
             {"1 + sni(2)", "column 5: unknown function 'sni'; did you mean 'sin'?"},
             {"2*Pi", "column 3: unknown name 'Pi'; did you mean 'pi'?"},
             {"atan2(1)", "takes 2"},
             {"1 < 2 < 3", "column 7"},
             {"1/0", "no finite value"},
             {"sqrt(-1)", "no finite value"},
             {"1e999", "1e999"},
             {std::string(5000, '('), "nested"},
             {std::string(5000, '-'), "nested"},
             {std::string(200000, '1'), "characters"}}) {
        EXPECT_REFUSED(evaluate_formula<double>(text), message);
    }
    EXPECT_EQ(evaluate_count("1e3", "n", 1, 1000), 1000);
    EXPECT_REFUSED(evaluate_count("2.5", "n", 1, 1000), "not a whole number");
}

/// A smooth formula in x and y whose values and derivatives stay moderate.
std::string any_formula(int depth) {
    static const std::vector<std::string> shapes = {"x",
                                                    "y",
                                                    "0.3",
                                                    "(@+@)",
                                                    "(@-@)",
                                                    "(@*@)",
                                                    "(@/(2+@^2))",
                                                    "-sin(@)",
                                                    "cos(@)",
                                                    "tan(sin(@))",
                                                    "asin(sin(@)/2)",
                                                    "acos(sin(@)/2)",
                                                    "atan(@)",
                                                    "sinh(sin(@))",
                                                    "cosh(sin(@))",
                                                    "tanh(@)",
                                                    "exp(sin(@))",
                                                    "log(2+sin(@))",
                                                    "sqrt(2+sin(@))",
                                                    "abs(sin(@)-2)",
                                                    "((2+sin(@))^cos(@))",
                                                    "atan2(@,2+sin(@))",
                                                    "min(sin(@),2+cos(@)^2)",
                                                    "mod(5+sin(@)/2,2+sin(@)/9)",
                                                    "(sin(@)^3)"};
    const Index last = depth == 0 ? 2 : std::ssize(shapes) - 1;
    std::string text;
    for (const char c : shapes[to_size(draw::integer(0, last))]) {
        text += c == '@' ? any_formula(depth - 1) : std::string(1, c);
    }
    return text;
}

PROPERTY(Formula, DerivativesMatchDifferenceQuotientsAtFiftyDigits, 300) {
    detail::FormulaScope scope(2);
    scope.bind("x", detail::FormulaGraph::variable(0), "");
    scope.bind("y", detail::FormulaGraph::variable(1), "");
    const std::vector<detail::NodeId> values = {scope.parse({any_formula(3), ""}),
                                                scope.parse({any_formula(2), ""})};
    const auto compiled =
        detail::compile_formulas<Float50>(scope.graph(), scope.graph().linearise(values, 2));
    const auto f = compiled.evaluator();
    const Matrix<Float50> x = draw::matrix<Float50>(2, 1);
    Matrix<Float50> images(2, 2);
    Matrix<Float50> jacobian(2, 2);
    std::vector<Float50> coefficients(compiled.pattern.slots);
    f(0, x.data(), images.data(), coefficients.data());
    detail::write_matrix(compiled.pattern, coefficients.data(), jacobian.data());
    // Truncation and rounding both leave about 1e-33, times moderate third derivatives.
    const Float50 step("1e-17");
    for (Index j = 0; j < 2; ++j) {
        for (Index side = 0; side < 2; ++side) {
            Matrix<Float50> moved = x;
            moved(j) += side == 0 ? step : -step;
            f(0, moved.data(), &images(0, side), nullptr);
        }
        for (Index i = 0; i < 2; ++i) {
            RC_ASSERT(abs((images(i, 0) - images(i, 1)) / (2 * step) - jacobian(i, j)) <
                      Float50("1e-27"));
        }
    }
}

}  // namespace angspec::test::formula_test
