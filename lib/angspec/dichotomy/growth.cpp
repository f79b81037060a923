#include "angspec/dichotomy/growth.ipp"

namespace angspec::detail {

#define ANGSPEC_INSTANTIATE(T)                                                                \
    template Outlook<T> outlook_of(const Cocycle<T>&, const Window&, Index);                  \
    template Evidence evidence_of(const RunningProducts<T>&, TimeRange, const Cocycle<T>&,    \
                                  const Outlook<T>&);                                         \
    template Growth<T> growth_of(const Cocycle<T>&, const Outlook<T>&, const Grouping&,       \
                                 const Measurements<T>&);                                     \
    template void set_exponents(Growth<T>&, const std::vector<T>&, const RunningProducts<T>&, \
                                const RunningProducts<T>&);
ANGSPEC_FOR_EACH_REAL(ANGSPEC_INSTANTIATE)
#undef ANGSPEC_INSTANTIATE

}  // namespace angspec::detail
