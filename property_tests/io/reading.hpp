#pragma once

#include "angspec/io/matrix_file.hpp"
#include "property_tests/support/scratch.hpp"

namespace angspec::test {

template <Real T = double>
System<T> read_text(std::string_view text, const ReadOptions& options = {}) {
    return read_system<T>(Scratch().file("m.csv", text), options);
}

/// The entries of all matrices, row after row.
template <Real T>
std::vector<T> entries(const System<T>& system) {
    const Cocycle<T>& a = system.cocycle;
    std::vector<T> result;
    for (Time n = 0; n < a.period().value_or(a.range().end); ++n) {
        for (Index k = 0; k < a.dimension() * a.dimension(); ++k) {
            result.push_back(a(n)(k / a.dimension(), k % a.dimension()));
        }
    }
    return result;
}

/// All warnings in one text.
inline std::string warnings_of(const System<double>& system) {
    std::string text;
    for (const std::string& warning : system.warnings) {
        text += warning + '\n';
    }
    return text;
}

}  // namespace angspec::test
