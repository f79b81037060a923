#include "angspec/angular/plane/family.hpp"

#include "angspec/angular/series/angle_series.hpp"

namespace angspec::detail {
namespace plane_motion {

/// Keeps a vector within the range of double, and its entries out of the slow subnormal numbers.
inline void keep_in_range(double& x, double& y) {
    const double size = std::abs(x) + std::abs(y);
    if (size > 0x1p100 || size < 0x1p-100) [[unlikely]] {
        const double factor = std::ldexp(1.0, -std::ilogb(size));
        x *= factor;
        y *= factor;
    }
}

inline double flushed(double value) { return std::abs(value) < 0x1p-500 ? 0 : value; }

/// Where an arc is as narrow as rounding, its skew is noise.
inline double skew_at(Offsets offsets, Index n) {
    return offsets.reach[n] < 16 * epsilon<double>() ? 0 : offsets.skew[n];
}

}  // namespace plane_motion

std::optional<PlaneChoice> free_line(const std::vector<Index>& bundles, const TraceType& type) {
    PlaneChoice choice;
    Index planes = 0;
    Index offset = 0;
    Index entry = 0;
    for (std::size_t k = 0; k < bundles.size(); ++k) {
        if (type[k] == bundles[k]) {
            for (Index j = 0; j < type[k]; ++j) {
                choice.fixed.push_back(offset + j);
            }
        } else if (type[k] > 0) {
            planes += bundles[k] == 2 ? 1 : 2;
            choice.first_vector = offset;
            choice.first_entry = entry;
        }
        offset += bundles[k];
        entry += bundles[k] * bundles[k];
    }
    return planes == 1 ? std::optional(choice) : std::nullopt;
}

PlaneFamily::PlaneFamily(const BundleSeries<double>& series, Index steps, const PlaneChoice& choice)
    : steps_(steps),
      dimension_(series.shape.dimension),
      fixed_count_(std::ssize(choice.fixed)),
      bases_(padded_rows(steps), (fixed_count_ + 2) * dimension_),
      charts_(3, steps + 1),
      moves_(steps, 2) {
    set_bases(series, choice);
    for (Index n = 0; n < steps; ++n) {
        // chart_{n+1} [1, shear; 0, squeeze] chart_n^{-1}, over its first entry.
        const auto [shear, squeeze] = choice.step(series, n);
        const double* const now = &charts_(0, n);
        const double* const next = &charts_(0, n + 1);
        const double factor = now[0] / (now[2] * next[0]);
        moves_(n, 0) = (next[0] * (shear - now[1] / now[0]) + next[1] * squeeze) * factor;
        moves_(n, 1) = next[2] * squeeze * factor;
    }
    if (fixed_count_ == 0 || fixed_count_ == dimension_ - 2) {
        set_form();
        bases_.resize(0, 0);
    }
}

PlaneFamily::PlaneFamily(Matrix<double> bases, Index dimension, Index steps, Tracer tracer)
    : steps_(steps),
      dimension_(dimension),
      fixed_count_(bases.cols() / dimension - 2),
      bases_(std::move(bases)),
      tracer_(std::move(tracer)) {}

void PlaneFamily::set_bases(const BundleSeries<double>& series, const PlaneChoice& choice) {
    const Index d = dimension_;
    const Index count = fixed_count_ + 2;
    std::vector<Index> vectors = choice.fixed;
    vectors.insert(vectors.end(), {choice.first_vector, choice.first_vector + 1});
    Matrix<double> basis(d, count);
    Matrix<double> r(count, count);
    for (Index n = 0; n < bases_.rows(); ++n) {
        if (n <= steps_) {
            for (Index j = 0; j < count; ++j) {
                for (Index i = 0; i < d; ++i) {
                    basis(i, j) = series.bases(n, vectors[to_size(j)] * d + i);
                }
            }
            portable::orthonormalise<OneLane<double>>(basis.data(), d, count, r.data());
            charts_(0, n) = r(count - 2, count - 2);
            charts_(1, n) = r(count - 2, count - 1);
            charts_(2, n) = r(count - 1, count - 1);
        }
        for (Index e = 0; e < basis.size(); ++e) {
            bases_(n, e) = basis(e);
        }
    }
}

void PlaneFamily::set_form() {
    using One = OneLane<double>;
    const Index d = dimension_;
    const bool normals = fixed_count_ > 0;
    // A hyperplane turns as its normal does, which is the line turned by a right angle.
    const auto entry = [&](Index n, Index j, Index i) {
        const Index column = (fixed_count_ + (normals ? 1 - j : j)) * d + i;
        return normals && j == 1 ? -bases_(n, column) : bases_(n, column);
    };
    form_.setZero(padded_rows(steps_), form_columns);
    Matrix<double> plane(d, 2);
    Matrix<double> image(d, 2);
    for (Index n = 0; n < steps_; ++n) {
        const double shear = moves_(n, 0);
        const double squeeze = moves_(n, 1);
        const double scale = 1 / (1 + std::abs(shear) + squeeze);
        for (Index i = 0; i < d; ++i) {
            plane(i, 0) = entry(n, 0, i);
            plane(i, 1) = entry(n, 1, i);
            image(i, 0) = scale * entry(n + 1, 0, i);
            image(i, 1) = scale * (shear * entry(n + 1, 0, i) + squeeze * entry(n + 1, 1, i));
        }
        for (Index j = 0; j < 2; ++j) {
            for (Index i = 0; i < 2; ++i) {
                const double overlap = portable::dot<One>(&plane(0, i), &image(0, j), d);
                portable::subtract_multiple<One>(&image(0, j), overlap, &plane(0, i), d);
                form_(n, k11 + 2 * i + j) = overlap;
            }
        }
        const double first = portable::dot<One>(&image(0, 0), &image(0, 0), d);
        const double second = portable::dot<One>(&image(0, 1), &image(0, 1), d);
        const double part =
            first > 0 ? portable::dot<One>(&image(0, 0), &image(0, 1), d) / first : 0;
        portable::subtract_multiple<One>(&image(0, 1), part, &image(0, 0), d);
        form_(n, z11) = std::sqrt(first);
        form_(n, z12) = part * form_(n, z11);
        form_(n, z22) = std::sqrt(portable::dot<One>(&image(0, 1), &image(0, 1), d));
        // A multiple of a rotation turns all lines alike; only the rest of K tells them apart.
        const double stretch = form_(n, k11) - form_(n, k22);
        const double skew = form_(n, k12) + form_(n, k21);
        const double uneven = stretch * stretch + skew * skew;
        form_(n, speed) = std::sqrt(uneven + first + second);
        form_(n, bend) = std::sqrt(4 * uneven + first + second);
    }
}

Line PlaneFamily::from_bundle(Index time, double x, double y) const {
    const double u = charts_(0, time) * x + charts_(1, time) * y;
    const double v = charts_(2, time) * y;
    const double length = std::hypot(u, v);
    return {time, u / length, v / length};
}

std::pair<double, double> PlaneFamily::to_bundle(const Line& line) const {
    const double y = line.y / charts_(2, line.time);
    const double x = (line.x - charts_(1, line.time) * y) / charts_(0, line.time);
    const double length = std::hypot(x, y);
    return {x / length, y / length};
}

void PlaneFamily::trace(const Line& line, Index begin, Index end, Path out) const {
    using namespace plane_motion;
    if (tracer_) {
        tracer_(line, begin, end, out);
    } else {
        const double* const shear = &moves_(0, 0) + begin;
        const double* const squeeze = &moves_(0, 1) + begin;
        const Index own = line.time - begin;
        double x = out.x[own] = line.x;
        double y = out.y[own] = line.y;
        for (Index n = own; n < end - begin; ++n) {
            x += shear[n] * y;
            y *= squeeze[n];
            keep_in_range(x, y);
            out.x[n + 1] = x;
            out.y[n + 1] = y;
            if (n % 16 == 0) {
                y = flushed(y);
            }
        }
        x = line.x;
        y = line.y;
        for (Index n = own - 1; n >= 0; --n) {
            x = squeeze[n] * x - shear[n] * y;
            keep_in_range(x, y);
            out.x[n] = x;
            out.y[n] = y;
            if (n % 16 == 0) {
                x = flushed(x);
                y = flushed(y);
            }
        }
    }
    const Index count = end - begin + 1;
    std::fill_n(out.x + count, max_lanes, 1.0);
    std::fill_n(out.y + count, max_lanes, 0.0);
    plane_kernels().normalise(out, count);
}

void PlaneFamily::angles(Path path, Index begin, Index count, double* out) const {
    if (has_form()) {
        plane_kernels().line_angles(form_from(begin), path, count, out);
        return;
    }
    std::vector<VectorSeries<double>> vectors;
    for (Index j = 0; j < fixed_count_ + 2; ++j) {
        vectors.push_back({&bases_(begin, j * dimension_), bases_.rows()});
    }
    Matrix<double> free = Matrix<double>::Zero(padded_rows(count), dimension_);
    combine(SpanSeries<double>{dimension_, std::span(vectors).last(2)}, {path.x, path.y - path.x},
            count + 1, free.data(), free.rows());
    vectors.pop_back();
    vectors.back() = {free.data(), free.rows()};
    span_angles(SpanSeries<double>{dimension_, vectors}, count, out);
}

void PlaneFamily::bounds(Path from, Path middle, Path to, Index begin, Index count, StepBounds out,
                         ArcScratch scratch, const PlaneKernels& kernels) const {
    const Offsets offsets = scratch.offsets;
    for (double* const series : {offsets.rate, offsets.skew, offsets.reach}) {
        std::fill_n(series + count + 1, max_lanes, 0.0);
    }
    kernels.offsets(from, middle, to, count + 1, offsets);
    if (has_form()) {
        kernels.line_bounds(form_from(begin), middle, offsets, count, out);
        return;
    }
    angles(from, begin, count, scratch.from_angles);
    angles(middle, begin, count, out.middle);
    angles(to, begin, count, scratch.to_angles);
    kernels.span_bounds(scratch.from_angles, scratch.to_angles, offsets, count, out);
}

bool PlaneFamily::has_quadratics(Offsets offsets, Index count) const {
    if (!has_form() || count > std::numeric_limits<std::int32_t>::max()) {
        return false;
    }
    for (Index n = 0; n <= count; ++n) {
        // Towards an end the quadratics shrink like (1 - |skew|)^2, and their rounding does not.
        if (!(offsets.reach[n] < capped_reach &&
              std::abs(plane_motion::skew_at(offsets, n)) <= 0.9)) {
            return false;
        }
    }
    return true;
}

void PlaneFamily::quadratics(Path middle, Offsets offsets, Index begin,
                             std::span<StepQuadratics> out) const {
    using Pair = std::array<double, 2>;
    using Quadruple = std::array<double, 4>;
    // For the image y of u: its parts along u and across it, and the complex product of u and the
    // part outside the plane, whose length is the product of theirs.
    const auto pairing = [](const Pair& u, const Quadruple& y) {
        return Quadruple{u[0] * y[0] + u[1] * y[1], u[0] * y[1] - u[1] * y[0],
                         u[0] * y[2] - u[1] * y[3], u[0] * y[3] + u[1] * y[2]};
    };
    for (Index n = 0; n < std::ssize(out); ++n) {
        const auto entry = [&](FormColumn column) { return form_(begin + n, column); };
        const auto image = [&](const Pair& v) {
            return Quadruple{entry(k11) * v[0] + entry(k12) * v[1],
                             entry(k21) * v[0] + entry(k22) * v[1],
                             entry(z11) * v[0] + entry(z12) * v[1], entry(z22) * v[1]};
        };
        const double skew = plane_motion::skew_at(offsets, n);
        const Pair a{middle.x[n], middle.y[n]};
        const Pair b{skew * a[0] - offsets.rate[n] * a[1], skew * a[1] + offsets.rate[n] * a[0]};
        const Quadruple of_a = image(a);
        const Quadruple of_b = image(b);
        const std::array terms{pairing(a, of_a), pairing(a, of_b), pairing(b, of_a),
                               pairing(b, of_b)};
        StepQuadratics& step = out[to_size(n)];
        for (std::size_t i = 0; i < 4; ++i) {
            step[i] = terms[0][i];
            step[4 + i] = terms[1][i] + terms[2][i];
            step[8 + i] = terms[3][i];
        }
    }
}

Vector<double> PlaneFamily::angles(const Line& line) const {
    Matrix<double> work(padded_rows(steps_), 2);
    const Path path{&work(0, 0), &work(0, 1)};
    Vector<double> result(work.rows());
    trace(line, 0, steps_, path);
    angles(path, 0, steps_, result.data());
    return result;
}

}  // namespace angspec::detail
