#include "angspec/cocycle/tail.ipp"

namespace angspec::detail {

#define ANGSPEC_INSTANTIATE(T) \
    template std::optional<Tail<T>> tail_of(const Cocycle<T>&, TimeRange);
ANGSPEC_FOR_EACH_REAL(ANGSPEC_INSTANTIATE)
#undef ANGSPEC_INSTANTIATE

}  // namespace angspec::detail
