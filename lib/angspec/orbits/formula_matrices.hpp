#pragma once

#include "angspec/cocycle/cocycle.hpp"
#include "angspec/cocycle/regularity.hpp"
#include "angspec/orbits/dynamics.hpp"
#include "angspec/scalar/linear_algebra.hpp"

namespace angspec::detail {

/// Matrices whose entries are formulas in n, column by column.
template <Real T>
class FormulaMatrices final : public StepSource<T> {
public:
    FormulaMatrices(const Linearised<T>& entries, Index dimension, std::string name,
                    std::optional<Time> period)
        : evaluator_(entries.evaluator), d_(dimension), name_(std::move(name)), period_(period) {}

    bool forms_matrices(Index /*columns*/) const override { return true; }
    bool may_be_singular() const override { return true; }

    Index read_whole(Time first, Index count, T* out) const override {
        const auto evaluate = evaluator_();
        for (Index k = 0; k < count; ++k) {
            evaluate(T(phase(first + k)), nullptr, out + k * d_ * d_, nullptr);
        }
        return first_irregular(out, d_, count, singular_condition<T>(d_));
    }

    bool move(Time n, const FrameMove<T>& move) const override {
        Matrix<T> a(d_, d_);
        const bool singular = read_whole(n, 1, a.data()) == 0;
        if (!std::all_of(a.data(), a.data() + a.size(), [](const T& x) { return isfinite(x); })) {
            throw InputError(singularity(n));
        }
        Matrix<T> frame(d_, move.columns);
        std::copy_n(move.frame, frame.size(), frame.data());
        frame = move.transposed ? transposed_product(a, frame) : product(a, frame);
        std::copy_n(frame.data(), frame.size(), move.frame);
        move.after_factor();
        return singular;
    }

    std::string singularity(Time n) const override {
        return name_ + ": the matrix at n = " + std::to_string(phase(n)) + " " +
               irregularity(at(phase(n)).data(), d_);
    }

    /// As a Cocycle's reader.
    void read(Time first, Index count, T* out) const {
        if (const Index regular = read_whole(first, count, out); regular < count) {
            throw InputError(singularity(first + regular));
        }
    }

    /// The formulas at n itself, whatever the period.
    [[nodiscard]] Matrix<T> at(Time n) const {
        Matrix<T> a(d_, d_);
        evaluator_()(T(n), nullptr, a.data(), nullptr);
        return a;
    }

private:
    [[nodiscard]] Time phase(Time n) const {
        return period_ ? (n % *period_ + *period_) % *period_ : n;
    }

    std::function<typename Linearised<T>::Evaluator()> evaluator_;
    Index d_;
    std::string name_;
    std::optional<Time> period_;
};

}  // namespace angspec::detail
