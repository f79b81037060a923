#pragma once

#include "angspec/scalar/matrix.hpp"

#include <cstdint>

namespace angspec::detail {

/// Steele, Lea and Flood's SplitMix64 finaliser. Noise is a function of its position, not of the
/// order in which it is drawn, so results repeat on any platform and with any number of threads.
[[nodiscard]] constexpr std::uint64_t scramble(std::uint64_t key) {
    key += 0x9e3779b97f4a7c15U;
    key = (key ^ (key >> 30U)) * 0xbf58476d1ce4e5b9U;
    key = (key ^ (key >> 27U)) * 0x94d049bb133111ebU;
    return key ^ (key >> 31U);
}

class RandomStream {
public:
    explicit RandomStream(std::uint64_t seed) : state_(scramble(seed)) {}

    /// Uniform in [0, 1).
    double uniform() { return static_cast<double>(scramble(state_++) >> 11U) * 0x1p-53; }

    /// Uniform in 0, ..., count - 1.
    Index below(Index count) { return static_cast<Index>(scramble(state_++) % to_size(count)); }

    /// Close to standard normal, from sums alone.
    double bell() {
        double sum = -2;
        for (int k = 0; k < 4; ++k) {
            sum += uniform();
        }
        return sum * std::sqrt(3.0);
    }

    template <Real T>
    Matrix<T> matrix(Index rows, Index columns) {
        Matrix<T> result(rows, columns);
        for (Index k = 0; k < result.size(); ++k) {
            result(k) = T(bell());
        }
        return result;
    }

private:
    std::uint64_t state_;
};

}  // namespace angspec::detail
