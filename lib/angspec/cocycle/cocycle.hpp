#pragma once

#include "angspec/cocycle/limits.hpp"
#include "angspec/cocycle/step_source.hpp"
#include "angspec/scalar/error.hpp"
#include "angspec/scalar/matrix.hpp"

#include <algorithm>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace angspec {

using Time = Index;

/// Stands for a side on which a sequence never ends. Sums of a few of them do not overflow.
inline constexpr Time endless = Time{1} << 56;

/// The times begin, ..., end - 1.
struct TimeRange {
    Time begin = -endless;
    Time end = endless;

    [[nodiscard]] Time size() const { return end - begin; }
    bool operator==(const TimeRange&) const = default;
};

/// The matrices A_n of a system u_{n+1} = A_n u_n. They are produced on demand, so a cocycle may be
/// endless or larger than memory. Copies are cheap, and all members are safe to call from threads.
///
///     const auto rule = [](Time n) { return Matrix<double>{{1, double(n)}, {0, 2}}; };
///     const Cocycle<double> cocycle = generated_cocycle<double>(2, {0, endless}, rule);
///     std::cout << cocycle(7)(0, 1);  // 7
template <Field T>
class Cocycle {
public:
    /// Writes A_first, ..., A_{first + count - 1} to `out`, each column by column. It must give the
    /// same matrix for the same time, on any thread.
    using Reader = std::function<void(Time first, Index count, T* out)>;

    /// With a period, the reader is asked only for the times 0, ..., period - 1.
    Cocycle(Index dimension, TimeRange range, Reader reader, std::optional<Time> period = {},
            std::shared_ptr<const detail::StepSource<T>> source = {})
        : dimension_(dimension),
          range_(range),
          period_(period),
          reader_(std::make_shared<const Reader>(std::move(reader))),
          source_(std::move(source)) {
        if (dimension < 1 || (dimension > max_dimension && !source_)) {
            throw InputError("the dimension is " + std::to_string(dimension) +
                             "; it must lie between 1 and " + std::to_string(max_dimension));
        }
        if (range.size() < 1 || period.value_or(1) < 1) {
            throw InputError("a system needs at least one matrix");
        }
    }

    [[nodiscard]] Index dimension() const { return dimension_; }
    [[nodiscard]] TimeRange range() const { return range_; }

    /// 1 for an autonomous system, nothing for one that is not known to repeat.
    [[nodiscard]] std::optional<Time> period() const { return period_; }

    /// A model's own way to take its steps; null for plain matrices.
    [[nodiscard]] const detail::StepSource<T>* source() const { return source_.get(); }

    /// As a Reader. Throws InputError outside the range.
    void read(Time first, Index count, T* out) const {
        if (first < range_.begin || first + count > range_.end) {
            throw InputError("the system has no matrix A_" +
                             std::to_string(first < range_.begin ? first : range_.end));
        }
        if (!period_) {
            (*reader_)(first, count, out);
            return;
        }
        while (count > 0) {
            const Time phase = (first % *period_ + *period_) % *period_;
            const Index run = std::min(count, *period_ - phase);
            (*reader_)(phase, run, out);
            first += run;
            count -= run;
            out += run * dimension_ * dimension_;
        }
    }

    /// A_n.
    [[nodiscard]] Matrix<T> operator()(Time n) const {
        Matrix<T> a(dimension_, dimension_);
        read(n, 1, a.data());
        return a;
    }

private:
    Index dimension_;
    TimeRange range_;
    std::optional<Time> period_;
    std::shared_ptr<const Reader> reader_;
    std::shared_ptr<const detail::StepSource<T>> source_;
};

/// A_n = rule(n), for n in the range.
template <Field T>
[[nodiscard]] Cocycle<T> generated_cocycle(Index dimension, TimeRange range,
                                           std::function<Matrix<T>(Time)> rule) {
    return {dimension, range, [dimension, rule = std::move(rule)](Time first, Index count, T* out) {
                for (Time n = first; n < first + count; ++n) {
                    const Matrix<T> a = rule(n);
                    if (a.rows() != dimension || a.cols() != dimension) {
                        throw DimensionMismatch("matrix " + std::to_string(n) + " is not " +
                                                std::to_string(dimension) + " x " +
                                                std::to_string(dimension));
                    }
                    out = std::copy_n(a.data(), a.size(), out);
                }
            }};
}

/// A_0, ..., A_{N-1} as listed.
template <Field T>
[[nodiscard]] Cocycle<T> finite_cocycle(std::vector<Matrix<T>> matrices) {
    if (matrices.empty()) {
        throw InputError("a system needs at least one matrix");
    }
    const Index dimension = matrices.front().rows();
    const TimeRange range{.begin = 0, .end = std::ssize(matrices)};
    return generated_cocycle<T>(dimension, range,
                                [list = std::move(matrices)](Time n) { return list[to_size(n)]; });
}

/// Repeats a finite cocycle in both directions; its first matrix becomes A_0.
template <Field T>
[[nodiscard]] Cocycle<T> periodic_cocycle(const Cocycle<T>& one_period) {
    const TimeRange range = one_period.range();
    if (range.size() > max_steps) {
        throw InputError("only a finite sequence of matrices can be repeated");
    }
    return {one_period.dimension(),
            {},
            [one_period, range](Time first, Index count, T* out) {
                one_period.read(range.begin + first, count, out);
            },
            range.size()};
}

/// A_n = a for all n.
template <Field T>
[[nodiscard]] Cocycle<T> autonomous_cocycle(const Matrix<T>& a) {
    return periodic_cocycle(finite_cocycle<T>({a}));
}

}  // namespace angspec
