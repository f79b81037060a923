#pragma once

// Whatever the bytes, a parser accepts them or throws InputError. Both return whether it accepted.

#include <string_view>

namespace angspec::test {

bool try_matrices(std::string_view bytes);

/// Parses, differentiates and evaluates once. It follows no orbit, since that may take any time.
bool try_model(std::string_view bytes);

}  // namespace angspec::test
