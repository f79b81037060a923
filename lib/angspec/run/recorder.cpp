#include "angspec/run/recorder.ipp"

namespace angspec {

#define ANGSPEC_INSTANTIATE(T) template struct detail::Recorder<T>;
ANGSPEC_FOR_EACH_REAL(ANGSPEC_INSTANTIATE)
#undef ANGSPEC_INSTANTIATE

}  // namespace angspec
