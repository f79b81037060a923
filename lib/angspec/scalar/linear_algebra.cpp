#include "angspec/scalar/linear_algebra.ipp"

namespace angspec {

#define ANGSPEC_INSTANTIATE(T)                                                 \
    template Matrix<T> identity<T>(Index);                                     \
    template Matrix<T> product(const Matrix<T>&, const Matrix<T>&);            \
    template Matrix<T> transposed_product(const Matrix<T>&, const Matrix<T>&); \
    template Matrix<T> solve(const Matrix<T>&, const Matrix<T>&);              \
    template Matrix<T> inverse(const Matrix<T>&);                              \
    template T determinant(const Matrix<T>&);                                  \
    template T max_norm(const Matrix<T>&);                                     \
    template QrFactors<T> qr(const Matrix<T>&);                                \
    template QrFactors<T> thin_qr(const Matrix<T>&);                           \
    template SvdFactors<T> svd(const Matrix<T>&);                              \
    template Vector<T> singular_values(const Matrix<T>&);                      \
    template T spectral_norm(const Matrix<T>&);                                \
    template SchurFactors<T> real_schur(const Matrix<T>&);
ANGSPEC_FOR_EACH_REAL(ANGSPEC_INSTANTIATE)
#undef ANGSPEC_INSTANTIATE

}  // namespace angspec
