#pragma once

// One forward and one backward pass over a window and its buffers, kept in memory.

#include "angspec/dichotomy/bundle_tables.hpp"
#include "angspec/dichotomy/frame_pass.hpp"
#include "angspec/dichotomy/grouping.hpp"
#include "angspec/scalar/large_table.hpp"

namespace angspec::detail {

template <Real T>
struct ForwardPass {
    /// Q_n and R_n from the start of the window to the end of the data, one to a column.
    Matrix<T> frames;
    Matrix<T> triangles;
    RunningProducts<T> growth;
    Grades grades = {};
};

/// The numbers in the frames, triangles and bundles of the main run and the probe.
[[nodiscard]] inline double stored_entries(const PassShape& shape, const Window& window) {
    const Index k = shape.columns;
    return static_cast<double>(window.buffer_before + window.steps + window.buffer_after) *
           static_cast<double>(2 * k * (2 * shape.dimension + k + 3));
}

/// The steps that choose the starting frame. Where the buffer is short, that choice shows in the
/// bundles, so it is made from a long stretch, unless so many columns make that dear.
[[nodiscard]] inline TimeRange lead_in(const Window& window, Index columns) {
    const Time begin = window.first - window.buffer_before;
    const Index length = window.buffer_before > 0 && columns >= 16
                             ? std::min<Index>(50, 1 + window.buffer_before / 8)
                         : window.buffer_before < 500 ? 2000
                                                      : 50;
    return {begin, std::min(begin + length, window.last() + window.buffer_after)};
}

/// With `exact`, the pass starts from its first columns.
template <Real T>
[[nodiscard]] ForwardPass<T> forward_pass(const Cocycle<T>& cocycle, const PassShape& shape,
                                          const Window& window, Run run, const Handicap& handicap,
                                          const Progress& progress, const Matrix<T>& exact = {}) {
    const Index d = shape.dimension;
    const Index k = shape.columns;
    const Time begin = window.first - window.buffer_before;
    const Time end = window.last() + window.buffer_after;
    const Index block = std::clamp<Index>(16384 / (d * k), 1, 128);
    require_table_fits(stored_entries(shape, window), sizeof(T), "the bundles");
    // Blocks in the buffer before the window pass through the first columns and are overwritten.
    const Index stored = std::max(end - window.first, block);
    ForwardPass<T> pass{.frames = large_table<T>(d * k, stored + 1),
                        .triangles = large_table<T>(k * k, stored),
                        .growth = {.begin = begin, .products = {}}};
    const Matrix<T> start =
        exact.size() > 0 ? exact : starting_frame(cocycle, shape, lead_in(window, k), run);
    std::copy_n(start.data(), d * k, pass.frames.data());
    pass.growth.products.resize(to_size(k));
    for (std::vector<Scaled<T>>& products : pass.growth.products) {
        products.reserve(to_size(end - begin + 1));
        products.emplace_back();
    }

    FrameDriver<T> driver(
        cocycle, shape,
        {.run = run, .handicap = handicap, .window = {window.first, window.last()}});
    std::vector<T> diagonals(to_size(k * block));
    std::vector<int> exponents(diagonals.size());
    for (Time time = begin; time < end;) {
        const bool before = time < window.first;
        const Index count = std::min(block, (before ? window.first : end) - time);
        const Index at = before ? 0 : time - window.first;
        driver.forward(time, {count, &pass.frames(0, at), &pass.triangles(0, at), diagonals.data(),
                              exponents.data()});
        for (Index i = 0; i < k; ++i) {
            std::vector<Scaled<T>>& products = pass.growth.products[to_size(i)];
            for (std::size_t e = to_size(i); e < to_size(count * k); e += to_size(k)) {
                products.emplace_back(products.back()).multiply(diagonals[e], exponents[e]);
            }
        }
        if (before) {
            std::copy_n(&pass.frames(0, count), d * k, pass.frames.data());
        }
        time += count;
        if (run == Run::main) {
            notify(progress, "following the bundles",
                   static_cast<double>(time - begin) / static_cast<double>(end - begin));
        }
    }
    pass.grades = std::move(driver.grades());
    return pass;
}

/// See Handicap::tilt. It is sampled near the start of the window.
template <Real T>
[[nodiscard]] double bundle_tilt(const ForwardPass<T>& pass, const PassShape& shape,
                                 const Window& window) {
    const Index steps = std::min<Index>(window.steps + window.buffer_after, 600);
    const Index stride = (steps + 3) / 4;
    Matrix<T> coordinates = identity<T>(shape.kept());
    double least = 1;
    for (Index end = steps; end > 0; end -= stride) {
        const Index at = std::max<Index>(0, end - stride);
        pass_backward<T>(
            shape,
            {end - at, nullptr, &pass.triangles(0, at), coordinates.data(), nullptr, nullptr},
            window.first + at, pass.grades);
        for (Index j = 0; j < shape.kept(); ++j) {
            least = std::min(least, to_double(coordinates(j, j)));
        }
    }
    return 2 / std::max(least, 1e-12);
}

/// The probe loses the steps in which errors shrink by the tilt, but keeps those of rate_range.
[[nodiscard]] inline Handicap handicap_of(double tilt, std::optional<double> gap,
                                          const Window& window) {
    const auto most = static_cast<double>(window.buffer_before) / 5;
    const double lost = gap ? std::min(most, std::ceil(std::log(tilt) / *gap)) : 0;
    return {tilt, window.first - window.buffer_before + static_cast<Index>(lost)};
}

template <Real T>
[[nodiscard]] BundleSeries<T> backward_pass(const ForwardPass<T>& pass, const PassShape& shape,
                                            const Window& window, Matrix<T> coordinates) {
    const Index d = shape.dimension;
    const Index entries = d * shape.kept();
    const Index steps = window.steps;
    BundleSeries<T> series{.shape = shape,
                           .bases = large_table<T>(padded_rows(steps), entries),
                           .transitions = Matrix<T>(shape.transition_entries(), steps)};
    pass_backward<T>(
        shape,
        {window.buffer_after, nullptr, pass.triangles.data() + steps * pass.triangles.rows(),
         coordinates.data(), nullptr, nullptr},
        window.last(), pass.grades);

    Matrix<T> last_frame(d, shape.kept());
    std::copy_n(&pass.frames(0, steps), entries, last_frame.data());
    const Matrix<T> last = product(last_frame, coordinates);
    for (Index e = 0; e < entries; ++e) {
        std::fill(&series.bases(steps, e), &series.bases(0, e) + series.bases.rows(), last(e));
    }
    const Index block = std::max(block_steps(d), 2 * max_lanes);
    Matrix<T> bases(entries, block);
    for (Index end = steps; end > 0; end -= block) {
        const Index at = std::max<Index>(0, end - block);
        pass_backward<T>(shape,
                         {end - at, &pass.frames(0, at), &pass.triangles(0, at), coordinates.data(),
                          bases.data(), &series.transitions(0, at)},
                         window.first + at, pass.grades);
        for (Index e = 0; e < entries; ++e) {
            for (Index n = at; n < end; ++n) {
                series.bases(n, e) = bases(e, n - at);
            }
        }
    }
    return series;
}

/// The distances between the bundles of two runs: what the probe's basis vectors have outside the
/// main run's bundle, in the 1-norm, which bounds the sine of the angle between them.
template <Real T>
[[nodiscard]] BundleErrors bundle_errors(const BundleSeries<T>& main, const BundleSeries<T>& probe,
                                         Index steps) {
    const Index d = main.shape.dimension;
    constexpr Index block = 256;
    BundleErrors errors;
    Matrix<T> outside(block, d);
    Vector<T> overlap(block);
    Index offset = 0;
    for (const Index size : main.shape.bundles) {
        std::vector<double> distances(to_size(steps + 1), 0.0);
        for (Index at = 0; size < d && at <= steps; at += block) {
            const Index count = std::min(block, steps + 1 - at);
            for (Index j = offset; j < offset + size; ++j) {
                for (Index i = 0; i < d; ++i) {
                    std::copy_n(&probe.bases(at, j * d + i), count, &outside(0, i));
                }
                for (Index l = offset; l < offset + size; ++l) {
                    std::fill_n(overlap.data(), count, T(0));
                    for (Index i = 0; i < d; ++i) {
                        for (Index n = 0; n < count; ++n) {
                            add_product<1>(overlap(n), main.bases(at + n, l * d + i),
                                           outside(n, i));
                        }
                    }
                    for (Index i = 0; i < d; ++i) {
                        for (Index n = 0; n < count; ++n) {
                            add_product<-1>(outside(n, i), overlap(n),
                                            main.bases(at + n, l * d + i));
                        }
                    }
                }
                for (Index i = 0; i < d; ++i) {
                    for (Index n = 0; n < count; ++n) {
                        distances[to_size(at + n)] += std::abs(to_double(outside(n, i)));
                    }
                }
            }
        }
        double sum = 0;
        for (const double distance : distances) {
            sum += distance;
        }
        errors.mean.push_back(sum / static_cast<double>(steps + 1) + to_double(epsilon<T>()));
        errors.start = std::max(errors.start, distances.front());
        errors.middle = std::max(errors.middle, distances[to_size(steps / 2)]);
        errors.end = std::max(errors.end, distances.back());
        offset += size;
    }
    return errors;
}

}  // namespace angspec::detail
