#include "angspec/angular/convergence.ipp"

namespace angspec {

#define ANGSPEC_INSTANTIATE(T)                                                      \
    template History<T> spectrum_history(const Cocycle<T>&, const AnalysisOptions&, \
                                         const Analysis<T>&);                       \
    template History<T> lengthen_until(const Cocycle<T>&, const AnalysisOptions&,   \
                                       const UntilOptions&);
ANGSPEC_FOR_EACH_REAL(ANGSPEC_INSTANTIATE)
#undef ANGSPEC_INSTANTIATE

}  // namespace angspec
