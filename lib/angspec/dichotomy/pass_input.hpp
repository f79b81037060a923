#pragma once

// What a pass starts from: scaled matrices, a first frame and last coordinates.

#include "angspec/cocycle/cocycle.hpp"
#include "angspec/cocycle/regularity.hpp"
#include "angspec/dichotomy/pass_steps.hpp"
#include "angspec/scalar/linear_algebra.hpp"
#include "angspec/scalar/random.hpp"

namespace angspec::detail {

/// See BundleTables.
enum class Run { main, probe };

/// Where bundles lie close together, all ordinary starts are wrong in nearly the same way, and two
/// of them would agree better with each other than with the truth. So the probe starts worse.
struct Handicap {
    /// About the reciprocal of the least angle between bundles; it scales the backward start.
    double tilt = 1;
    /// The forward pass stands still before this time.
    Time idle_until = -endless;
};

/// How many steps to take at a time: enough to spread the overhead, few enough for the cache.
[[nodiscard]] constexpr Index block_steps(Index dimension) {
    return std::clamp<Index>(16384 / (dimension * dimension), 1, 128);
}

template <Real T>
void fill_identities(Index dimension, Index count, T* out) {
    for (Index e = 0; e < count * dimension * dimension; ++e) {
        out[e] = e % (dimension * dimension) % (dimension + 1) == 0 ? 1 : 0;
    }
}

/// A matrix is left unscaled if the sum of its moduli is within this factor of 1.
inline constexpr int moderate_size = 1 << 20;

template <Real T>
[[nodiscard]] bool is_moderate(const T& sum) {
    return sum < moderate_size && sum * moderate_size > 1;
}

/// Brings the largest entry near 1, and returns the power of two that was taken out. Throws
/// InputError, naming the matrix at this time, if an entry is not finite.
template <Real T>
[[nodiscard]] int rescale_entries(T* a, Index size, Time time) {
    T largest(0);
    for (Index e = 0; e < size; ++e) {
        if (!isfinite(a[e])) {
            throw InputError("matrix " + std::to_string(time) + " is not finite");
        }
        largest = std::max<T>(largest, abs(a[e]));
    }
    int exponent = 0;
    static_cast<void>(frexp(largest, &exponent));
    for (Index e = 0; e < size; ++e) {
        a[e] = ldexp(a[e], -exponent);
    }
    return exponent;
}

/// Whether a diagonal entry of R, from a scaled matrix, can be worked with: the backward pass
/// squares its reciprocal.
template <Real T>
[[nodiscard]] bool is_in_range(const T& diagonal) {
    static const T least = sqrt(sqrt(std::numeric_limits<T>::min()));
    return diagonal > least;
}

/// A diagonal entry above this is resolved, whatever its column holds.
template <Real T>
[[nodiscard]] T safe_diagonal() {
    return 2 * moderate_size * epsilon<T>();
}

/// Whether diagonal entry j of R is also more than the rounding error of its column, whose entries
/// lie `stride` apart. A frame that has not settled yet may fail this without harm.
template <Real T>
[[nodiscard]] bool is_resolved(const T* column, Index j, Index stride) {
    const T& diagonal = column[j * stride];
    static const T safe = safe_diagonal<T>();
    if (diagonal > safe) {
        return true;
    }
    for (Index i = 0; i < j; ++i) {
        if (diagonal < 2 * epsilon<T>() * abs(column[i * stride])) {
            return false;
        }
    }
    return is_in_range(diagonal);
}

/// Reads matrices and scales those of extreme size by a power of two, which changes no angle and
/// no digit. For the probe it moves each entry by two roundings, up or down at random, and adds
/// epsilon times another column to each column, as the rounding of a frame does.
template <Real T>
class PassReader {
public:
    PassReader(Cocycle<T> cocycle, Run run, const Handicap& handicap = {})
        : cocycle_(std::move(cocycle)), run_(run), idle_until_(handicap.idle_until) {}

    [[nodiscard]] bool has_matrices(Index columns) const {
        return cocycle_.source() == nullptr || cocycle_.source()->forms_matrices(columns);
    }

    /// Each matrix is 2^exponent times what is written. Returns how many were read: a model stops
    /// before a step that is no single regular matrix. Throws InputError if one is not finite.
    [[nodiscard]] Index read(Time first, Index count, T* out, int* exponents) const {
        const TimeRange range = cocycle_.range();
        if (cocycle_.source() == nullptr || first < range.begin || first + count > range.end) {
            cocycle_.read(first, count, out);
        } else {
            count = cocycle_.source()->read_whole(first, count, out);
        }
        if constexpr (std::same_as<T, double>) {
            if (cocycle_.dimension() == 3) {
                prepare<3>(first, count, out, exponents);
                return count;
            }
        }
        prepare<0>(first, count, out, exponents);
        return count;
    }

    /// Whether column j of R, from a matrix read with this exponent, can be taken as it is. Along
    /// an orbit, any small diagonal entry may be a zero that rounding has missed.
    [[nodiscard]] bool is_ordinary(const T* column, Index j, Index stride, int exponent) const {
        if (cocycle_.source() == nullptr) {
            return is_resolved(column, j, stride);
        }
        return exponent >= 0 && column[j * stride] > safe_;
    }

