#include "angspec/dichotomy/frame_sweep.ipp"

namespace angspec::detail {

#define ANGSPEC_INSTANTIATE(T)                                                                     \
    template class FrameSweeper<T>;                                                                \
    template void sweep_backward(const SweepShape&, const BackwardSteps<T>&, Time, const Grades&); \
    template Matrix<T> starting_frame(const Cocycle<T>&, const SweepShape&, TimeRange, Run);
ANGSPEC_FOR_EACH_REAL(ANGSPEC_INSTANTIATE)
#undef ANGSPEC_INSTANTIATE

}  // namespace angspec::detail
