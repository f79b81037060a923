#pragma once

#include "angspec/dichotomy/splitting.hpp"
#include "angspec/io/output_folder.hpp"

#include <filesystem>

namespace angspec {

/// Adds bundles.npy to a folder, in double: entry [n, :, j] is basis vector j at time first + n,
/// and the bundles' vectors follow each other, fastest first. Above double precision it also adds
/// bundles.csv, with all digits and a row for each vector.
template <Real T>
void add_bundles(OutputFolder& folder, const Splitting<T>& splitting);

/// The same for one piece of a whole window. The pieces must come in order. Where there are several
/// bundles, this also adds bundle-angles.npy: entry [n, k] is the least angle between bundles k and
/// k + 1.
template <Real T>
void add_bundles(OutputFolder& folder, const Splitting<T>& piece, const Window& whole);

/// Writes the files of add_bundles at once.
template <Real T>
void write_bundles(const std::filesystem::path& folder, const Splitting<T>& splitting);

}  // namespace angspec