    /// Whether matrix n is singular to the working precision, though its R has no zero. Only an R
    /// whose diagonal spreads over two thirds of the digits can hide that, so the test itself is
    /// rare.
    [[nodiscard]] bool hides_singularity(Time n, const T* r, Index stride) const {
        const Index d = cocycle_.dimension();
        const T* least = r;
        const T* greatest = r;
        for (const T* entry = r; entry < r + d * d * stride; entry += (d + 1) * stride) {
            least = *entry < *least ? entry : least;
            greatest = *entry > *greatest ? entry : greatest;
        }
        return !(to_double(*least) > suspect_ * to_double(*greatest)) &&
               first_irregular(cocycle_(n).data(), d, 1, singular_condition<T>(d)) == 0;
    }

private:
    /// Size is the dimension if it is known when compiling, otherwise 0.
    template <Index Size>
    void prepare(Time first, Index count, T* out, int* exponents) const {
        const Index d = Size > 0 ? Size : cocycle_.dimension();
        for (Index n = 0; n < count; ++n) {
            T sum(0);
            if constexpr (Size == 0 && std::same_as<T, double>) {
                sum = Eigen::Map<Vector<T>>(out + n * d * d, d * d).template lpNorm<1>();
            } else {
#pragma GCC unroll 9
                for (Index e = 0; e < d * d; ++e) {
                    sum += abs(out[n * d * d + e]);
                }
            }
            exponents[n] =
                is_moderate(sum) ? 0 : rescale_entries(out + n * d * d, d * d, first + n);
        }
        if (run_ == Run::probe) {
            perturb<Size>(first, count, out);
            const Index idle = std::clamp<Index>(idle_until_ - first, 0, count);
            fill_identities(d, idle, out);
            std::fill_n(exponents, idle, 0);
        }
    }

    template <Index Size>
    void perturb(Time first, Index count, T* out) const {
        const Index d = Size > 0 ? Size : cocycle_.dimension();
        const Index size = d * d;
        const std::array<T, 2> signed_epsilon{-epsilon<T>(), epsilon<T>()};
        const std::array<T, 2> factors{1 - 2 * epsilon<T>(), 1 + 2 * epsilon<T>()};
        const std::optional<Time> period = cocycle_.period();
        T* a = out;
        for (Time n = first; n < first + count; ++n, a += size) {
            // A periodic system repeats its rounding errors too, which lets them add up.
            auto bits = static_cast<std::uint64_t>(period ? (n % *period + *period) % *period : n);
#pragma GCC unroll 9
            for (Index e = 0; e < size; ++e) {
                bits = e % 32 == 0 ? scramble(bits) : bits >> 1U;
                a[e] *= factors[bits & 1U];
            }
        }
        for (Time n = first; n < first + count && d > 1; ++n, out += size) {
            const std::uint64_t bits = scramble(static_cast<std::uint64_t>(~n));
            Index other = 1 + static_cast<Index>(((bits >> 32U) * to_size(d - 1)) >> 32U);
#pragma GCC unroll 3
            for (Index j = 0; j < d; ++j, ++other) {
                other -= d * static_cast<Index>(other == d);
                const T& factor = signed_epsilon[(bits >> (j % 32)) & 1U];
#pragma GCC unroll 3
                for (Index i = 0; i < d; ++i) {
                    add_product<-1>(out[j * d + i], factor, out[other * d + i]);
                }
            }
        }
    }

    double suspect_ = std::pow(to_double(epsilon<T>()), 2.0 / 3);
    Cocycle<T> cocycle_;
    Run run_;
    Time idle_until_;
    T safe_ = safe_diagonal<T>();
};

/// A frame in general position. From the identity, a diagonal system would keep its rates unsorted.
template <Real T>
[[nodiscard]] Matrix<T> generic_frame(const PassShape& shape, Run run) {
    return thin_qr(RandomStream(run == Run::main ? 1 : 2).matrix<T>(shape.dimension, shape.columns))
        .q;
}

/// C at the end of the data. For the main run each bundle is orthogonal to the faster ones there.
template <Real T>
[[nodiscard]] Matrix<T> final_coordinates(const PassShape& shape, Run run,
                                          const Handicap& handicap) {
    const Index kept = shape.kept();
    Matrix<T> c = identity<T>(kept);
    if (run == Run::probe) {
        RandomStream random(3);
        std::vector<T> triangle(to_size(kept * kept));
        Index offset = 0;
        for (const Index size : shape.bundles) {
            for (Index j = offset; j < offset + size; ++j) {
                for (Index i = 0; i < offset; ++i) {
                    c(i, j) = T(handicap.tilt * random.bell());
                }
            }
            portable::orthonormalise<OneLane<T>>(&c(0, offset), kept, size, triangle.data());
            offset += size;
        }
    }
    return c;
}

}  // namespace angspec::detail
