#include "angspec/io/matrix_file.ipp"

namespace angspec {

#define ANGSPEC_INSTANTIATE(T)                                                           \
    template System<T> read_system(const std::filesystem::path&, const ReadOptions&);    \
    template Cocycle<T> read_matrices(const std::filesystem::path&, const ReadOptions&); \
    template Matrix<T> read_columns(const std::filesystem::path&, const ReadOptions&);
ANGSPEC_FOR_EACH_REAL(ANGSPEC_INSTANTIATE)
#undef ANGSPEC_INSTANTIATE

}  // namespace angspec
