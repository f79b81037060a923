#include "angspec/scalar/text.hpp"
#include "property_tests/io/reading.hpp"
#include "property_tests/support/draw.hpp"

namespace angspec::test::text_test {

using namespace std::string_literals;

GENERIC_TEST(Text, IsReadAsPeopleSaveIt) {
    const std::vector<T> expected = {T(3) / 2, 2, -3, 4, 5, 6, 7, 9, 1, 0, T(1) / 4, 2};
    for (const std::string& text : {
             "1.5,2,-3,4\n5,6,7,9\n1,0,0.25,2\n"s,
             "1.5, 2, -3, 4,\r\n5, 6, 7, 9,\r\n1, 0, .25, 2,"s,
             "1.5 2 -3 4\r5\t6  7 9\r +1 0 1/4 2.\r"s,
             "1,5;2;-3;4\n5;6;7;9\n1;0;0,25;2\n;;;\n"s,
             "1,5\t2\t-3\t4\n5\t6\t7\t9\n1\t0\t2,5E-01\t2\n"s,
             "\"1,5\",\"2\",-3,4\n5,6,7,9\n1,0,\"0,25\",2\n"s,
             "sep=|\n1.5|2|-3|4\n5|6|7|9\n1|0|0.25|2\n"s,
             "\xEF\xBB\xBF"
             "15D-1,2,\xE2\x88\x92"
             "3,4\xC2\xA0\n5,6,7,9\n1,0,25d-2,2\n\x1A"s,
             "Run 7 of 2026\n\na,b,c,d\n1.5,2,-3,4 # first\n% note\n5,6,7,9\n1,0,0.25,2\n"s,
             "a11,a21,a12,a22\n1.5,-3,2,4\n5,7,6,9\n1,0.25,0,2\n"s,
             "# J_0_0 J_1_0 J_0_1 J_1_1\n1.5 -3 2 4\n5 7 6 9\n1 0.25 0 2\n"s,
             ",0,1,2,3\n0,1.5,2,-3,4\n1,5,6,7,9\n2,1,0,0.25,2\n"s,
             "0,1,2,3\n1.5,2.0,-3.0,4.0\n5,6,7,9\n1,0,0.25,2\n"s,
             "step,a,b,c,d\n0,1.5,2,-3,4\n1,5,6,7,9\n2,1,0,0.25,2\n"s,
             "\"V1\" \"V2\" \"V3\" \"V4\"\n\"1\" 1.5 2 -3 4\n\"2\" 5 6 7 9\n\"3\" 1 0 0.25 2\n"s,
             ",1.5,2,-3,4\n,5,6,7,9\n,1,0,0.25,2\n"s,
             "```text\n1.5 2\n-3 4\n5 6\n7 9\n1 0\n0.25 2\n```\n"s,
             "A(:,:,1) =\n1.5 2\n-3 4\nA(:,:,2) =\n5 6\n7 9\nA(:,:,3) =\n1 0\n0.25 2\n"s,
             "[[[1.5 2.]\n  [-3. 4.]]\n\n [[5. 6.]\n  [7. 9.]]\n\n [[1. 0.]\n  [0.25 2.]]]\n"s,
         }) {
        SCOPED_TRACE(text);
        EXPECT_EQ(entries(read_text<T>(text)), expected);
    }
}

TEST(Text, MayBeUtf16) {
    for (const std::string& mark : {"\xFF\xFE"s, "\xFE\xFF"s, ""s}) {
        std::string wide = mark;
        for (const char c : "1;2,5\r\n3;4\r\n"s) {
            wide += mark == "\xFE\xFF" ? std::string{'\0', c} : std::string{c, '\0'};
        }
        EXPECT_EQ(entries(read_text(wide)), (std::vector<double>{1, 2.5, 3, 4}));
    }
}

TEST(Text, IsParsedAtTheWorkingPrecision) {
    const std::vector<Float50> expected = {Float50(1) / 10, Float50(3) / 5, Float50("1e-400"), 1};
    EXPECT_EQ(entries(read_text<Float50>("0.1 3/5\n1e-400 1\n")), expected);
    EXPECT_REFUSED(read_text("0.1 3/5\n1e-400 1\n"),
                   "line 2: '1e-400' in column 1 is out of range");
}

TEST(Text, AmbiguousTablesNeedAHeaderABlankLineOrTheFlag) {
    const std::string block = "2,0,0,1\n1,2,1,1\n1,0,2,3\n1,0,0,4\n";
    EXPECT_EQ(read_text(block).cocycle.dimension(), 4);
    EXPECT_EQ(read_text(block).cocycle.period(), 1);
    EXPECT_EQ(read_text("a11,a12,a21,a22\n" + block).cocycle.range().size(), 4);
    EXPECT_REFUSED(read_text(block + block), "‹layout=rows› or ‹layout=stacked›");
    EXPECT_REFUSED(read_text("a,b,c,d\n" + block + block), "‹layout=rows›");
    EXPECT_EQ(read_text(block + "\n" + block).cocycle.range().size(), 2);
    EXPECT_EQ(read_text(block + block, {.layout = Layout::stacked}).cocycle.range().size(), 2);
    EXPECT_EQ(read_text(block + block, {.layout = Layout::rows, .periodic = true}).cocycle.period(),
              8);
    EXPECT_EQ(read_text("2\n3\n4\n").cocycle.range().size(), 3);
}

TEST(Text, FaultsAreRefusedWithTheirPlace) {
    for (const auto& [text, message] : std::vector<std::pair<std::string, std::string>>{
             {"", "empty"},
             {"a,b\n", "no rows of numbers"},
             {"a,b,c,d\n1,2,3,\n4,5,6,\n7,8,0,\n",
              "line 2: the row has 3 values, but line 1 names 4"},
             {"a11,a12,a21\n1,2,3\n4,5,6\n7,8,0\n", "not each of them once"},
             {"1,2\n3,4\n5,6\n7\n", "line 4: the row has 1 values"},
             {"1,2\n3,4\n5,6,7\n", "line 3: the row has 3 values"},
             {"1\n2\n3,4\n", "line 3"},
             {"1,2\n3,4\n5,6\n", "3 rows and 2 columns"},
             {"1,2\n3,4\n\n5,6\n\n1,0\n0,1\n\n1,1\n", "line 4: this block has 1 rows"},
             {"1,2\n3,4\n5,nan\n7,8\n", "line 3: 'nan' in column 2 is not finite"},
             {"NaN,Inf\n3,4\n", "line 1"},
             {"1,2x\n3,4\n5,6\n", "line 1: '2x' is not a number"},
             {"1,2,3\n3,,4\n5,6,7\n", "line 2: the value in column 2 is missing"},
             {",2\n3,4\n", "line 1: the value in column 1 is missing"},
             {"1,2\n3,4%\n", "'4%'"},
             {"1,2\n#N/A,4\n1,3\n", "line 2"},
             {"1,2\n3,1+2j\n", "complex"},
             {"1.234;2\n3;4,5\n", "thousands"},
             {"1,2\n3,4\n\n1,2\n2,4\n", "line 4: matrix 1 (counted from 0) is singular"},
             {"0.1 0.2 0.3\n0.4 0.5 0.6\n0.7 0.8 0.9\n", "singular"},
             {"# name: A\n# type: matrix\n# ndims: 3\n2 2 1\n", "fewer numbers"},
             {"\x01\x02\0\0\0\0\x03"s, "neither text"},
         }) {
        EXPECT_REFUSED(read_text(text), message) << text;
    }
    EXPECT_REFUSED(read_system<double>("no-such-file.csv"), "cannot read no-such-file.csv");
}

template <Real T>
std::string as_text(const Matrix<T>& a) {
    std::string text;
    for (Index k = 0; k < a.size(); ++k) {
        text += to_text(a(k / a.cols(), k % a.cols())) + ((k + 1) % a.cols() == 0 ? "\n" : ",");
    }
    return text;
}

/// Changes the unit of every variable, before and after the step.
template <Real T>
Matrix<T> rescaled(Matrix<T> a) {
    for (Index k = 0; k < a.rows(); ++k) {
        const T row = pow(T(10), draw::integer(-100, 100));
        const T column = pow(T(10), draw::integer(-100, 100));
        for (Index j = 0; j < a.cols(); ++j) {
            a(k, j) *= row;
            a(j, k) *= column;
        }
    }
    return a;
}

GENERIC_PROPERTY(Text, RegularMatricesComeBackExactlyInAnyUnits) {
    const Matrix<T> a = rescaled(draw::conditioned<T>(draw::integer(1, 6), 1000));
    RC_ASSERT(read_text<T>(as_text(a)).cocycle(7) == a);
}

GENERIC_PROPERTY(Text, SingularMatricesAreRefusedInAnyUnits) {
    const Index d = draw::integer(2, 6);
    // These entries have few bits, so the product is exactly singular until it is rescaled.
    const Matrix<T> left = draw::matrix<T>(d, d - 1);
    const Matrix<T> a = rescaled(product(left, draw::matrix<T>(d - 1, d)));
    RC_ASSERT_THROWS_AS(read_text<T>(as_text(a)), InputError);
}

TEST(Text, ColumnsMayHaveAnyShape) {
    const Matrix<double> a = read_columns<double>(Scratch().file("v.txt", "x y\n1 2\n3 4\n5 6\n"));
    ASSERT_EQ(a.rows(), 3);
    EXPECT_EQ(std::vector<double>(a.data(), a.data() + 6), (std::vector<double>{1, 3, 5, 2, 4, 6}));
}

}  // namespace angspec::test::text_test
