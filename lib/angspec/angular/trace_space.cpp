#include "angspec/angular/trace_space.ipp"

namespace angspec {

#define ANGSPEC_INSTANTIATE(T)                                                       \
    template Subspace<T> subspace_of(const Splitting<T>&, const AnchoredSpace<T>&);  \
    template AnchoredSpace<T> anchor(const Splitting<T>&, const Subspace<T>&, Time); \
    template TraceSpace<T> trace_projection(const Splitting<T>&, const Subspace<T>&, Time);
ANGSPEC_FOR_EACH_REAL(ANGSPEC_INSTANTIATE)
#undef ANGSPEC_INSTANTIATE

}  // namespace angspec
