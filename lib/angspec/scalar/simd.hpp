#pragma once

#include <string>
#include <vector>

namespace angspec {

/// The SIMD targets that are compiled in and that this processor can run, best first. The first is
/// used by default; the last works on one number at a time or emulates vectors.
[[nodiscard]] std::vector<std::string> simd_targets();

/// Switches the whole process to one of them, for tests and benchmarks. No computation may be
/// running. Throws InputError for any other name.
void use_simd_target(const std::string& name);

}  // namespace angspec
