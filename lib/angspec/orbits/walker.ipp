#pragma once

#include "angspec/cocycle/regularity.hpp"
#include "angspec/orbits/flow_walker.hpp"
#include "angspec/scalar/linear_algebra.hpp"
#include "angspec/scalar/text.hpp"

namespace angspec::detail {
namespace walkers {

template <Real T>
class MapWalker final : public Walker<T> {
public:
    explicit MapWalker(SharedDynamics<T> dynamics)
        : dynamics_(std::move(dynamics)),
          d_(dynamics_->dimension()),
          map_(dynamics_->function.evaluator()),
          coefficients_(dynamics_->function.pattern.slots) {}

    std::vector<T> state_at(Time /*n*/, const T* x) override { return {x, x + d_}; }

    void advance(Time n, const T* state, T* next, const Passengers<T>& passengers) override {
        map_(T(n), state, next, nullptr);
        if (passengers.tangents != nullptr) {
            repeat(n, state, {}, passengers, false);
        }
    }

    void repeat(Time n, const T* state, const Route<T>& /*route*/, const Passengers<T>& passengers,
                bool transposed) override {
        std::vector<T> image(d_);
        map_(T(n), state, image.data(), coefficients_.data());
        if (transposed) {
            passengers.tangents->move_transposed(coefficients_.data());
        } else {
            passengers.tangents->move(coefficients_.data());
        }
        (*passengers.cut)();
    }

    void append_factors(Time n, const T* state, T* next, std::vector<T>& factors) override {
        map_(T(n), state, next, coefficients_.data());
        factors.resize(factors.size() + d_ * d_);
        write_matrix(dynamics_->function.pattern, coefficients_.data(),
                     &factors[factors.size() - d_ * d_]);
    }

private:
    SharedDynamics<T> dynamics_;
    std::size_t d_;
    typename Linearised<T>::Evaluator map_;
    std::vector<T> coefficients_;
};

}  // namespace walkers

template <Real T>
std::unique_ptr<Walker<T>> make_walker(const Evolution<T>& evolution) {
    if (evolution.h) {
        return std::make_unique<FlowWalker<T>>(evolution);
    }
    return std::make_unique<walkers::MapWalker<T>>(evolution.dynamics);
}

template <Real T>
void multiply_factors(const std::vector<T>& factors, Index dimension, Time n, const T& h, T* out) {
    const Index d = dimension;
    if (std::ssize(factors) == d * d) {
        std::copy(factors.begin(), factors.end(), out);
        return;
    }
    Matrix<T> whole = identity<T>(d);
    Matrix<T> frame = whole;
    Matrix<T> factor(d, d);
    std::vector<double> growth(to_size(d), 0);
    for (Index at = 0; at < std::ssize(factors); at += d * d) {
        std::copy_n(factors.begin() + at, d * d, factor.data());
        whole = product(factor, whole);
        const QrFactors<T> parts = qr(product(factor, frame));
        frame = parts.q;
        for (Index i = 0; i < d; ++i) {
            growth[to_size(i)] += to_double(T(log10(parts.r(i, i))));
        }
    }
    constexpr int kept_digits = 5;
    const auto [least, greatest] = std::minmax_element(growth.begin(), growth.end());
    const double span = *greatest - *least;
    const std::string place = "over h = " + to_text(h, 6) + ", at step " + std::to_string(n) + ", ";
    if (span > decimal_digits<T> - kept_digits && span < max_steps) {
        const int digits = static_cast<int>(span) + kept_digits + 4;
        throw PrecisionError(place + "the directions grow apart by 1e" + to_fixed_text(span, 0) +
                                 ", so one matrix loses the slow ones; use a smaller h" +
                                 (digits <= available_digits().back()
                                      ? ", or ‹digits=" + std::to_string(digits) + "› or more"
                                      : ", or ‹spectrum()›, which keeps a step as a product"),
                             digits);
    }
    if (std::max(-*least, *greatest) > std::numeric_limits<T>::max_exponent10 - 20) {
        throw PrecisionError(place + "the matrix leaves the range of the numbers; use a smaller h",
                             decimal_digits<T> + 1);
    }
    std::copy_n(whole.data(), d * d, out);
}

}  // namespace angspec::detail
