#include "angspec/geometry/subspace.ipp"

namespace angspec {

#define ANGSPEC_INSTANTIATE(T)                                        \
    template class Subspace<T>;                                       \
    template T span_error(const Matrix<T>&);                          \
    template Subspace<T> image(const Matrix<T>&, const Subspace<T>&); \
    template Subspace<T> orthogonal_complement(const Subspace<T>&);
ANGSPEC_FOR_EACH_REAL(ANGSPEC_INSTANTIATE)
#undef ANGSPEC_INSTANTIATE

}  // namespace angspec
