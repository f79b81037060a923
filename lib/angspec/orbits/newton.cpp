#include "angspec/orbits/newton.ipp"

namespace angspec {

#define ANGSPEC_INSTANTIATE(T)                                                               \
    template Vector<T> fixed_point(const VectorFunction<T>&, const Vector<T>&);              \
    template Vector<T> equilibrium(const VectorFunction<T>&, const Vector<T>&);              \
    template Matrix<T> periodic_orbit(const VectorFunction<T>&, const Matrix<T>&);           \
    template Cycle<T> detail::close_cycle(const Evolution<T>&, const Cycle<T>&);             \
    template Cycle<T> limit_cycle(const VectorFunction<T>&, const Cycle<T>&, Index);         \
    template HomoclinicOrbit<T> homoclinic_orbit(const VectorFunction<T>&, const Vector<T>&, \
                                                 const Matrix<T>&);                          \
    template Cocycle<T> cocycle_along(const VectorFunction<T>&, const Matrix<T>&);           \
    template Cocycle<T> cocycle_along(const VectorFunction<T>&, const HomoclinicOrbit<T>&, Time);
ANGSPEC_FOR_EACH_REAL(ANGSPEC_INSTANTIATE)
#undef ANGSPEC_INSTANTIATE

}  // namespace angspec
