#include "angspec/angular/angular_values.ipp"

namespace angspec {

#define ANGSPEC_INSTANTIATE(T)                                                \
    template AngularValues<T> outer_values(const AngularSpectrum<T>&);        \
    template T witness_cauchy_defect(const AngularSpectrum<T>&);              \
    template AngularValues<T> inner_values(const Splitting<T>&, Index, Index, \
                                           const SpectrumOptions&);
ANGSPEC_FOR_EACH_REAL(ANGSPEC_INSTANTIATE)
#undef ANGSPEC_INSTANTIATE

}  // namespace angspec
