#include "angspec/cocycle/limits.hpp"

#include "angspec/scalar/error.hpp"

#include <fmt/format.h>

namespace angspec {

void detail::require_table_fits(double items, std::size_t item_bytes, const char* what) {
    constexpr double gibibyte = 1024.0 * 1024 * 1024;
    const double bytes = items * static_cast<double>(item_bytes);
    if (bytes > max_table_bytes) {
        throw InputError(fmt::format(
            "{} would take {:.3g} GiB, and the limit is {:g} GiB; use fewer steps or fewer digits",
            what, bytes / gibibyte, max_table_bytes / gibibyte));
    }
}

}  // namespace angspec
