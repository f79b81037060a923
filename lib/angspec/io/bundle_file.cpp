#include "angspec/io/bundle_file.ipp"

namespace angspec {

#define ANGSPEC_INSTANTIATE(T)                                                    \
    template void add_bundles(OutputFolder&, const Splitting<T>&, const Window&); \
    template void add_bundles(OutputFolder&, const Splitting<T>&);                \
    template void write_bundles(const std::filesystem::path&, const Splitting<T>&);
ANGSPEC_FOR_EACH_REAL(ANGSPEC_INSTANTIATE)
#undef ANGSPEC_INSTANTIATE

}  // namespace angspec
