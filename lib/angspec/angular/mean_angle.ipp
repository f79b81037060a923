#pragma once

#include "angspec/angular/mean_angle.hpp"
#include "angspec/angular/plane/family.hpp"
#include "angspec/angular/series/motion.hpp"
#include "angspec/angular/spectrum_rules.hpp"
#include "angspec/dichotomy/frame_pass.hpp"

namespace angspec {

template <Real T>
std::vector<T> step_angles(const Cocycle<T>& cocycle, const Subspace<T>& v, Time first,
                           Index steps) {
    using namespace detail;
    const Index d = cocycle.dimension();
    const Index s = v.dimension();
    if (v.ambient_dimension() != d || s < 1) {
        throw DimensionMismatch("the subspace must lie in R^" + std::to_string(d) +
                                " and must not be trivial");
    }
    if (steps < 1 || steps > max_steps) {
        throw InputError("the number of steps must lie between 1 and " + std::to_string(max_steps));
    }
    require_table_fits(static_cast<double>(steps), sizeof(T), "the angles");
    const PassShape shape{.dimension = d, .columns = s, .bundles = {}};
    FrameDriver<T> driver(cocycle, shape, {});
    const Index block = block_steps(d);
    Matrix<T> frames(d * s, block + 1);
    Matrix<T> triangles(s * s, block);
    Matrix<T> series = Matrix<T>::Zero(padded_rows(block), d * s);
    std::vector<int> exponents(to_size(s * block));
    std::vector<T> diagonals(exponents.size());
    std::vector<VectorSeries<T>> vectors;
    for (Index j = 0; j < s; ++j) {
        vectors.push_back({&series(0, j * d), series.rows()});
    }
    std::copy_n(v.basis().data(), d * s, frames.data());
    std::vector<T> angles(to_size(steps + max_lanes));
    for (Index done = 0; done < steps; done += block) {
        const Index count = std::min(block, steps - done);
        driver.forward(first + done, {count, frames.data(), triangles.data(), diagonals.data(),
                                      exponents.data()});
        for (Index n = 0; n <= count; ++n) {
            for (Index e = 0; e < d * s; ++e) {
                series(n, e) = frames(e, n);
            }
        }
        span_angles(SpanSeries<T>{d, vectors}, count, angles.data() + done);
        std::copy_n(&frames(0, count), d * s, frames.data());
    }
    angles.resize(to_size(steps));
    return angles;
}

template <Real T>
std::vector<T> step_angles(const Splitting<T>& splitting, const AnchoredSpace<T>& space) {
    // This refuses a wrong time, a wrong size and dependent columns.
    if (subspace_of(splitting, space).dimension() < 1) {
        throw DimensionMismatch("the subspace must not be trivial");
    }
    const Window& window = splitting.window();
    const Vector<T> angles = detail::moved_angles(splitting.tables().main, window.steps,
                                                  space.time - window.first, space.coordinates);
    return {angles.data(), angles.data() + window.steps};
}

template <Real T>
T mean_angle(const Cocycle<T>& cocycle, const Subspace<T>& v, Time first, Index steps) {
    return detail::series_sum(step_angles(cocycle, v, first, steps).data(), steps) / T(steps);
}

template <Real T>
T mean_angle(const Splitting<T>& splitting, const AnchoredSpace<T>& space) {
    const Index steps = splitting.window().steps;
    return detail::series_sum(step_angles(splitting, space).data(), steps) / T(steps);
}

template <Real T>
std::vector<T> prefix_means(const std::vector<T>& angles) {
    std::vector<T> means;
    means.reserve(angles.size());
    detail::CompensatedSum<T> sum;
    for (const T& angle : angles) {
        sum.add(angle);
        means.push_back(sum.value() / T(means.size() + 1));
    }
    return means;
}

template <Real T>
SubspaceMeans<T> follow_subspace(const Splitting<T>& splitting, const Subspace<T>& v) {
    const detail::BundleTables<T>& tables = splitting.tables();
    const Window& window = splitting.window();
    const Index d = splitting.dimension();
    const AnchoredSpace<T> space = anchor(splitting, v, window.first);
    SubspaceMeans<T> result{trace_projection(splitting, v, window.first), {}, {}, {}, {}};
    // The probe places V anew, with the same zeros: a small fast part is as uncertain as the
    // bundles.
    const Matrix<T> dual = inverse(tables.probe.vectors_at(0, 0, d));
    Matrix<T> in_probe = product(dual, tables.main.vectors_at(0, 0, d), space.coordinates);
    // Both runs would share the rounding of V itself.
    detail::RandomStream random(4);
    for (Index i = 0; i < d; ++i) {
        const T noise = T(d) * epsilon<T>() * max_norm<T>(dual.row(i));
        for (Index j = 0; j < in_probe.cols(); ++j) {
            in_probe(i, j) += random.below(2) == 0 ? noise : T(-noise);
        }
    }
    const auto follow = [&](const AnchoredSpace<T>& start, std::vector<T>& means,
                            std::vector<double>& errors) {
        Matrix<T> coordinates = in_probe;
        for (Index j = 0; j < coordinates.cols(); ++j) {
            for (Index k = 0; k < splitting.bundle_count(); ++k) {
                const Index offset = tables.main.offset(k);
                const Index size = tables.main.offset(k + 1) - offset;
                const T* const part = &start.coordinates(offset, j);
                if (std::count(part, part + size, T(0)) == size) {
                    std::fill_n(&coordinates(offset, j), size, T(0));
                }
            }
        }
        const std::vector<T> angles = step_angles(splitting, start);
        const Vector<T> probed = detail::moved_angles(tables.probe, window.steps, 0, coordinates);
        means = prefix_means(angles);
        double sum = 0;
        for (Index n = 0; n < window.steps; ++n) {
            sum += std::abs(to_double<T>(probed(n) - angles[to_size(n)]));
            errors.push_back(
                detail::angle_error(sum / static_cast<double>(n + 1), d, to_double(epsilon<T>())) +
                splitting.growth().matrix_error);
        }
    };
    follow(space, result.means, result.errors);
    follow(result.trace.space, result.trace_means, result.trace_errors);
    return result;
}

template <Real T>
std::vector<T> line_profile(const Splitting<T>& splitting, const TraceType& type, Time time,
                            const std::vector<T>& directions) {
    const detail::BundleSeries<T>& series = splitting.tables().main;
    const auto choice = type.size() == series.shape.bundles.size()
                            ? detail::free_line(series.shape.bundles, type)
                            : std::nullopt;
    if (!choice) {
        throw InputError("a profile needs a trace type with one free line in a plane");
    }
    static_cast<void>(splitting.bundle(0, time));
    const Index steps = splitting.window().steps;
    std::vector<T> means;
    if constexpr (std::same_as<T, double>) {
        const detail::PlaneFamily family(series, steps, *choice);
        for (const T& direction : directions) {
            const Vector<T> angles = family.angles(family.from_bundle(
                time - splitting.window().first, cos(direction), sin(direction)));
            means.push_back(detail::series_sum(angles.data(), steps) / T(steps));
        }
    } else {
        for (const T& direction : directions) {
            const Matrix<T> line = choice->template coordinates<T>(series.shape.kept(),
                                                                   cos(direction), sin(direction));
            means.push_back(mean_angle(splitting, AnchoredSpace<T>{time, line}));
        }
    }
    return means;
}

}  // namespace angspec
