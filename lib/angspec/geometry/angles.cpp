#include "angspec/geometry/angles.ipp"

namespace angspec {

#define ANGSPEC_INSTANTIATE(T)                                                        \
    template std::vector<T> principal_angles(const Subspace<T>&, const Subspace<T>&); \
    template T largest_angle(const Subspace<T>&, const Subspace<T>&);                 \
    template T grassmann_distance(const Subspace<T>&, const Subspace<T>&);
ANGSPEC_FOR_EACH_REAL(ANGSPEC_INSTANTIATE)
#undef ANGSPEC_INSTANTIATE

}  // namespace angspec
