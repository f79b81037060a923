// Each bound against dense sampling, point by point, on random steps of every sort. The same cases
// run again without each term in turn, and must then fail: a term that the library loses turns this
// red.

#include "angspec/angular/plane/family.hpp"
#include "angspec/angular/search/cells.hpp"
#include "angspec/angular/search/window.hpp"
#include "angspec/angular/series/motion.hpp"
#include "angspec/geometry/angles.hpp"
#include "angspec/scalar/linear_algebra.hpp"
#include "property_tests/support/property.hpp"
#include "property_tests/support/simd_targets.hpp"

namespace angspec::detail::bounds_test {

using namespace portable;
using Dense = Matrix<double>;

struct Scalars : OneLane<double> {
    static double least(double a, double b) { return std::min(a, b); }
    static double greatest(double a, double b) { return std::max(a, b); }
};

struct Without {
    static inline Term dropped = Term::swing;
    static double keep(Term term, double value, double without) {
        return term == dropped ? without : value;
    }
};

#include "angspec/angular/plane/bound_kernels.ipp"
#include "angspec/angular/search/cell_kernels.ipp"

/// Far above the rounding of these well-conditioned steps, and far below any term.
constexpr double rounding = 1e-10;

double scale(RandomStream& random, double least) { return std::pow(least, random.uniform()); }

/// One step, between bases that are nearly equal, unrelated or at a right angle. Its matrices are
/// nearly conformal or very skew.
BundleSeries<double> any_step(const std::vector<Index>& bundles, RandomStream& random) {
    BundleSeries<double> series;
    series.shape.bundles = bundles;
    const Index d = series.shape.dimension = series.offset(std::ssize(bundles));
    series.bases.resize(padded_rows(1), d * d);
    series.transitions.setZero(series.transition_offset(std::ssize(bundles)), 1);
    const Dense before =
        identity<double>(d) + scale(random, 0.01) * random.matrix<double>(d, d) / 2;
    Dense turn =
        qr<double>(identity<double>(d) + 3 * scale(random, 0.003) * random.matrix<double>(d, d)).q;
    if (random.below(3) == 0) {
        turn.col(d - 2).swap(turn.col(d - 1));
        turn.col(d - 1) *= -1;
    }
    const Dense after = product(before, turn);
    const double skew = scale(random, 0.01);
    for (Index k = 0; k < std::ssize(bundles); ++k) {
        const Index size = bundles[to_size(k)];
        for (Index n = 0; n < series.bases.rows(); ++n) {
            series.bases.row(n).segment(series.offset(k) * d, size * d) =
                thin_qr<double>((n == 0 ? before : after).middleCols(series.offset(k), size))
                    .q.reshaped()
                    .transpose();
        }
        for (Index j = 0; j < size; ++j) {
            for (Index i = 0; i <= j; ++i) {
                series.transitions(series.transition_offset(k) + j * size + i, 0) =
                    i == j ? std::exp(skew * random.bell()) : skew * random.bell();
            }
        }
    }
    return series;
}

/// The most by which a line of a random arc exceeds the bounds at its own t.
double arc_excess(const std::vector<Index>& bundles, const TraceType& type, std::uint64_t seed,
                  const PlaneKernels& kernels) {
    RandomStream random(seed);
    const PlaneFamily family(any_step(bundles, random), 1, *free_line(bundles, type));
    const double centre = pi<double>() * random.uniform();
    const double rate = 0.5 * scale(random, 0.01);
    const double skew = (random.uniform() - 0.5) * scale(random, 0.01);
    const auto line = [&](double t) {
        const double angle = centre + std::atan2(rate * t, 1 + skew * t);
        return Line{0, std::cos(angle), std::sin(angle)};
    };
    Dense work = Dense::Zero(padded_rows(1), 16);
    auto take = [&work, column = Index{0}]() mutable { return &work(0, column++); };
    const std::array<Path, 3> paths{{{take(), take()}, {take(), take()}, {take(), take()}}};
    const StepBounds bounds{take(), {take(), take()}, {take(), take()}};
    for (std::size_t k = 0; k < 3; ++k) {
        family.trace(line(static_cast<double>(k) - 1), 0, 1, paths[k]);
    }
    family.bounds(paths[0], paths[1], paths[2], 0, 1, bounds,
                  {{take(), take(), take()}, take(), take()}, kernels);
    double excess = -1;
    for (int k = 0; k <= 40; ++k) {
        const double share = k / 40.0;
        const double angle = family.angles(line(2 * share - 1))(0);
        excess = std::max({excess, angle - std::lerp(*bounds.upper[0], *bounds.upper[1], share),
                           std::lerp(*bounds.lower[0], *bounds.lower[1], share) - angle});
    }
    return excess;
}

/// The kernels under test, and the bounds of each corner that they wrote last.
const CellKernels* watched = nullptr;
std::vector<std::array<double, 2>> corner_bounds;

void watch_bounds(const CellSteps& steps) {
    watched->bounds(steps);
    corner_bounds.clear();
    for (Index v = 0; v < steps.corners; ++v) {
        corner_bounds.push_back({steps.lower[v * steps.stride], steps.upper[v * steps.stride]});
    }
}

/// The same for a subspace of a random cell, against the mean of the corners' bounds with its
/// weights.
double cell_excess(std::uint64_t seed, const CellKernels& kernels) {
    const std::vector<std::pair<std::vector<Index>, TraceType>> shapes{
        {{2}, {1}}, {{3}, {1}},      {{2, 2}, {1, 1}}, {{1, 3, 1}, {1, 1, 0}},
        {{4}, {2}}, {{2, 3}, {1, 1}}};
    const auto& [bundles, type] = shapes[seed % shapes.size()];
    RandomStream random(seed);
    const BundleSeries<double> series = any_step(bundles, random);
    const Index d = series.shape.dimension;
    Cell cell;
    // A simplex for each column, with a row for each basis vector.
    std::vector<Dense> simplices;
    const double width = 0.3 * scale(random, 0.03);
    for (std::size_t k = 0; k < bundles.size(); ++k) {
        for (Index j = 0; j < type[k]; ++j) {
            const Index count = bundles[k] - type[k] + 1;
            const Dense centre = random.matrix<double>(bundles[k], 1).normalized();
            // Sideways and along the centre, in any proportion.
            const Dense sideways = random.matrix<double>(bundles[k], count);
            const Dense own =
                centre.replicate(1, count) +
                width *
                    (scale(random, 0.03) * (sideways - centre * (centre.transpose() * sideways)) +
                     scale(random, 1e-4) * centre * random.matrix<double>(1, count));
            simplices.emplace_back(Dense::Zero(d, count))
                .middleRows(series.offset(static_cast<Index>(k)), bundles[k]) = own;
            if (count > 1) {
                cell.coordinates.insert(cell.coordinates.end(), own.data(),
                                        own.data() + own.size());
            }
        }
    }
    watched = &kernels;
    const CellKernels watching{kernels.shape, watch_bounds};
    // In the coordinates of time 0.
    Chain chain = window_chain(series, 1, type, std::ssize(simplices));
    chain.frames = [frames = chain.step(0)](const auto& visit) {
        visit(0, frames[0]);
        visit(1, frames[1]);
    };
    const CellSearch search(chain, d, {}, watching);
    if (!search.applies()) {
        return 0;
    }
    search.measure(cell);
    double excess = -1;
    for (int sample = 0; sample < 40; ++sample) {
        Dense space(d, std::ssize(simplices));
        std::vector<double> weights{1};
        for (Index j = 0; j < space.cols(); ++j) {
            Vector<double> shares = random.matrix<double>(simplices[to_size(j)].cols(), 1);
            shares = shares.cwiseAbs().array().pow(sample % 4 * 2 + 1);
            shares /= shares.sum();
            space.col(j) = simplices[to_size(j)] * shares;
            const std::vector<double> before = std::exchange(weights, {});
            for (const double share : shares) {
                for (const double weight : before) {
                    weights.push_back(weight * share);
                }
            }
        }
        const double angle = moved_angles(series, 1, 0, space)(0);
        std::array<double, 2> bounds{};
        for (std::size_t v = 0; v < weights.size(); ++v) {
            bounds = {bounds[0] + weights[v] * corner_bounds.at(v)[0],
                      bounds[1] + weights[v] * corner_bounds.at(v)[1]};
        }
        excess = std::max({excess, angle - bounds[1], bounds[0] - angle});
    }
    return excess;
}

/// The same for the mean of a line over all rotations of its plane, against a coarse grid of them.
double mesh_excess(std::uint64_t seed, const CellKernels& kernels) {
    RandomStream random(seed);
    const Dense frame = identity<double>(3).leftCols(2) + random.matrix<double>(3, 2) / 4;
    const std::array<Dense, 2> frames{frame,
                                      frame + scale(random, 0.1) * random.matrix<double>(3, 2)};
    const auto turned = [&](Index time, Index k, Index count) {
        const double angle = pi<double>() * static_cast<double>(k) / static_cast<double>(count);
        return Dense(frames[to_size(time)] * Dense{{std::cos(angle), -std::sin(angle)},
                                                   {std::sin(angle), std::cos(angle)}});
    };
    const Index count = 3 + random.below(40);
    const Chain chain{.parts = {{2, 1}},
                      .steps = count,
                      .shift = count,
                      .frames =
                          [&](const auto& visit) {
                              for (Index row = 0; row < 2 * count; ++row) {
                                  visit(row, turned(row / count, row % count, count));
                              }
                          },
                      .mesh = pi<double>() / static_cast<double>(2 * count)};
    Cell cell{{1, 0, 1, 0}};
    CellSearch(chain, 3, {}, kernels).measure(cell);
    constexpr Index dense = 400;
    double mean = 0;
    for (Index k = 0; k < dense; ++k) {
        mean += largest_angle(Subspace<double>(Dense(turned(0, k, dense).col(0))),
                              Subspace<double>(Dense(turned(1, k, dense).col(0)))) /
                dense;
    }
    return std::max(mean - cell.upper, cell.lower - mean);
}

/// The first case that exceeds its bounds, if any.
std::optional<int> first_failure(int cases, const std::function<double(std::uint64_t)>& excess) {
    for (int k = 0; k < cases * test::case_multiplier(); ++k) {
        if (!(excess(to_size(k)) <= rounding)) {
            return k;
        }
    }
    return std::nullopt;
}

template <class Kernels>
void expect_every_term_needed(int cases, const std::vector<Term>& terms,
                              const Kernels& (*library)(), const Kernels& faulty,
                              const std::function<double(std::uint64_t, const Kernels&)>& excess) {
    test::on_every_simd_target([&] {
        EXPECT_EQ(first_failure(cases, [&](std::uint64_t k) { return excess(k, library()); }),
                  std::nullopt);
    });
    for (const Term term : terms) {
        Without::dropped = term;
        EXPECT_NE(first_failure(cases, [&](std::uint64_t k) { return excess(k, faulty); }),
                  std::nullopt)
            << "no case needs term " << static_cast<int>(term);
    }
}

PlaneKernels faulty_plane_kernels() {
    PlaneKernels kernels = plane_kernels();
    kernels.line_bounds = line_bounds<Scalars, Without>;
    kernels.span_bounds = span_bounds<Scalars, Without>;
    return kernels;
}

const CellKernels faulty_cell_kernels{cell_shape<Scalars, Without>, cell_bounds<Scalars, Without>};

const std::vector<Term> convex_terms{Term::reach_before, Term::reach_after, Term::turning,
                                     Term::speeding, Term::steepness};

TEST(Bounds, OfLinesAndHyperplanesHoldAndNeedEveryTerm) {
    expect_every_term_needed<PlaneKernels>(
        4000,
        {Term::swing, Term::travel, Term::slope, Term::image_bend, Term::angle_bend,
         Term::distortion, Term::valley, Term::ridge},
        plane_kernels, faulty_plane_kernels(), [](std::uint64_t seed, const PlaneKernels& kernels) {
            return seed % 3 == 0 ? arc_excess({2}, {1}, seed, kernels)
                                 : arc_excess({1, 2}, {seed % 3 == 1 ? 0 : 1, 1}, seed, kernels);
        });
}

TEST(Bounds, OfOtherSubspacesWithOneFreeLineHoldAndNeedEveryTerm) {
    expect_every_term_needed<PlaneKernels>(
        3000, convex_terms, plane_kernels, faulty_plane_kernels(),
        [](std::uint64_t seed, const PlaneKernels& kernels) {
            return arc_excess({1, 1, 2}, {1, 0, 1}, seed, kernels);
        });
}

TEST(Bounds, OfCellsHoldAndNeedEveryTerm) {
    expect_every_term_needed<CellKernels>(1500, convex_terms, cell_kernels, faulty_cell_kernels,
                                          cell_excess);
}

TEST(Bounds, OfAGridOfRotationsHoldAndNeedItsMesh) {
    expect_every_term_needed<CellKernels>(60, {Term::mesh}, cell_kernels, faulty_cell_kernels,
                                          mesh_excess);
}

TEST(Bounds, OfSingleStepsHoldForSubspacesOfAnyType) {
    const auto excess = [](std::uint64_t seed) {
        RandomStream random(seed);
        const std::vector<Index> bundles{1 + random.below(3), 2 + random.below(3)};
        const TraceType type{random.below(bundles[0] + 1), 1 + random.below(bundles[1] - 1)};
        const BundleSeries<double> series = any_step(bundles, random);
        const Index d = series.shape.dimension;
        const Chain chain = window_chain(series, 1, type, type[0] + type[1]);
        const std::array<double, 2> bounds =
            stepwise_bounds(seed % 2 == 0 ? chain : complements(chain, d), {});
        double most = -1;
        for (int sample = 0; sample < 60; ++sample) {
            Dense space = Dense::Zero(d, type[0] + type[1]);
            space.topLeftCorner(bundles[0], type[0]) = random.matrix<double>(bundles[0], type[0]);
            space.bottomRightCorner(bundles[1], type[1]) =
                random.matrix<double>(bundles[1], type[1]);
            const double angle = moved_angles(series, 1, 0, space)(0);
            // Near a right angle the arcsine keeps half the digits, so sines are compared.
            most = std::max({most, std::sin(angle) - std::sin(bounds[1]),
                             std::sin(bounds[0]) - std::sin(angle)});
        }
        return most;
    };
    EXPECT_EQ(first_failure(2000, excess), std::nullopt);
}

}  // namespace angspec::detail::bounds_test
