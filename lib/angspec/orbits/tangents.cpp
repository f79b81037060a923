#include "angspec/orbits/tangents.ipp"

namespace angspec::detail {

#define ANGSPEC_INSTANTIATE(T)                                                     \
    template class Tangents<T>;                                                    \
    template void apply_forward(const TangentPattern&, const T*, const T*, T*);    \
    template void apply_transposed(const TangentPattern&, const T*, const T*, T*); \
    template void write_matrix(const TangentPattern&, const T*, T*);
ANGSPEC_FOR_EACH_REAL(ANGSPEC_INSTANTIATE)
#undef ANGSPEC_INSTANTIATE

}  // namespace angspec::detail
