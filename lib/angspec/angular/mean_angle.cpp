#include "angspec/angular/mean_angle.ipp"

namespace angspec {

#define ANGSPEC_INSTANTIATE(T)                                                               \
    template std::vector<T> step_angles(const Cocycle<T>&, const Subspace<T>&, Time, Index); \
    template std::vector<T> step_angles(const Splitting<T>&, const AnchoredSpace<T>&);       \
    template T mean_angle(const Cocycle<T>&, const Subspace<T>&, Time, Index);               \
    template T mean_angle(const Splitting<T>&, const AnchoredSpace<T>&);                     \
    template SubspaceMeans<T> follow_subspace(const Splitting<T>&, const Subspace<T>&);      \
    template std::vector<T> prefix_means(const std::vector<T>&);                             \
    template std::vector<T> line_profile(const Splitting<T>&, const TraceType&, Time,        \
                                         const std::vector<T>&);
ANGSPEC_FOR_EACH_REAL(ANGSPEC_INSTANTIATE)
#undef ANGSPEC_INSTANTIATE

}  // namespace angspec
