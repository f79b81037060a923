#pragma once

// Matrices from tables, literals, printed text, MatrixMarket, .npy, .npz and .mat files, told apart
// by their content. docs/formats.md describes each. All functions throw InputError with the file
// and the place in it.

#include "angspec/cocycle/system.hpp"
#include "angspec/io/read_options.hpp"

#include <filesystem>

namespace angspec {

/// The system A_0, A_1, ... of a file. One matrix alone is an autonomous system. Every matrix is
/// finite and regular at the precision of T, and text is parsed at that precision. A .npy file is
/// served from its mapping, so it must not be overwritten in place while the system is in use.
///
///     std::ofstream("a.csv") << "2,1\n0,1/2\n";
///     std::cout << read_system<double>("a.csv").cocycle(0)(1, 1);  // 0.5
template <Real T>
[[nodiscard]] System<T> read_system(const std::filesystem::path& path,
                                    const ReadOptions& options = {});

/// As read_system, without the notes on how the file was read.
template <Real T>
[[nodiscard]] Cocycle<T> read_matrices(const std::filesystem::path& path,
                                       const ReadOptions& options = {});

/// One finite matrix of any shape. A one-dimensional array is a column.
template <Real T>
[[nodiscard]] Matrix<T> read_columns(const std::filesystem::path& path,
                                     const ReadOptions& options = {});

}  // namespace angspec
