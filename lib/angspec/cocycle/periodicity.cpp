#include "angspec/cocycle/periodicity.ipp"

namespace angspec {

#define ANGSPEC_INSTANTIATE(T)                                                         \
    template T almost_periodicity_defect(const std::function<T(Index, Index)>&,        \
                                         const AlmostPeriods&);                        \
    template T almost_periodicity_defect(const std::vector<T>&, const AlmostPeriods&); \
    template T uniform_cauchy_defect(const std::vector<std::vector<T>>&, Index);       \
    template T shifted_cauchy_defect(const std::vector<T>&, Index);
ANGSPEC_FOR_EACH_REAL(ANGSPEC_INSTANTIATE)
#undef ANGSPEC_INSTANTIATE

}  // namespace angspec
