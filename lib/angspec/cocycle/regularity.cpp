#include "angspec/cocycle/regularity.ipp"

namespace angspec::detail {

#define ANGSPEC_INSTANTIATE(T)                                        \
    template Index first_irregular(const T*, Index, Index, const T&); \
    template std::string irregularity(const T*, Index);
ANGSPEC_FOR_EACH_REAL(ANGSPEC_INSTANTIATE)
#undef ANGSPEC_INSTANTIATE

}  // namespace angspec::detail
