#include "angspec/angular/search/chain.hpp"

#include "angspec/dichotomy/bundle_tables.hpp"
#include "angspec/scalar/linear_algebra.hpp"
#include "angspec/scalar/parallel.hpp"

namespace angspec::detail {
namespace chains {

using Dense = Matrix<double>;

Dense flipped(const Dense& a) { return a.transpose(); }

/// b r^-1 for a triangular r. A zero pivot leaves entries that are not finite.
Dense over(Dense b, const Dense& r) {
    for (Index j = 0; j < b.cols(); ++j) {
        for (Index k = 0; k < j; ++k) {
            b.col(j) -= r(k, j) * b.col(k);
        }
        b.col(j) /= r(j, j);
    }
    return b;
}

/// The complement of a frame's span, and then the vectors that are dual to those of its parts.
Dense dual_frame(const Dense& frame, Index fixed) {
    const Index size = frame.cols();
    const Index rest = frame.rows() - size;
    const QrFactors<double> factors = qr(frame);
    const Dense duals =
        product<double>(factors.q.leftCols(size), flipped(over(identity<double>(size), factors.r)));
    Dense result(frame.rows(), rest + size - fixed);
    result << factors.q.rightCols(rest), duals.rightCols(size - fixed);
    return result;
}

/// One part in one step. The step takes q x to image x, and q is orthonormal.
struct Move {
    Dense q;
    Dense image;
    /// The range of x . (q^T image) x over unit vectors, and of |image x|.
    std::array<double, 2> along{};
    std::array<double, 2> length{};

    Move(const Dense& before, const Dense& after) {
        QrFactors<double> factors = thin_qr(before);
        q = std::move(factors.q);
        image = over(after, factors.r);
        image /= image.norm();
        if (!image.allFinite()) {
            return;
        }
        // The shift makes the eigenvalues positive, and so singular values.
        const Dense overlap = transposed_product(q, image);
        const Index last = q.cols() - 1;
        const Vector<double> shifted =
            singular_values<double>((overlap + flipped(overlap)) / 2 + identity<double>(q.cols()));
        const Vector<double> lengths = singular_values(image);
        along = {shifted(last) - 1, shifted(0) - 1};
        length = {lengths(last), lengths(0)};
    }

    /// A multiple of the image that lies near q: for an isometry the nearest, with the cosine of
    /// the largest angle as the factor.
    [[nodiscard]] Dense nearest() const {
        return image * (std::clamp(0.0, along[0], along[1]) / (length[0] * length[1]));
    }

    /// No line turns by an angle of a smaller sine.
    [[nodiscard]] double least_sine() const {
        const double cosine = (std::max(-along[0], along[1]) + 16 * epsilon<double>()) / length[0];
        return cosine < 1 ? std::sqrt((1 - cosine) * (1 + cosine)) : 0;
    }
};

/// Upper bound: let L map each part into the multiple `nearest` of its image, and the fixed part to
/// its projection onto the next. L takes a subspace V into its successor, so the sine of the angle
/// is at most the norm of L - I on the sum of the parts.
///
/// Lower bound: let a unit vector x of one part lie at the distance sine from that part's share of
/// the successor, and let the other parts' images overlap this one and its image by at most delta
/// <= 1/3. Projecting them out of x - (a + other), where |a| < 2, leaves at least sine - 3 delta.
std::array<double, 2> step_range(const Chain& chain, const std::array<Dense, 2>& frames) {
    const Dense& after = frames[1];
    const Index size = after.cols();
    std::vector<FreePart> parts = chain.parts;
    if (chain.fixed > 0) {
        parts.insert(parts.begin(), {chain.fixed, chain.fixed});
    }
    Dense from(after.rows(), size);
    Dense to(after.rows(), size);
    double least = 0;
    Index first = 0;
    for (const FreePart& part : parts) {
        const Move move(frames[0].middleCols(first, part.size), after.middleCols(first, part.size));
        if (!(move.length[0] > 0)) {
            return {0, pi<double>() / 2};
        }
        const Dense next = thin_qr(move.image).q;
        const bool whole = part.taken == part.size;
        const Dense image =
            whole ? product(next, transposed_product(next, move.q)) : move.nearest();
        from.middleCols(first, part.size) = move.q;
        to.middleCols(first, part.size) = image;
        double sine = whole             ? spectral_norm<double>(image - move.q)
                      : part.taken == 1 ? move.least_sine()
                                        : 0;
        if (sine > least && part.size < size) {
            Dense others(after.rows(), size - part.size);
            others << after.leftCols(first), after.rightCols(size - first - part.size);
            others = thin_qr(others).q;
            sine -= 3 * std::max(transposed_product(others, move.q).norm(),
                                 transposed_product(others, next).norm());
        }
        least = std::max(least, sine);
        first += part.size;
    }
    const Dense change = over(to - from, thin_qr(from).r);
    const double greatest = change.allFinite() ? spectral_norm(change) : 1;
    return {std::asin(std::min(least, 1.0)), std::asin(std::min(greatest, 1.0))};
}

}  // namespace chains

Index Chain::freedom() const {
    Index sum = 0;
    for (const FreePart& part : parts) {
        sum += part.taken * (part.size - part.taken);
    }
    return sum;
}

bool Chain::has_normals() const {
    return std::ranges::all_of(parts, [](FreePart part) { return part.taken + 1 == part.size; }) &&
           std::ranges::any_of(parts, [](FreePart part) { return part.taken > 1; });
}

Chain complements(const Chain& chain, Index dimension) {
    Chain dual = chain;
    dual.fixed = dimension - chain.fixed;
    for (FreePart& part : dual.parts) {
        dual.fixed -= part.size;
        part.taken = part.size - part.taken;
    }
    dual.frames = [frames = chain.frames, fixed = chain.fixed](const auto& visit) {
        frames([&](Index row, const Matrix<double>& frame) {
            return visit(row, chains::dual_frame(frame, fixed));
        });
    };
    dual.step = [step = chain.step, fixed = chain.fixed](Index k) {
        const std::array<Matrix<double>, 2> frames = step(k);
        return std::array{chains::dual_frame(frames[0], fixed),
                          chains::dual_frame(frames[1], fixed)};
    };
    if (chain.finer) {
        dual.finer = [finer = chain.finer, dimension] { return complements(finer(), dimension); };
    }
    return dual;
}

std::array<double, 2> stepwise_bounds(const Chain& chain, const Statistic& statistic) {
    const Index count = chain.steps / chain.shift;
    Matrix<double> ranges = Matrix<double>::Zero(padded_rows(count), 2);
    parallel_for(count, [&](Index k) {
        const std::array<double, 2> range = chains::step_range(chain, chain.step(k));
        ranges(k, 0) = range[0];
        ranges(k, 1) = range[1];
    });
    return {extreme_mean(statistic, End::lower, &ranges(0, 0), count).value,
            extreme_mean(statistic, End::upper, &ranges(0, 1), count).value};
}

}  // namespace angspec::detail
