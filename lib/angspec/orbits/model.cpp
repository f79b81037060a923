#include "angspec/orbits/model.ipp"

namespace angspec {

#define ANGSPEC_INSTANTIATE(T) \
    template System<T> model_system(const Model&, const Settings&, std::optional<Index>);
ANGSPEC_FOR_EACH_REAL(ANGSPEC_INSTANTIATE)
#undef ANGSPEC_INSTANTIATE

}  // namespace angspec
