#include "angspec/theorems/exponential.ipp"

namespace angspec {

#define ANGSPEC_INSTANTIATE(T)                                                                  \
    template MatrixSequence<T> fast_projectors(const Ged<T>&);                                  \
    template MatrixSequence<T> projected_solutions(const Cocycle<T>&, const MatrixSequence<T>&, \
                                                   TimeRange, Time);                            \
    template T invariance_defect(const Cocycle<T>&, const MatrixSequence<T>&, TimeRange);       \
    template T least_constant(const Cocycle<T>&, const Ged<T>&);                                \
    template T least_constant(const Cocycle<T>&, const Ced<T>&);                                \
    template Ged<T> scaled_ged(const Ged<T>&, const T&);                                        \
    template Ged<T> ged_of(const Ced<T>&, Index);                                               \
    template Ced<T> ced_of(const std::vector<Ged<T>>&);                                         \
    template Ced<T> semisimple_ced(const Matrix<T>&, TimeRange);
ANGSPEC_FOR_EACH_REAL(ANGSPEC_INSTANTIATE)
#undef ANGSPEC_INSTANTIATE

}  // namespace angspec
