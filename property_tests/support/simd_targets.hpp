#pragma once

#include "angspec/scalar/simd.hpp"

#include <concepts>

namespace angspec::test {

/// Runs a check on each SIMD target, and returns to the best one even if it throws.
template <std::invocable Check>
void on_every_simd_target(const Check& check) {
    try {
        for (const std::string& target : simd_targets()) {
            use_simd_target(target);
            check();
        }
    } catch (...) {
        use_simd_target(simd_targets().front());
        throw;
    }
    use_simd_target(simd_targets().front());
}

}  // namespace angspec::test
