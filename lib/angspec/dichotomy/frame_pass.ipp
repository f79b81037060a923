#pragma once

#include "angspec/cocycle/regularity.hpp"
#include "angspec/dichotomy/frame_pass.hpp"

#include <numeric>

namespace angspec::detail {
namespace frame_pass {

/// Rows of R that differ by at most so many bits are stored as they are. The backward kernel
/// squares their ratios, which must fit a double.
inline constexpr int widest_spread = 200;

inline bool contains(TimeRange range, Time n) { return range.begin <= n && n < range.end; }

template <Real T>
[[noreturn]] void ask_for_digits(Time n) {
    throw PrecisionError(
        "matrix " + std::to_string(n) +
            " stretches directions so unequally that the slow ones are lost with " +
            std::to_string(decimal_digits<T>) + " digits" + more_digits<T>("; "),
        decimal_digits<T> + 1);
}

/// Exponents up to 0 that stand for the grades in the transitions. A gap that is wider than the
/// digits of T shows in no vector, so it is narrowed.
template <Real T>
std::vector<int> narrowed(const std::vector<int>& grades, Index count) {
    std::vector<std::size_t> order(to_size(count));
    std::iota(order.begin(), order.end(), 0);
    std::sort(order.begin(), order.end(),
              [&](std::size_t a, std::size_t b) { return grades[a] > grades[b]; });
    std::vector<int> result(order.size(), 0);
    for (std::size_t k = 1; k < order.size(); ++k) {
        const int gap =
            std::min(grades[order[k - 1]] - grades[order[k]], 2 * std::numeric_limits<T>::digits);
        result[order[k]] = std::max(result[order[k - 1]] - gap, -2 * widest_spread);
    }
    return result;
}

/// With R = 2^E S, the columns of R^-1 C are multiples of those of S^-1 (2^-E C 2^E).
template <Real T>
void graded_step(const PassShape& shape, const PassKernels<T>& kernels,
                 const BackwardSteps<T>& step, Time n, const std::vector<int>& grades) {
    const Index kept = shape.kept();
    for (Index j = 0; j < kept; ++j) {
        for (Index i = 0; i < j; ++i) {
            T& entry = step.coordinates[j * kept + i];
            entry = ldexp(entry, grades[to_size(j)] - grades[to_size(i)]);
            if (!is_in_range(T(1 / (1 + abs(entry))))) {
                ask_for_digits<T>(n);
            }
        }
    }
    kernels.backward(shape, step);
    if (step.transitions == nullptr) {
        return;
    }
    const std::vector<int> scales = narrowed<T>(grades, kept);
    T* entry = step.transitions;
    Index offset = 0;
    for (const Index size : shape.bundles) {
        for (Index e = 0; e < size * size; ++e, ++entry) {
            *entry = ldexp(*entry, scales[to_size(offset + e % size)]);
        }
        offset += size;
    }
}

}  // namespace frame_pass

/// R of the factors so far: row i is 2^exponents[i] times that of `triangle`.
template <Real T>
struct FrameDriver<T>::Product {
    Matrix<T> triangle;
    std::vector<int> exponents;
    /// The first direction that drowned in rounding, and the first that came near it.
    Index lost;
    Index faint;
    bool singular = false;
};

template <Real T>
FrameDriver<T>::FrameDriver(const Cocycle<T>& cocycle, const PassShape& shape,
                            const PassRules& rules)
    : cocycle_(cocycle),
      shape_(shape),
      rules_(rules),
      reader_(cocycle, rules.run),
      kernels_(single_pass_kernels<T>(shape)),
      block_(reader_.has_matrices(shape.columns) ? block_steps(shape.dimension) : 0),
      matrices_(to_size(block_ * shape.dimension * shape.dimension)),
      scales_(to_size(block_)),
      factor_(to_size(shape.columns * shape.columns)),
      last_diagonals_(to_size(shape.columns), T(1)),
      last_exponents_(to_size(shape.columns), 0) {
    shape_.needed = shape.needed > 0 ? shape.needed : shape.columns;
    if (rules.run == Run::probe) {
        rules_.data.begin = std::max(rules.data.begin, rules.handicap.idle_until);
    }
}

template <Real T>
void FrameDriver<T>::forward(Time first, const PassSteps<T>& steps) {
    const Index k = shape_.columns;
    const Index size = shape_.dimension * k;
    for (Index at = 0; at < steps.count;) {
        if (!frame_pass::contains(rules_.data, first + at)) {
            std::copy_n(steps.frames + at * size, size, steps.frames + (at + 1) * size);
            fill_identities(k, 1, steps.triangles + at * k * k);
            std::fill_n(steps.diagonals + at * k, k, T(1));
            std::fill_n(steps.exponents + at * k, k, 0);
            ++at;
            continue;
        }
        const Index count = std::min({block_, steps.count - at, rules_.data.end - first - at});
        const Index taken = count > 0 ? take_block(first, steps, at, count) : 0;
        at += taken;
        if (taken > 0) {
            std::copy_n(steps.diagonals + (at - 1) * k, k, last_diagonals_.begin());
            std::copy_n(steps.exponents + (at - 1) * k, k, last_exponents_.begin());
        }
        // What follows an unusual step in a block is wasted, and such steps seldom come alone.
        block_ = std::min(std::ssize(scales_), taken == count ? 2 * block_ : 1);
        if (taken < count || count == 0) {
            take_one(first, steps, at++);
        }
    }
}

template <Real T>
Index FrameDriver<T>::take_block(Time first, const PassSteps<T>& steps, Index at, Index count) {
    const Index k = shape_.columns;
    count = reader_.read(first + at, count, matrices_.data(), scales_.data());
    kernels_.forward(shape_, {count, matrices_.data(), steps.frames + at * shape_.dimension * k,
                              steps.triangles + at * k * k});
    for (Index n = 0; n < count; ++n) {
        for (Index i = 0; i < k; ++i) {
            const T* const column = steps.triangles + ((at + n) * k + i) * k;
            if (!reader_.is_ordinary(column, i, 1, scales_[to_size(n)])) {
                return n;
            }
            steps.diagonals[(at + n) * k + i] = column[i];
            steps.exponents[(at + n) * k + i] = scales_[to_size(n)];
        }
        if (rules_.run == Run::main && cocycle_.source() == nullptr &&
            shape_.needed == shape_.dimension &&
            frame_pass::contains(rules_.window, first + at + n) &&
            reader_.hides_singularity(first + at + n, steps.triangles + (at + n) * k * k, 1)) {
            return n;
        }
    }
    return count;
}

template <Real T>
void FrameDriver<T>::take_one(Time first, const PassSteps<T>& steps, Index at) {
    using namespace frame_pass;
    const Index k = shape_.columns;
    const Index size = shape_.dimension * k;
    const Time n = first + at;
    T* const frame = steps.frames + (at + 1) * size;
    std::copy_n(frame - size, size, frame);
    const Product product = move(n, frame, false, false);
    const bool singular = is_singular(n, frame - size, product);
    if (rules_.run == Run::main && singular && contains(rules_.window, n)) {
        if (cocycle_.source() != nullptr) {
            throw InputError(cocycle_.source()->singularity(n));
        }
        throw InputError("matrix " + std::to_string(n) + " " +
                         irregularity(cocycle_(n).data(), shape_.dimension));
    }
    if (rules_.run == Run::main && !singular && product.lost < shape_.needed &&
        contains(rules_.settled, n)) {
        ask_for_digits<T>(n);
    }
    const auto [least, most] =
        std::minmax_element(product.exponents.begin(), product.exponents.end());
    const bool graded = *most - *least > widest_spread;
    if (graded) {
        grades_[n] = product.exponents;
    }
    for (Index i = 0; i < k; ++i) {
        const int exponent = product.exponents[to_size(i)];
        for (Index j = i; j < k; ++j) {
            T& entry = steps.triangles[(at * k + j) * k + i];
            entry = ldexp(product.triangle(i, j), graded ? 0 : exponent - *most);
            if (!is_in_range(T(1 / (1 + abs(entry))))) {
                ask_for_digits<T>(n);
            }
        }
        if (!singular) {
            last_diagonals_[to_size(i)] = product.triangle(i, i);
            last_exponents_[to_size(i)] = exponent;
        }
    }
    std::copy_n(last_diagonals_.begin(), k, steps.diagonals + at * k);
    std::copy_n(last_exponents_.begin(), k, steps.exponents + at * k);
}

template <Real T>
bool FrameDriver<T>::is_singular(Time n, const T* frame, const Product& product) {
    const Index d = shape_.dimension;
    const Index needed = shape_.needed;
    if (cocycle_.source() == nullptr) {
        return (product.lost < needed || needed == d) &&
               first_irregular(cocycle_(n).data(), d, 1, singular_condition<T>(d)) == 0;
    }
    if (!cocycle_.source()->may_be_singular()) {
        return false;
    }
    if (product.singular ? needed == d || product.faint < needed
                         : block_ == 0 && product.lost < needed) {
        return true;
    }
    // A small entry of R that changes with the last bits of the orbit is a rounded zero.
    const auto is_small = [&](Index i) {
        return !(ldexp(product.triangle(i, i), product.exponents[to_size(i)]) > safe_diagonal<T>());
    };
    std::optional<Product> other;
    for (Index i = 0; i < needed; ++i) {
        if (is_small(i)) {
            if (!other) {
                std::vector<T> copy(frame, frame + d * shape_.columns);
                other = move(n, copy.data(), false, true);
            }
            const T ratio = ldexp(other->triangle(i, i) / product.triangle(i, i),
                                  other->exponents[to_size(i)] - product.exponents[to_size(i)]);
            if (product.lost > i && !(4 * abs(ratio - 1) < 1)) {
                return true;
            }
        }
    }
    return false;
}

template <Real T>
auto FrameDriver<T>::move(Time n, T* frame, bool transposed, bool off_orbit) -> Product {
    const Index d = shape_.dimension;
    const Index k = shape_.columns;
    Product result{identity<T>(k), std::vector<int>(to_size(k), 0), k, k};
    if (cocycle_.source() != nullptr) {
        result.singular = cocycle_.source()->move(
            n, {frame, k, [&] { absorb(n, frame, result); }, transposed, off_orbit});
        return result;
    }
    Matrix<T> a(d, d);
    int scale = 0;
    static_cast<void>(reader_.read(n, 1, a.data(), &scale));
    Matrix<T> q(d, k);
    std::copy_n(frame, d * k, q.data());
    q = transposed ? transposed_product(a, q) : product(a, q);
    std::copy_n(q.data(), d * k, frame);
    std::fill(result.exponents.begin(), result.exponents.end(), scale);
    absorb(n, frame, result);
    return result;
}

/// Makes the frame orthonormal again, and multiplies the product by the triangle that this leaves.
/// A column that is lost gives way to a random one, as it would under a tiny change of the matrix.
template <Real T>
void FrameDriver<T>::absorb(Time n, T* frame, Product& product) {
    const Index d = shape_.dimension;
    const Index k = shape_.columns;
    T size(0);
    for (Index e = 0; e < d * k; ++e) {
        size += abs(frame[e]);
    }
    const int scale = is_moderate(size) ? 0 : rescale_entries(frame, d * k, n);
    size = scale == 0 && size > 0 ? size : T(1);
    RandomStream random(2 * to_size(n) + (rules_.run == Run::probe ? 1 : 0));
    if (rules_.run == Run::probe) {
        const std::array<T, 2> factors{1 - 2 * epsilon<T>(), 1 + 2 * epsilon<T>()};
        std::uint64_t bits = to_size(n);
        for (Index e = 0; e < d * k; ++e) {
            bits = e % 32 == 0 ? scramble(bits) : bits >> 1U;
            frame[e] *= factors[bits & 1U];
        }
    }
    T* const r = factor_.data();
    for (Index j = 0; j < k; ++j) {
        portable::orthonormalise_column<OneLane<T>>(frame, d, k, j, r);
        T* const column = r + j * k;
        if (!(column[j] > 4 * T(d) * epsilon<T>() * size)) {
            product.faint = std::min(product.faint, j);
        }
        if (!is_resolved(column, j, 1)) {
            product.lost = std::min(product.lost, j);
            const std::vector<T> overlaps(column, column + j);
            std::generate_n(frame + j * d, d, [&] { return T(random.bell()); });
            portable::orthonormalise_column<OneLane<T>>(frame, d, k, j, r);
            std::copy(overlaps.begin(), overlaps.end(), column);
            column[j] = epsilon<T>() * epsilon<T>() * size;
        }
    }
    // Row i of the new product needs only the old rows from i on.
    Matrix<T>& whole = product.triangle;
    for (Index i = 0; i < k; ++i) {
        int& exponent = product.exponents[to_size(i)];
        int shift = 0;
        static_cast<void>(frexp(T(r[i * k + i] * whole(i, i)), &shift));
        for (Index l = i; l < k; ++l) {
            const T factor = ldexp(r[l * k + i], product.exponents[to_size(l)] - exponent - shift);
            for (Index j = l; j < k; ++j) {
                whole(i, j) =
                    l == i ? T(factor * whole(i, j)) : T(whole(i, j) + factor * whole(l, j));
            }
        }
        exponent += shift + scale;
    }
}

template <Real T>
void FrameDriver<T>::transposed(Time n, T* frame) {
    const Index d = shape_.dimension;
    const Index k = shape_.columns;
    int scale = 0;
    if (block_ > 0 && reader_.read(n, 1, matrices_.data(), &scale) == 1) {
        for (Index j = 0; j < d; ++j) {
            for (Index i = 0; i < j; ++i) {
                std::swap(matrices_[to_size(j * d + i)], matrices_[to_size(i * d + j)]);
            }
        }
        std::vector<T> frames(frame, frame + d * k);
        frames.resize(to_size(2 * d * k));
        kernels_.forward(shape_, {1, matrices_.data(), frames.data(), factor_.data()});
        Index resolved = 0;
        while (resolved < k && is_resolved(&factor_[to_size(resolved * k)], resolved, 1)) {
            ++resolved;
        }
        if (resolved == k) {
            std::copy_n(&frames[to_size(d * k)], d * k, frame);
            return;
        }
    }
    static_cast<void>(move(n, frame, true, false));
}

template <Real T>
void pass_backward(const PassShape& shape, const BackwardSteps<T>& steps, Time first,
                   const Grades& grades) {
    const auto kernels = single_pass_kernels<T>(shape);
    const Index k = shape.columns;
    const auto part = [&](Index from, Index to) {
        const auto at = [from](auto* table, Index entries) {
            return table == nullptr ? table : table + from * entries;
        };
        return BackwardSteps<T>{to - from,
                                at(steps.frames, shape.dimension * k),
                                at(steps.triangles, k * k),
                                steps.coordinates,
                                at(steps.bases, shape.dimension * shape.kept()),
                                at(steps.transitions, shape.transition_entries())};
    };
    Index end = steps.count;
    for (auto graded = std::make_reverse_iterator(grades.lower_bound(first + end));
         graded != grades.rend() && graded->first >= first; ++graded) {
        const Index at = graded->first - first;
        kernels.backward(shape, part(at + 1, end));
        frame_pass::graded_step(shape, kernels, part(at, at + 1), graded->first, graded->second);
        end = at;
    }
    kernels.backward(shape, part(0, end));
}

template <Real T>
Matrix<T> starting_frame(const Cocycle<T>& cocycle, const PassShape& shape, TimeRange lead_in,
                         Run run) {
    Matrix<T> frame = generic_frame<T>(shape, run);
    FrameDriver<T> driver(cocycle, shape, {});
    for (Time n = lead_in.end - 1; run == Run::main && n >= lead_in.begin; --n) {
        driver.transposed(n, frame.data());
    }
    return frame;
}

}  // namespace angspec::detail
