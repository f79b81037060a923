#include "angspec/dichotomy/frame_pass.ipp"

namespace angspec::detail {

#define ANGSPEC_INSTANTIATE(T)                                                                   \
    template class FrameDriver<T>;                                                               \
    template void pass_backward(const PassShape&, const BackwardSteps<T>&, Time, const Grades&); \
    template Matrix<T> starting_frame(const Cocycle<T>&, const PassShape&, TimeRange, Run);
ANGSPEC_FOR_EACH_REAL(ANGSPEC_INSTANTIATE)
#undef ANGSPEC_INSTANTIATE

}  // namespace angspec::detail
