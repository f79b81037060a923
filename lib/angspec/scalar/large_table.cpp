#include "angspec/scalar/large_table.hpp"

#include <sys/mman.h>

#include <memory>

namespace angspec::detail {

void advise_huge_pages([[maybe_unused]] void* start, [[maybe_unused]] std::size_t bytes) {
#ifdef MADV_HUGEPAGE
    constexpr std::size_t huge_page = std::size_t{1} << 21U;
    if (std::align(huge_page, huge_page, start, bytes) != nullptr) {
        // It is only advice, so a refusal changes nothing.
        static_cast<void>(madvise(start, bytes / huge_page * huge_page, MADV_HUGEPAGE));
    }
#endif
}

}  // namespace angspec::detail
