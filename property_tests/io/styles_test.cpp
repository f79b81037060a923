#include "property_tests/io/reading.hpp"
#include "property_tests/support/property.hpp"

#include <gmock/gmock.h>

// NOLINTBEGIN(bugprone-suspicious-missing-comma): long samples continue on the next line.
namespace angspec::test::styles_test {

using testing::HasSubstr;
using Texts = std::initializer_list<const char*>;

GENERIC_TEST(Styles, OneMatrixIsReadAsEachProgramWritesIt) {
    const std::vector<T> expected = {2, T(1) / 10, -1, T(3) / 2};
    for (
        const char* text : Texts{
            "2 1//10\n-1 3//2\n",
            "2.0f0 1.0f-1 // first\n\u22121 1.5*10^0\n",
            "A = [2 0.1; -1 1.5];\n",
            "% run 7\ndt = 0.1; A = [2, 1/10; ...\n  -1, 1.5]; % done\n",
            "A = [\n2 0.1\n-1 1.5\n];\n",
            "[2 -1; 0.1 1.5]'",
            "[[2 0.1]; [-1 1.5]]",
            "A =\n\n   1.0e+03 *\n\n    0.0020    0.0001\n   -0.0010    0.0015\n",
            ">> A\n\nA =\n\n  Column 1\n\n  2\n -1\n\n  Column 2\n\n  0.1\n  1.5\n",
            "A =\n   (1,1)   2.0\n   (2,1)  -1.0\n   (1,2)   0.1\n   (2,2)   1.5\n",
            "  (0, 0)\t2.0\n  (0, 1)\t0.1\n  (1, 0)\t-1.0\n  (1, 1)\t1.5\n",
            "julia> A\n2\u00D72 Matrix{Float64}:\n  2.0  0.1\n -1.0  1.5\n",
            "Rational{Int64}[2//1 1//10; -1//1 3//2]",
            "{{2, 1/10}, {-(1/1), 3/2}}",
            "Out[3]= {{2.`, 1.`20.*^-1},\n  {-1.``15, 1.\\\n5}} (* J *)\n",
            "List[List[2, Rational[1, 10]], List[-1, 1.5]]",
            "array([[ 2. ,  0.1],\n       [-1. ,  1.5]], dtype=float32)\n",
            "import numpy as np\nA = np.array([[2, -1], [0.1, 1.5]]).T\n",
            "[[np.float64(2.0), Fraction(1, 10)], [-1, '1.5']]",
            "((2, 0.1), (-1, 1.5))",
            "     [,1] [,2]\n[1,]    2  0.1\n[2,]   -1  1.5\n",
            "       a    b\n[1,]   2  0.1\n[2,]  -1  1.5\n",
            "  [,1] [,2]\nx    2  0.1\ny   -1  1.5\n",
            "A = 1e-1 *\n20,1\n-10,15\n",
            "2x2 Jacobian of the map:\n2,0.1\n-1,1.5\n",
            "A <- matrix(c(2, -1, 0.1, 1.5), nrow = 2)",
            "structure(c(2L, -1, 0.1, 1.5), dim = c(2L, 2L))",
            "     0    1\n0  2.0  0.1\n1 -1.0  1.5\n",
            ",0,1\n0,2,0.1\n1,-1,1.5\n",
            ",x,y\nx,2,0.1\ny,-1,1.5\n",
            "| a | b |\n|---|---|\n| 2 | 0.1 |\n| -1 | 1.5 |\n",
            R"({"name": "a # [b", "ok": true, "model": {"A": [[2, 0.1], [-1, 1.5]], "x": [1, null]}})",
            "%%MatrixMarket matrix array real general\n% c\n2 2\n2\n-1\n0.1\n1.5\n",
            "%%MatrixMarket matrix coordinate real general\n2 2 4\n2 2 1.5\n1 2 .1\n1 1 2\n2 1 "
            "-1\n",
            "# Created by Octave\n# name: s\n# type: string\n# elements: 1\n# length: 3\n1 2\n\n"
            "# name: A\n# type: matrix\n# rows: 2\n# columns: 2\n 2 0.1\n -1 1.5\n",
        }) {
        SCOPED_TRACE(text);
        EXPECT_EQ(entries(read_text<T>(text)), expected);
    }
}

TEST(Styles, ASequenceIsReadAsEachProgramWritesIt) {
    const std::vector<double> expected = {2, 1, 0, 3, 5, 0, 7, 4};
    for (const char* text : Texts{
             "[[2, 1], [0, 3]]\n[[5, 0], [7, 4]]\n",
             "[2, 1],[0, 3]\n[5, 0],[7, 4]\n",
             "[array([[2, 1],\n       [0, 3]]), array([[5, 0],\n       [7, 4]])]\n",
             "{\"t\": 0, \"A\": [[2, 1], [0, 3]]}\n{\"t\": 1, \"A\": [[5, 0], [7, 4]]}\n",
             R"({"1": [[5, 0], [7, 4]], "0": [[2, 1], [0, 3]]})",
             R"([{"a11":2,"a21":0,"a12":1,"a22":3,"t":0},{"a11":5,"a21":7,"a12":0,"a22":4,"t":1}])",
             R"({"0":{"0":2,"1":5},"1":{"0":1,"1":0},"2":{"0":0,"1":7},"3":{"0":3,"1":4}})",
             R"({"columns":["a11","a21","a12","a22"],"index":[0,1],"data":[[2,0,1,3],[5,7,0,4]]})",
             "A = zeros(2,2,2);\nA(:,:,2) = [5 0; 7 4];\nA(:,:,1) = [2 1; 0 3];\n",
             "A = cat(3, [2 1; 0 3], [5 0; 7 4]);",
             "J = {[2 1\n0 3], [5 0\n7 4]};",
             "[2 1; 0 3;;; 5 0; 7 4]",
             "2-element Vector{Matrix{Int64}}:\n [2 1; 0 3]\n [5 0; 7 4]\n",
             "2\u00D72\u00D72 Array{Int64, 3}:\n[:, :, 1] =\n 2  1\n \u22C5  3\n\n[:, :, 2] =\n 5  "
             "0\n 7  4\n",
             "A(:,:,1) =\n\n 1.0e-01 *\n\n 20 10\n 0 30\n\nA(:,:,2) =\n\n 5 0\n 7 4\n",
             "J =\n{\n  [1,1] =\n\n  2 1\n  0 3\n\n  [1,2] =\n\n  5 0\n  7 4\n\n}\n",
             ", , 1\n\n  [,1] [,2]\n[1,] 2 1\n[2,] 0 3\n\n, , 2\n\n  [,1] [,2]\n[1,] 5 0\n[2,] 7 "
             "4\n",
             "step 0: [[2, 1], [0, 3]]\nstep 1: [[5, 0], [7, 4]]\n",
             "t,A\n0,\"[[2, 1], [0, 3]]\"\n1,\"[[5, 0], [7, 4]]\"\n",
             "   a11 a21 a12 a22\n2020-01-01 01:00:00 2 0 1 3\n2020-01-01 02:00:00 5 7 0 4\n",
             "\"{2, 1}\",\"{0, 3}\"\n\"{5, 0}\",\"{7, 4}\"\n",
             "Matrix 1\n2 1\n0 3\nMatrix 2\n5 0\n7 4\n",
             "t = 0.5\n2 1\n0 3\n---\nt = 1\n5 0\n7 4\n",
             "# name: A\n# type: matrix\n# ndims: 3\n 2 2 2\n2\n0\n1\n3\n5\n7\n0\n4\n",
             "# name: r\n# type: scalar struct\n# ndims: 2\n 1 1\n# length: 1\n"
             "# name: J\n# type: cell\n# rows: 1\n# columns: 2\n"
             "# name: <cell-element>\n# type: matrix\n# rows: 2\n# columns: 2\n 2 1\n 0 3\n\n"
             "# name: <cell-element>\n# type: sparse matrix\n# nnz: 3\n# rows: 2\n# columns: 2\n"
             "1 1 5\n2 1 7\n2 2 4\n",
         }) {
        SCOPED_TRACE(text);
        EXPECT_EQ(entries(read_text(text)), expected);
    }
}

TEST(Styles, MatrixMarketIsMirroredAsItsBannerSays) {
    const auto read = [](const std::string& rest) {
        return read_text("%%MatrixMarket matrix " + rest);
    };
    using Entries = std::vector<double>;
    EXPECT_EQ(entries(read("array real symmetric\n2 2\n1\n2\n3\n")), (Entries{1, 2, 2, 3}));
    EXPECT_EQ(entries(read("array integer skew-symmetric\n2 2\n-2\n")), (Entries{0, 2, -2, 0}));
    const System<double> pattern = read("coordinate pattern symmetric\n2 2 2\n1 1\n2 1\n");
    EXPECT_EQ(entries(pattern), (Entries{1, 1, 1, 0}));
    EXPECT_THAT(warnings_of(pattern), HasSubstr("only a pattern"));
    EXPECT_REFUSED(read("coordinate complex general\n1 1 1\n1 1 1 0\n"), "complex");
    EXPECT_REFUSED(read("coordinate real general\n2 2 3\n1 1 1\n2 2 1\n"), "truncated");
    EXPECT_REFUSED(read("coordinate real general\n1 1 1\n1 1 1\n1 1 1\n"),
                   "line 4: there are more");
    EXPECT_REFUSED(read("coordinate real general\n2 2 2\n1 1 1\n1 1 1\n"), "given twice");
    EXPECT_REFUSED(read("coordinate real general\n2 2 1\n0 1 1\n"), "from 1 to 2");
    EXPECT_REFUSED(read("coordinate real general\n99999 99999 1\n1 1 1\n"), "the limit is");
    EXPECT_REFUSED(read("coordinate real general\n4000 4000 1\n1 1 1\n"), "only 1 entries");
}

TEST(Styles, NothingThatCouldChangeANumberIsDropped) {
    for (const auto& [text, message] : std::vector<std::pair<std::string, std::string>>{
             {"2 1\n1 3 // 2\n", "line 2"},
             {"2 1\n1 3!\n", "'3!'"},
             {"2 1\n1 1.#INF\n", "'1.#INF'"},
             {"2;1\n1;3 %\n", "'3 %'"},
             {"2 1/2*10^3\n1 3\n", "is not a number"},
             {"A = 2*[2 1\n1 3\n1 5]\n", "not formulas"},
             {"A = [2 1; 1 3]/3", "'/3' follows"},
             {"A = [2 1; 1 3];\nA(1,2) = 5;\n", "line 2"},
             {"A = [2 1; 1 3];\nA = A';\n", "line 2"},
             {"[2 1 - 1; 1 3]", "'-' is not a number"},
             {"{{2, Sqrt[2]}, {1, 3}}", "'Sqrt'"},
             {"{{2, 1 + 2 I}, {1, 3}}", "complex"},
             {"[[2.+0.j 1.+0.j]\n [0.+0.j 1.+0.j]]", "complex"},
             {"[[2, 1] [0, 3]]", "side by side"},
             {"[[2, 1], [0, NaN]]", "is not finite"},
             {"[[2, 1], [0]]", "has the size 1, after items of 2"},
             {"[[2, 1], [0, 3]", "truncated"},
             {"[2 1; 0 3 4]", "row 2"},
             {"[[[2 1]\n  [0 3]]\n\n ...\n\n [[2 1]\n  [0 3]]]\n", "left out in printing"},
             {"array([[2, ..., 1],\n [0, ..., 3]])", "left out in printing"},
             {"   a  b\n0  2  1\n..  ...  ...\n9  0  3\n", "left out in printing"},
             {"9\u00D79 Matrix{Int64}:\n 1 2 \u2026 3\n", "left out in printing"},
             {"3\u00D73 Matrix{Int64}:\n 2 1\n 0 3\n", "its title says 3 x 3"},
             {"3-element Vector{Matrix{Int64}}:\n [2 1; 0 3]\n", "announces 3"},
             {"2.5 *\n2 1\n0 3\n", "no power of ten"},
             {"A(:,:,1) =\n2\nA(:,:,2) =\n3\nA(:,:,4) =\n5\n", "is one missing"},
             {"{\"A\": [[2]], \"t\": 0}\n{\"t\": 1}\n", "only 1 of 2 records"},
             {"A = [2 1; 0 3]; Q = [1 0; 0 1];", "several arrays fit"},

         }) {
        EXPECT_REFUSED(read_text(text), message) << text;
    }
    EXPECT_REFUSED(read_text(std::string(100000, '[')), "nested more than 64");
}

TEST(Styles, ATitleThatMayBeAFactorGivesAWarning) {
    for (const char* text : Texts{"all times 1e-3\n2 1\n0 3\n", "scaled by 10\n[[2, 1], [0, 3]]"}) {
        EXPECT_THAT(warnings_of(read_text(text)), HasSubstr("if it gives a factor")) << text;
    }
}

TEST(Styles, ANameChoosesAmongTheArraysOfAText) {
    const char* text = "A = [2 1; 0 3]; Q = [5 0; 0 1];";
    const System<double> system = read_text(text, {.variable = "Q"});
    EXPECT_EQ(entries(system), (std::vector<double>{5, 0, 0, 1}));
    EXPECT_THAT(system.reading, HasSubstr("variable 'Q': 1 matrix of size 2 x 2"));
    EXPECT_THAT(system.reading, HasSubstr("left out: 'A' (2 x 2)"));
    EXPECT_THAT(warnings_of(read_text("A =\n2 1\n0 3\nQ =\n5 0\n0 1\n")),
                HasSubstr("as one sequence"));
}

}  // namespace angspec::test::styles_test
// NOLINTEND(bugprone-suspicious-missing-comma)
