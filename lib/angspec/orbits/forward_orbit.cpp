#include "angspec/orbits/forward_orbit.ipp"

namespace angspec {

#define ANGSPEC_INSTANTIATE(T)      \
    template class ForwardOrbit<T>; \
    template System<T> detail::orbit_system(OrbitSetup<T>);
ANGSPEC_FOR_EACH_REAL(ANGSPEC_INSTANTIATE)
#undef ANGSPEC_INSTANTIATE

}  // namespace angspec
