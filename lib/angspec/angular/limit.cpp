#include "angspec/angular/limit.ipp"

namespace angspec {

#define ANGSPEC_INSTANTIATE(T)                                                               \
    template Floquet<T> floquet_decomposition(const Cocycle<T>&, const FloquetOptions&);     \
    template LimitSpectrum<T> limit_spectrum(const Floquet<T>&, Index, const LimitOptions&); \
    template LimitSpectrum<T> limit_spectrum(const Cocycle<T>&, Index, const LimitOptions&);
ANGSPEC_FOR_EACH_REAL(ANGSPEC_INSTANTIATE)
#undef ANGSPEC_INSTANTIATE

}  // namespace angspec
