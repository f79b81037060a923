#include "angspec/dichotomy/splitting.ipp"

namespace angspec {

#define ANGSPEC_INSTANTIATE(T)                                                        \
    template class Splitting<T>;                                                      \
    template Splitting<T> spectral_splitting(const Cocycle<T>&, const WindowOptions&, \
                                             const Progress&);                        \
    template Matrix<double> bundle_angles(const Splitting<T>&);                       \
    template Matrix<T> fiber_projector(const Splitting<T>&, Index, Time);
ANGSPEC_FOR_EACH_REAL(ANGSPEC_INSTANTIATE)
#undef ANGSPEC_INSTANTIATE

template Splitting<double> detail::splitting_for(const Cocycle<double>&, const WindowOptions&,
                                                 const Progress&, PassShape, const Outlook<double>&,
                                                 Grouping, ForwardPass<double>, bool);

}  // namespace angspec
