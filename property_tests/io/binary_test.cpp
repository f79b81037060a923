#include "angspec/io/matrix_file.hpp"
#include "angspec/io/output_file.hpp"
#include "property_tests/support/property.hpp"
#include "property_tests/support/scratch.hpp"

namespace angspec::test::binary_test {

std::filesystem::path sample(const std::string& name) {
    return std::filesystem::path(ANGSPEC_SAMPLES) / name;
}

/// The matrices of samples/write_samples.py.
template <Real T>
void expect_samples(const Cocycle<T>& cocycle, Index count) {
    ASSERT_EQ(cocycle.dimension(), 3);
    ASSERT_EQ(cocycle.range().size(), count);
    for (int n = 0; n < count; ++n) {
        const Matrix<T> a = cocycle(n);
        EXPECT_EQ(std::vector<T>(a.data(), a.data() + 9),
                  (std::vector<T>{T(9 + n), -4, 7, 2, T(20 + n), 1, -3, 6, T(30 - n)}));
    }
}

GENERIC_TEST(Binary, FilesOfNumpyScipyAndOctaveGiveTheSameMatrices) {
    for (const char* name :
         {"type-f8.npy", "type-f8-big.npy", "type-f4.npy", "type-f2.npy", "type-i2-big.npy",
          "type-i8.npy", "type-i1.npy", "fortran.npy", "time-last.npy", "rows.npy", "stacked.npy",
          "version-3.npy", "plain.npz", "scipy.mat", "octave-6.mat", "octave-7.mat",
          "version-7.3.mat"}) {
        SCOPED_TRACE(name);
        const System<T> system = read_system<T>(sample(name));
        expect_samples(system.cocycle, 5);
        EXPECT_TRUE(system.warnings.empty());
    }
}

TEST(Binary, ACubeFollowsTheConventionOfItsFormatAndSaysSo) {
    for (const auto& [name, note] :
         {std::pair("first-three.npy", "N x d x d"), std::pair("first-three.mat", "d x d x N")}) {
        const System<double> system = read_system<double>(sample(name));
        expect_samples(system.cocycle, 3);
        ASSERT_EQ(system.warnings.size(), 1U);
        EXPECT_NE(system.warnings[0].find(note), std::string::npos);
    }
}

TEST(Binary, ArraysAreChosenOrRefusedByName) {
    const auto read = [](const char* name, const std::optional<std::string>& variable = {}) {
        return read_matrices<double>(sample(name), {.variable = variable});
    };
    expect_samples(read("two.npz", "J"), 5);
    EXPECT_EQ(read("two.npz", "K")(0)(0, 0), 18);
    EXPECT_REFUSED(read("two.npz"), "‹variable›: 'J' (5 x 3 x 3), 'K' (5 x 3 x 3)");
    EXPECT_REFUSED(read("scipy.mat", "A"), "there is no array 'A'");
    EXPECT_REFUSED(read("unfit.mat", "Z"), "'Z' is complex");
    EXPECT_REFUSED(read("complex.npy"), "is complex");
    EXPECT_REFUSED(read("fortran.npy", "J"), "‹variable› needs");
}

TEST(Binary, CellsAndStructsAreSequences) {
    const auto read = [](const char* variable) {
        return read_system<double>(sample("nested.mat"), {.variable = variable});
    };
    for (const char* name : {"cells", "mixed", "res.run.A", "res", "steps.A", "bag{2}"}) {
        SCOPED_TRACE(name);
        expect_samples(read(name).cocycle, 5);
        EXPECT_TRUE(read(name).warnings.empty());
    }
    EXPECT_EQ(read("cells{3}").cocycle(0)(0, 0), 11);
    EXPECT_EQ(read("steps(2).A").cocycle(0)(0, 0), 10);
    EXPECT_TRUE(read("res").reading.starts_with("MATLAB file, variable 'res.run.A': 5 matrices"));
    EXPECT_REFUSED(read("ragged"), "has an item 2 that has the size 2 x 2");
    EXPECT_REFUSED(read("grid"), "no one order");
    // The one plain matrix must not be taken in silence.
    EXPECT_REFUSED(read_system<double>(sample("nested.mat")), "'Q' (3 x 3), 'cells' (3 x 3 x 5)");
}

TEST(Binary, SparseMatricesAreWrittenOut) {
    for (const std::string format : {"csr", "csc", "coo", "dia", "bsr"}) {
        const Matrix<double> a = read_matrices<double>(sample("sparse-" + format + ".npz"))(0);
        EXPECT_EQ(std::vector<double>(a.data(), a.data() + a.size()),
                  (std::vector<double>{2, 0, 0, 7, 1, 3, 0, 0, 0, 0, 4, 6, 0, 0, 0, 5}))
            << format;
    }
    EXPECT_TRUE(read_matrices<double>(sample("unfit.mat"))(0).isIdentity(0));
    expect_samples(read_matrices<double>(sample("keys-like-sparse.npz")), 5);
}

TEST(Binary, EveryTruncationIsRefused) {
    const Scratch scratch;
    for (const char* name : {"type-f8.npy", "plain.npz", "octave-6.mat", "octave-7.mat"}) {
        const std::string whole = content_of(sample(name));
        for (std::size_t size = 0; size < whole.size(); ++size) {
            EXPECT_REFUSED(read_system<double>(scratch.file(name, whole.substr(0, size))), name)
                << size;
        }
    }
}

TEST(Binary, FaultyArraysAreRefusedWithTheirPlace) {
    const Scratch scratch;
    const auto read = [&](const std::vector<Index>& shape, const std::vector<double>& values) {
        write_npy(scratch.path() / "a.npy", shape, values);
        return read_system<double>(scratch.path() / "a.npy");
    };
    EXPECT_REFUSED(read({3, 1, 1}, {1, 0, 0}), "matrix 1 (counted from 0) is singular");
    EXPECT_REFUSED(read({2, 2}, {1, NAN, 0, 1}), "nan in row 1, column 2");
    EXPECT_REFUSED(read({0, 3, 3}, {}), "empty");
    EXPECT_REFUSED(read({1, 2, 3}, {1, 2, 3, 4, 5, 6}), "no square matrices");
    std::string huge = content_of(sample("type-f8.npy"));
    huge.replace(huge.find("(5, 3, 3)"), 28, "(4611686018427387904, 2, 2)}");
    EXPECT_REFUSED(read_system<double>(scratch.file("huge.npy", huge)), "truncated");
}

TEST(Output, ArraysAreWrittenAsNumpyWritesThem) {
    const Scratch scratch;
    const Matrix<double> rows = read_columns<double>(sample("rows.npy")).transpose();
    write_npy(scratch.path() / "new" / "a.npy", {5, 3, 3}, {rows.data(), 45});
    expect_samples(read_matrices<double>(scratch.path() / "new" / "a.npy"), 5);
    EXPECT_EQ(content_of(scratch.path() / "new" / "a.npy").substr(128),
              content_of(sample("type-f8.npy")).substr(128));
}

TEST(Output, AFileIsReplacedThroughItsLinkAndLeavesNoDraft) {
    const Scratch scratch;
    std::filesystem::create_symlink(scratch.file("a", "old"), scratch.path() / "link");
    write_file(scratch.path() / "link", "new");
    EXPECT_EQ(content_of(scratch.path() / "a"), "new");
    EXPECT_REFUSED(write_file(scratch.path() / "a" / "below", ""), "cannot write");
    EXPECT_REFUSED(write_file(scratch.path(), ""), "cannot write");
    EXPECT_EQ(std::distance(std::filesystem::directory_iterator(scratch.path()), {}), 2);
}

TEST(Output, TextStaysTextInCsv) {
    EXPECT_EQ(csv_row({"-1.5e-3", "a,\"b\"", "=1+1", "", "x\ny"}),
              "-1.5e-3,\"a,\"\"b\"\"\",'=1+1,,\"x\ny\"\n");
}

}  // namespace angspec::test::binary_test
