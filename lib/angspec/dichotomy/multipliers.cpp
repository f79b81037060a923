#include "angspec/dichotomy/multipliers.ipp"

namespace angspec::detail {

#define ANGSPEC_INSTANTIATE(T)                                                             \
    template std::pair<std::vector<Multiplier>, Matrix<T>> multipliers_of(const Tail<T>&); \
    template Flags<T> flags_at(const Tail<T>&, Time, const std::vector<Index>&, Run);      \
    template void set_exact_coordinates(Matrix<T>&, const Matrix<T>&, const Flags<T>&,     \
                                        const std::vector<Index>&,                         \
                                        const std::vector<Multiplier>&);
ANGSPEC_FOR_EACH_REAL(ANGSPEC_INSTANTIATE)
#undef ANGSPEC_INSTANTIATE

}  // namespace angspec::detail
