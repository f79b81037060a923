#include "angspec/orbits/walker.ipp"

namespace angspec::detail {

#define ANGSPEC_INSTANTIATE(T)                                            \
    template std::unique_ptr<Walker<T>> make_walker(const Evolution<T>&); \
    template void multiply_factors(const std::vector<T>&, Index, Time, const T&, T*);
ANGSPEC_FOR_EACH_REAL(ANGSPEC_INSTANTIATE)
#undef ANGSPEC_INSTANTIATE

}  // namespace angspec::detail
