#include "angspec/scalar/text.ipp"

namespace angspec {

#define ANGSPEC_INSTANTIATE(T)                                 \
    template std::optional<T> parse_real<T>(std::string_view); \
    template T from_text<T>(std::string_view);                 \
    template std::string to_text(const T&);                    \
    template std::string to_text(const T&, int);               \
    template std::string to_fixed_text(const T&, int);
ANGSPEC_FOR_EACH_REAL(ANGSPEC_INSTANTIATE)
#undef ANGSPEC_INSTANTIATE

}  // namespace angspec
