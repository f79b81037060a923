#include "angspec/theorems/roughness.ipp"

namespace angspec {

#define ANGSPEC_INSTANTIATE(T)                                                                 \
    template MatrixSequence<T> green_function(const Cocycle<T>&, const Ged<T>&, Time);         \
    template MatrixSequence<T> green_solution(const Cocycle<T>&, const Ged<T>&,                \
                                              const MatrixSequence<T>&, Time);                 \
    template T green_weight(const Ged<T>&, Time, Time);                                        \
    template T critical_factor(const Ged<T>&);                                                 \
    template T roughness_ratio(const Ged<T>&, const MatrixSequence<T>&, Time);                 \
    template MatrixSequence<T> perturbed_projectors(const Cocycle<T>&, const Ged<T>&,          \
                                                    const MatrixSequence<T>&);                 \
    template Ged<T> perturbed_ged(const Cocycle<T>&, const Ged<T>&, const MatrixSequence<T>&); \
    template Time small_tail_start(const Ged<T>&, const MatrixSequence<T>&);                   \
    template Ged<T> summably_perturbed_ged(const Cocycle<T>&, const Ged<T>&,                   \
                                           const MatrixSequence<T>&);                          \
    template Ced<T> perturbed_ced(const Cocycle<T>&, const Ced<T>&, const MatrixSequence<T>&); \
    template MatrixSequence<T> similarity_transform(const Cocycle<T>&, const Ced<T>&,          \
                                                    const Cocycle<T>&, const Ced<T>&, Time);
ANGSPEC_FOR_EACH_REAL(ANGSPEC_INSTANTIATE)
#undef ANGSPEC_INSTANTIATE

}  // namespace angspec
