#include "angspec/angular/analysis.ipp"

namespace angspec {

#define ANGSPEC_INSTANTIATE(T)                                               \
    template Analysis<T> analyse(const Cocycle<T>&, const AnalysisOptions&); \
    template Analysis<T> analyse(const Splitting<T>&, const AnalysisOptions&);
ANGSPEC_FOR_EACH_REAL(ANGSPEC_INSTANTIATE)
#undef ANGSPEC_INSTANTIATE

}  // namespace angspec
