#include "angspec/angular/spectrum.ipp"

namespace angspec {

#define ANGSPEC_INSTANTIATE(T)                                               \
    template AngularSpectrum<T> angular_spectrum(const Splitting<T>&, Index, \
                                                 const SpectrumOptions&);
ANGSPEC_FOR_EACH_REAL(ANGSPEC_INSTANTIATE)
#undef ANGSPEC_INSTANTIATE

}  // namespace angspec
