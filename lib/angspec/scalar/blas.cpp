#include "angspec/scalar/blas.hpp"

#include <dlfcn.h>

#include <algorithm>
#include <mutex>

namespace angspec::detail {
namespace cblas {

constexpr int by_columns = 102;
constexpr int untransposed = 111;
constexpr int upper = 121;
constexpr int any_diagonal = 131;
constexpr int left = 141;
constexpr int right = 142;

/// The arguments are those of CBLAS.
struct Library {
    using Triangular = void(int, int, int, int, int, int, int, double, const double*, int, double*,
                            int);

    void* handle = ::dlopen("libopenblas.so.0", RTLD_LAZY);
    int (*get_threads)() = nullptr;
    void (*set_threads)(int) = nullptr;
    void (*dgemm)(int, int, int, int, int, int, double, const double*, int, const double*, int,
                  double, double*, int) = nullptr;
    Triangular* dtrsm = nullptr;
    Triangular* dtrmm = nullptr;
    bool whole = handle != nullptr && find(get_threads, "openblas_get_num_threads") &&
                 find(set_threads, "openblas_set_num_threads") && find(dgemm, "cblas_dgemm") &&
                 find(dtrsm, "cblas_dtrsm") && find(dtrmm, "cblas_dtrmm");

    template <class Function>
        requires std::is_function_v<Function>
    bool find(Function*& function, const char* name) const {
        function = reinterpret_cast<Function*>(::dlsym(handle, name));
        return function != nullptr;
    }
};

const Library& library() {
    static const Library loaded;
    return loaded;
}

std::mutex mutex;
int users = 0;
int threads_before = 1;

int narrow(Blas::Size size) { return static_cast<int>(size); }

}  // namespace cblas

bool Blas::available() { return cblas::library().whole; }

Blas::Blas() {
    const std::lock_guard lock(cblas::mutex);
    if (cblas::users++ == 0 && available()) {
        cblas::threads_before = cblas::library().get_threads();
        cblas::library().set_threads(1);
    }
}

Blas::~Blas() {
    const std::lock_guard lock(cblas::mutex);
    if (--cblas::users == 0 && available()) {
        cblas::library().set_threads(cblas::threads_before);
    }
}

void Blas::multiply(const double* a, const double* b, Size size, Size columns, double* out,
                    Size out_stride) const {
    using namespace cblas;
    const int n = narrow(size);
    library().dgemm(by_columns, untransposed, untransposed, n, narrow(columns), n, 1, a, n, b, n, 0,
                    out, narrow(out_stride));
}

void Blas::solve_triangles(const double* r, Size r_stride, double* c, Size size) const {
    using namespace cblas;
    // Block by block, which leaves out most of the zeros of c.
    const Size block = std::max<Size>(12, size / 6);
    for (Size first = 0; first < size; first += block) {
        const Size end = std::min(size, first + block);
        library().dtrsm(by_columns, left, upper, untransposed, any_diagonal, narrow(end),
                        narrow(end - first), 1, r, narrow(r_stride), c + first * size,
                        narrow(size));
    }
}

void Blas::multiply_by_triangle(double* q, Size rows, const double* c, Size size) const {
    using namespace cblas;
    library().dtrmm(by_columns, right, upper, untransposed, any_diagonal, narrow(rows),
                    narrow(size), 1, c, narrow(size), q, narrow(rows));
}

}  // namespace angspec::detail
