#pragma once

// The arrays inside a variable of MATLAB: itself, its cells and its fields.

#include "angspec/io/stored_array.hpp"

struct matvar_t;

namespace angspec::detail::mat {

/// An array, and the one value or the list of matrices that makes it up.
struct Contents {
    std::vector<StoredArray> arrays;
    std::vector<std::vector<const matvar_t*>> parts;

    /// Adds what the variable holds, without data. Single items of a list are added only if
    /// `wanted` names one. Throws InputError if it is nested too deeply.
    void add(const matvar_t* variable, const std::string& path, const std::string& wanted,
             int depth = 0);

private:
    void add_list(const std::vector<const matvar_t*>& items, const std::string& path,
                  const std::string& wanted, int depth);
};

/// A copy of the parts' numbers, in the order of their array. Throws InputError with the place.
[[nodiscard]] FileBytes numbers_of(const std::vector<const matvar_t*>& parts, StoredArray& array);

}  // namespace angspec::detail::mat
