#include "angspec/io/output_file.hpp"
#include "property_tests/io/reading.hpp"
#include "property_tests/support/draw.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <gmock/gmock.h>

namespace angspec::test::columns_test {

using testing::HasSubstr;
using Words = std::vector<std::string>;

std::string joined(const Words& words, std::string_view between) {
    return fmt::format("{}", fmt::join(words, between));
}

/// Random regular matrices, none of whose entries is a whole number.
struct Sequence {
    Index d = draw::integer(2, 4);
    Index count = draw::integer(1, 24);
    std::vector<double> values;

    Sequence() {
        for (Index n = 0; n < count; ++n) {
            const Matrix<double> a = draw::matrix<double>(d, d);
            for (Index k = 0; k < d * d; ++k) {
                const double diagonal = k / d != k % d ? 0 : n % 2 == 0 ? 8 : -8;
                values.push_back(a(k) + diagonal + 1.0 / 4096);
            }
        }
    }

    [[nodiscard]] Words cells(Index first, Index size) const {
        Words words;
        for (Index k = first; k < first + size; ++k) {
            words.push_back(fmt::format("{}", values[to_size(k)]));
        }
        return words;
    }
};

/// Format strings for a row, a matrix (with its number from 1) and the whole, and what joins each.
struct Style {
    const char *between_cells, *row, *between_rows, *matrix, *between_matrices, *whole;
};

PROPERTY(Columns, ASequenceComesBackFromEveryStyle, 300) {
    static const std::vector<Style> styles = {
        {",", "[{}]", ",", "[{0}]", ",", "[{}]"},
        {", ", "[{}]", ", ", "[{0}]", "\n", "{}\n"},
        {", ", "[{}]", ", ", R"({{"n": {1}, "J": [{0}]}})", "\n", "{}\n"},
        {" ", "[{}]", "\n  ", "[{0}]", "\n\n ", "[{}]\n"},
        {",\n ", "[{}]", ",\n  ", "[{0}]", ",\n\n ", "array([{}])\n"},
        {", ", "{{{}}}", ",\n", "{{{0}}}", ", ", "{{{}}}"},
        {" ", "{}", "; ", "A(:,:,{1}) = [{0}];", "\r\n", "{}"},
        {", ", "{}", "\n", "[{0}]", ", ", "A = cat(3, {});"},
        {" ", "{}", "; ", "[{0}]", ", ", "[{}]"},
        {"   ", "  {}", "\n", "A(:,:,{1}) =\n\n   1.0e+00 *\n\n{0}\n", "\n", "{}"},
        {"  ", " {}", "\n", "[:, :, {1}] =\n{0}\n", "\n", "{}"},
        {"\t", "{}", "\n", "{0}\n", "\n", "{}"},
    };
    const Style& style = styles[to_size(draw::integer(0, std::ssize(styles) - 1))];
    const Sequence a;
    Words matrices;
    for (Index n = 0; n < a.count; ++n) {
        Words rows;
        for (Index i = 0; i < a.d; ++i) {
            rows.push_back(
                fmt::format(fmt::runtime(style.row),
                            joined(a.cells((n * a.d + i) * a.d, a.d), style.between_cells)));
        }
        matrices.push_back(
            fmt::format(fmt::runtime(style.matrix), joined(rows, style.between_rows), n + 1));
    }
    const std::string text =
        fmt::format(fmt::runtime(style.whole), joined(matrices, style.between_matrices));
    RC_LOG(text);
    const System<double> system = read_text(text);
    RC_ASSERT(system.cocycle.dimension() == a.d);
    RC_ASSERT(entries(system) == a.values);
}

PROPERTY(Columns, AnExtraColumnIsLeftOutWithAWarningOrNamed, 600) {
    static const std::vector<std::pair<const char*, const char*>> extras = {
        {"", "{}"},
        {"k", "{}"},
        {"time", "{}.5e-1"},
        {"date", "2020-01-{:02}"},
        {"stamp", "2020-01-01 12:{:02}:00"},
        {"run", "case{}"}};
    const auto& [name, form] = extras[to_size(draw::integer(0, std::ssize(extras) - 1))];
    const Sequence a;
    RC_PRE(a.count > 2);
    const bool stacked = draw::integer(0, 1) == 1;
    const bool is_last = draw::integer(0, 1) == 1;
    const bool has_header = draw::integer(0, 1) == 1 && !(is_last && *name == 0);
    const char* between = std::array{",", "\t", ";"}[to_size(draw::integer(0, 2))];
    const Index width = stacked ? a.d : a.d * a.d;
    const auto line = [&](Words cells, const std::string& extra) {
        cells.insert(is_last ? cells.end() : cells.begin(), extra);
        return joined(cells, between) + '\n';
    };
    Words header;
    for (Index k = 0; k < width; ++k) {
        header.push_back(fmt::format("V{}", k + 1));
    }
    std::string text = has_header ? line(header, name) : "";
    for (Index row = 0; row * width < std::ssize(a.values); ++row) {
        text += line(a.cells(row * width, width),
                     fmt::format(fmt::runtime(form), 1 + (stacked ? row / a.d : row)));
    }
    RC_LOG(text);
    const std::string columns =
        is_last ? fmt::format("1-{}", width) : fmt::format("2-{}", width + 1);
    const Layout layout = stacked ? Layout::stacked : Layout::rows;
    RC_ASSERT(entries(read_text(text, {.layout = layout, .columns = columns})) == a.values);
    // A square table may just as well be one matrix, so there only the warning is certain.
    const bool is_square = std::ssize(a.values) == width * (width + 1);
    const std::string flag = "‹columns=" + columns + "›";
    try {
        // Only four columns fit both layouts.
        const System<double> system =
            read_text(text, {.layout = width == 4 ? std::optional(layout) : std::nullopt});
        RC_ASSERT(is_square || entries(system) == a.values);
        RC_ASSERT(warnings_of(system).find(flag) != std::string::npos);
    } catch (const InputError& error) {
        RC_LOG(error.what());
        RC_ASSERT(is_square && std::string(error.what()).find(flag) != std::string::npos);
    }
}

TEST(Columns, AHeaderThatNamesTheEntriesSettlesThem) {
    const System<double> system =
        read_text("x,a11,a21,det,a12,a22,note\n9,2,0,6,1,3,\n4,5,7,20,0,4,ok\n");
    EXPECT_EQ(entries(system), (std::vector<double>{2, 1, 0, 3, 5, 0, 7, 4}));
    EXPECT_EQ(system.reading,
              "a table of text: 2 matrices of size 2 x 2, one in each row as the header names the "
              "entries, in columns 2-3,5-6; left out: column 1 ('x'), column 4 ('det'), column 7 "
              "('note')");
    EXPECT_REFUSED(read_text("a11,a12,a21,a22,b11,b12,b21,b22\n2,1,0,3,5,0,7,4\n"),
                   "‹columns=5-8›");
}

TEST(Columns, EntriesMayGoColumnAfterColumn) {
    const std::string rows = "\n2,0.5,1,3\n7,1,0.25,2\n1,5,2,1.5\n";
    const std::vector<double> transposed{2, 1, 0.5, 3, 7, 0.25, 1, 2, 1, 2, 5, 1.5};
    EXPECT_EQ(entries(read_text(rows, {.layout = Layout::columns})), transposed);
    for (const std::string header :
         {"Jxx,Jyx,Jxy,Jyy", "dfx_dx,dfy_dx,dfx_dy,dfy_dy", "fx,gx,fy,gy",
          "dphi/dphi,domega/dphi,dphi/domega,domega/domega"}) {
        const System<double> system = read_text(header + rows);
        EXPECT_EQ(entries(system), transposed) << header;
        EXPECT_THAT(warnings_of(system), testing::HasSubstr("column after column"));
        EXPECT_EQ(entries(read_text(header + rows, {.columns = "1-4"})), entries(read_text(rows)));
    }
    for (const std::string header : {"Jxx,Jxy,Jyx,Jyy", "a,b,c,d", "V1,V2,V3,V4", "fx,fy,gx,gy"}) {
        EXPECT_EQ(entries(read_text(header + rows)), entries(read_text(rows))) << header;
    }
}

TEST(Columns, ATimeThatRunsBackwardsIsNamed) {
    const auto is_named = [](const std::string& header, const std::vector<std::string>& times) {
        std::string text = header;
        for (std::size_t k = 0; k < times.size(); ++k) {
            text += times[k] + (k % 2 == 0 ? ",2,0.5,1,3\n" : ",7,1,0.25,2\n");
        }
        return warnings_of(read_text(text)).find("runs backwards") != std::string::npos;
    };
    for (const std::string header : {"time,a11,a12,a21,a22\n", ""}) {
        for (std::vector<std::string> times :
             {std::vector<std::string>{"7", "8", "9", "10", "11", "12", "13"},
              {"2023-12-31", "2024-01-01", "2024-01-02"}}) {
            EXPECT_FALSE(is_named(header, times));
            std::ranges::reverse(times);
            EXPECT_TRUE(is_named(header, times)) << header << times[0];
        }
    }
}

TEST(Columns, TheUserMayListThem) {
    const auto read = [](const char* list) {
        return entries(read_text("p,q,r,s,u\n9,2,1,0,3\n", {.columns = list}));
    };
    for (const char* list : {"2-5", "2:end", "2-", "q-u", "q, r, 4-5"}) {
        EXPECT_EQ(read(list), (std::vector<double>{2, 1, 0, 3})) << list;
    }
    EXPECT_EQ(read("2,4,3,5"), (std::vector<double>{2, 0, 1, 3}));
    EXPECT_REFUSED(read("2-6"), "columns 1 to 5");
    EXPECT_REFUSED(read("0-3"), "columns 1 to 5");
    EXPECT_REFUSED(read("2,2"), "given twice");
    EXPECT_REFUSED(read("z"), "'z' is no column");
    EXPECT_REFUSED(read("all"), "no square matrices");
}

TEST(Columns, TimesAreFoundInAnArrayToo) {
    std::vector<double> table;
    std::vector<double> expected;
    for (int n = 0; n < 10; ++n) {
        const std::vector<double> a = {2.0 + n % 3, 0.5, n % 2 - 1.0, 3};
        table.push_back(0.1 * n * n);
        table.insert(table.end(), a.begin(), a.end());
        expected.insert(expected.end(), a.begin(), a.end());
    }
    const Scratch scratch;
    write_npy(scratch.path() / "a.npy", {10, 5}, table);
    const System<double> system = read_system<double>(scratch.path() / "a.npy");
    EXPECT_EQ(entries(system), expected);
    EXPECT_THAT(warnings_of(system), HasSubstr("column 1 was taken to count"));
    EXPECT_TRUE(read_system<double>(scratch.path() / "a.npy", {.columns = "2-5"}).warnings.empty());
}

TEST(Columns, EntriesThatHappenToCountAreKeptWithAWarning) {
    for (const auto& [text, d] :
         {std::pair("1 2 0 0 1\n2 0 1 0 0\n3 1 0 4 0\n4 0 0 1 7\n5 3 1 0 2\n", 5),
          std::pair("1,0.5,0,1\n2,0.5,1,3\n3,1.5,0,1\n", 2)}) {
        const System<double> system = read_text(text);
        EXPECT_EQ(system.cocycle.dimension(), d);
        EXPECT_THAT(warnings_of(system), HasSubstr("column 1 may count"));
        EXPECT_TRUE(read_text(text, {.columns = "all"}).warnings.empty());
    }
    EXPECT_EQ(read_text("x,y,z,t\n2,0,0,1\n1,2,1,1\n1,0,2,3\n1,0,0,4\n").cocycle.dimension(), 4);
}

TEST(Columns, AColumnThatIsNamedUnlikeTheOthersIsNoEntry) {
    const System<double> system = read_text("mu,V1,V2,V3,V4\n0.3,2,1,0,3\n0.1,5,0,7,4\n");
    EXPECT_EQ(entries(system), (std::vector<double>{2, 1, 0, 3, 5, 0, 7, 4}));
    EXPECT_THAT(warnings_of(system), HasSubstr("‹columns=2-5›"));
    EXPECT_EQ(read_text("first,1,2,3,4\nsecond,5,0,7,4\n").cocycle.range().size(), 2);
}

TEST(Columns, ANumberedHeaderIsNoMatrix) {
    const System<double> system = read_text("0,1,2,3\n-1.764,1,0.3,0\n-0.476,1,0.3,0\n");
    EXPECT_EQ(entries(system), (std::vector<double>{-1.764, 1, 0.3, 0, -0.476, 1, 0.3, 0}));
    EXPECT_THAT(warnings_of(system), HasSubstr("line 1 was taken to number"));
    EXPECT_EQ(entries(read_text("0 1\n-2 -0.5\n")), (std::vector<double>{0, 1, -2, -0.5}));
}

TEST(Columns, WhatHasTwoReadingsIsRefused) {
    EXPECT_REFUSED(read_text("1,2,0,5,1\n2,7,1,1,2\n3,3,2,4,3\n"),
                   "‹columns=1-4› or ‹columns=2-5›");
    EXPECT_REFUSED(read_text("0,1,1,2.5\n0,1,2,1\n0,2,1,3\n0,2,2,7\n"), "one entry in each line");
    EXPECT_REFUSED(read_text("first,2,1,0,3\nTotal,2,1,0,3\n"), "seems to sum up");
    EXPECT_REFUSED(read_text("k,a11,a12,a21\n1,2,1,0\n2,5,0,7\n"), "not each of them once");
    EXPECT_REFUSED(read_text("x,2,1\n5,0,3\n"), "'x' in column 1 is not a number");
}

}  // namespace angspec::test::columns_test
