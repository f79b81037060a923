#include "angspec/cocycle/transforms.ipp"

namespace angspec {

#define ANGSPEC_INSTANTIATE(T)                                                            \
    template MatrixSequence<T> tabulated(Time, std::vector<Matrix<T>>);                   \
    template Matrix<T> solution_operator(const Cocycle<T>&, Time, Time);                  \
    template Cocycle<T> kinematic_transform(const Cocycle<T>&, const MatrixSequence<T>&); \
    template Cocycle<T> perturbed_cocycle(const Cocycle<T>&, const MatrixSequence<T>&);   \
    template Cocycle<T> scaled_cocycle(const Cocycle<T>&, const T&);                      \
    template T l1_norm(const MatrixSequence<T>&, TimeRange);
ANGSPEC_FOR_EACH_REAL(ANGSPEC_INSTANTIATE)
#undef ANGSPEC_INSTANTIATE

}  // namespace angspec
