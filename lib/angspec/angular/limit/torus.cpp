#include "angspec/angular/limit/torus.hpp"

#include "angspec/angular/limit/quadrature.ipp"

#include <array>
#include <numeric>

namespace angspec::detail::limit {
namespace tori {

/// The points k (1, a, a^2, ...) / size modulo 1, for a prime size.
class KorobovRule {
public:
    KorobovRule(std::size_t dimension, double least_size) : size_(static_cast<Index>(least_size)) {
        const auto is_prime = [](Index n) {
            for (Index k = 2; k * k <= n; ++k) {
                if (n % k == 0) {
                    return false;
                }
            }
            return true;
        };
        while (!is_prime(size_)) {
            ++size_;
        }
        RandomStream random(1);
        double best = std::numeric_limits<double>::infinity();
        for (int attempt = 0; attempt < 32; ++attempt) {
            const Index a = 2 + random.below(size_ - 2);
            IntegerRow generator{1};
            while (generator.size() < dimension) {
                generator.push_back(generator.back() * a % size_);
            }
            const double error = worst_error(generator);
            if (generator_.empty() || error < best) {
                best = error;
                generator_ = generator;
            }
        }
    }

    [[nodiscard]] Index size() const { return size_; }

    [[nodiscard]] double coordinate(Index k, std::size_t axis) const {
        return static_cast<double>(k * generator_[axis] % size_) / static_cast<double>(size_);
    }

private:
    /// Up to a constant, the error for Fourier coefficients that fall like those of a kink.
    [[nodiscard]] double worst_error(const IntegerRow& generator) const {
        double sum = 0;
        for (Index k = 0; k < size_; ++k) {
            double term = 1;
            for (const Index entry : generator) {
                const double x =
                    static_cast<double>(k * entry % size_) / static_cast<double>(size_);
                term *= 2 + 6 * (x * x - x);
            }
            sum += term;
        }
        return sum;
    }

    Index size_;
    IntegerRow generator_;
};

/// A lattice rule on a group, under a few random shifts.
class LatticeMean {
public:
    LatticeMean(const Group<double>& group, double effort) : family_(group.family()) {
        const std::vector<Index>& orders = group.closure().orders;
        const double points =
            std::clamp(effort * 8192 / static_cast<double>(family_.period()), 256.0, 1e6);
        // A small finite group is summed in full, and a large one is sampled like the circles.
        const double finite = group.finite_steps() / static_cast<double>(family_.period());
        const std::size_t summed = finite <= points && group.circles() > 0 ? orders.size() : 0;
        const Index copies = summed > 0 ? static_cast<Index>(finite) : group.cosets();
        const KorobovRule rule(group.axes() - summed,
                               std::max(31.0, points / static_cast<double>(copies)));
        RandomStream random(1);
        std::vector<double> shift(group.axes());
        std::vector<double> y(shift.size());
        for (Matrix<double>& rotations : shifts_) {
            std::ranges::generate(shift, [&] { return random.uniform(); });
            rotations = family_.no_rotations(copies * rule.size());
            for (Index row = 0; row < rotations.rows(); ++row) {
                Index rest = row % copies;
                for (std::size_t i = 0; i < y.size(); ++i) {
                    const double order = i < orders.size() ? static_cast<double>(orders[i]) : 0;
                    if (i < summed) {
                        y[i] = static_cast<double>(rest % orders[i]) / order;
                        rest /= orders[i];
                    } else {
                        y[i] = rule.coordinate(row / copies, i - summed) + shift[i];
                        y[i] = order > 0 ? std::floor(y[i] * order) / order : y[i];
                    }
                }
                group.set(rotations, row, y, rest > 0);
            }
        }
    }

    [[nodiscard]] Integral<double> operator()(const Matrix<double>& space) const {
        std::vector<double> values;
        for (const Matrix<double>& rotations : shifts_) {
            values.push_back(family_.mean(space, rotations));
        }
        const auto count = static_cast<double>(values.size());
        const double mean = std::reduce(values.begin(), values.end()) / count;
        double squares = 0;
        for (const double value : values) {
            squares += (value - mean) * (value - mean);
        }
        // Student's t with 7 degrees of freedom stays below 5.4 with a chance of 99.9%.
        return {mean, 5.4 * std::sqrt(squares / (count * (count - 1)))};
    }

private:
    const Family<double>& family_;
    std::array<Matrix<double>, 8> shifts_;
};

/// The points on each axis for a grid of about so many steps. A finite group of at most `most`
/// steps is taken whole.
std::vector<Index> grid_counts(const Group<double>& group, double steps, double most) {
    std::vector<Index> counts = group.closure().orders;
    const bool whole = group.finite_steps() <= most;
    const auto axes = static_cast<double>(whole ? group.circles() : group.axes());
    const double share =
        steps / (whole ? group.finite_steps() : static_cast<double>(group.family().period()));
    // Many axes leave each a single point, and the mesh then says so.
    const auto each = static_cast<Index>(std::pow(std::max(share, 32.0), 1 / std::max(axes, 1.0)));
    for (Index& count : counts) {
        count = whole ? count : std::min(count, each);
    }
    counts.resize(group.axes(), each);
    return counts;
}

/// The second coordinates of some planes that the circles turn independently.
std::vector<Index> pinned_coordinates(const Group<double>& group) {
    const std::vector<IntegerRow>& axes = group.closure().axes;
    Matrix<double> chosen(static_cast<Index>(group.circles()), 0);
    std::vector<Index> pinned;
    for (const Family<double>::Plane& plane : group.family().planes()) {
        if (chosen.cols() == chosen.rows()) {
            break;
        }
        Matrix<double> weights(chosen.rows(), 1);
        for (Index i = 0; i < weights.rows(); ++i) {
            weights(i) = static_cast<double>(axes[axes.size() - 1 - to_size(i)][plane.turn]);
        }
        const Matrix<double> more = side_by_side(chosen, weights);
        // The entries are integers, so the determinant is one too.
        if (determinant(transposed_product(more, more)) > 0.5) {
            chosen = more;
            pinned.push_back(plane.row + 1);
        }
    }
    return pinned;
}

Point point_in(const std::vector<Stratum>& strata, Index stratum) {
    Point point{.parts = {}, .stratum = stratum};
    for (const Generators& own : strata[to_size(stratum)]) {
        point.parts.push_back({std::vector<Index>(to_size(own.size)), own.count});
    }
    return point;
}

/// A part at random, or one that the dynamics singles out: a sum of rigid axes, or of the
/// directions that the metric of some time stretches most and least.
Point any_point(const Family<double>& family, const std::vector<Stratum>& strata, bool constrained,
                RandomStream& random) {
    Point point = point_in(strata, random.below(std::ssize(strata)));
    const Matrix<double>& shape = family.shape(random.below(family.period()));
    Index first = 0;
    for (Part& part : point.parts) {
        const Index size = std::ssize(part.rows);
        const Index choice = random.below(constrained ? 6 : 8);
        Matrix<double> basis =
            choice == 0 ? identity<double>(size) : random.matrix<double>(size, size);
        if (choice > 5) {
            // The second is uniform as seen at that time.
            const SvdFactors<double> factors = svd<double>(shape.middleCols(first, size));
            basis = choice == 6
                        ? factors.v
                        : product<double>(factors.v,
                                          factors.values.cwiseInverse().asDiagonal() * basis);
        }
        part.frame = qr(shuffled(basis.allFinite() ? basis : identity<double>(size), random)).q;
        first += size;
    }
    return point;
}

}  // namespace tori

Integral<double> group_mean(const Group<double>& group, const Matrix<double>& space,
                            double effort) {
    const std::size_t circles = group.circles();
    const double budget = 4e7 * std::max(effort, 1.0 / 8);
    // Two circles take at least this many angles for each step of the finite group.
    constexpr double least_square = 1e5;
    if (circles <= 1 && group.finite_steps() <= most_finite_steps) {
        return Quadrature<double>(group, decimal_digits<double>, 0).mean(space);
    }
    Integral<double> best{0, HUGE_VAL};
    if (circles == 2 && group.finite_steps() * least_square <= budget) {
        best = Quadrature<double>(group, decimal_digits<double>, budget).mean(space);
    }
    if (best.error > 1e-9) {
        const Integral<double> sampled = tori::LatticeMean(group, effort)(space);
        best = sampled.error < best.error ? sampled : best;
    }
    return best;
}

Chain group_chain(const Group<double>& group, double steps) {
    const Family<double>& family = group.family();
    Chain chain{.fixed = family.fixed(), .parts = family.parts()};
    chain.pinned = tori::pinned_coordinates(group);
    const std::vector<Index> counts = tori::grid_counts(group, steps, most_finite_steps / 4);
    const std::vector<Index>& orders = group.closure().orders;
    double squares = 0;
    for (std::size_t i = 0; i < counts.size(); ++i) {
        if (i >= orders.size() || counts[i] < orders[i]) {
            const double angle = group.speed(i) / static_cast<double>(2 * counts[i]);
            chain.mesh += angle;
            squares += angle * angle;
            // The finite group is itself a finer grid on that circle.
            chain.mesh_errors = i < orders.size() ? 2 : chain.mesh_errors;
        }
    }
    if (chain.mesh > 0) {
        // Interpolation between the corners leaves the sum of angle^2 (1 - t^2) over the axes, for
        // |t| <= 1. Seen from the centre, the remainder is at most the square of the sum of angle
        // |t|.
        chain.mesh_share = std::max(2 * squares / (chain.mesh * chain.mesh), 1.0) / 3;
        if (4 * steps < most_finite_steps) {
            chain.finer = [&group, steps] { return group_chain(group, 4 * steps); };
        }
    }
    Index first = 0;
    for (Index k = 0; k < std::ssize(chain.parts) && chain.mesh_errors == 1; ++k) {
        const Index end = first + chain.parts[to_size(k)].size;
        const auto turns = [&](const Family<double>::Plane& plane) {
            const std::vector<IntegerRow>& axes = group.closure().axes;
            return first <= plane.row && plane.row < end &&
                   std::any_of(axes.begin() + std::ssize(orders), axes.end(),
                               [&](const IntegerRow& axis) { return axis[plane.turn] != 0; });
        };
        if (std::ranges::none_of(family.planes(), turns)) {
            chain.still.push_back(k);
        }
        first = end;
    }
    const auto rotations = std::make_shared<const Matrix<double>>(group.grid(counts));
    chain.shift = rotations->rows();
    chain.steps = chain.shift * family.period();
    chain.step = [&family](Index n) { return std::array{family.frame(n), family.frame(n + 1)}; };
    chain.frames = [&family, rotations](const auto& visit) {
        const Index count = rotations->rows();
        const Matrix<double> unit = identity<double>(family.size());
        for (Index row = 0; row < count * (family.period() + 1); ++row) {
            if (!visit(row,
                       family.columns(row / count, family.turned(unit, *rotations, row % count)))) {
                return;
            }
        }
    };
    return chain;
}

Ends search_group(const Group<double>& group, const std::vector<Stratum>& strata, bool constrained,
                  const SpaceOf& space_of, const LimitOptions& options) {
    const Family<double>& family = group.family();
    const auto heights_by = [&space_of](auto mean) -> Heights {
        return [&space_of, mean](const Point& point, const double* chart) {
            const std::optional<Matrix<double>> space = space_of(point, chart);
            const double value = space ? mean(*space) : 0;
            return space ? std::array{-value, value} : std::array{-HUGE_VAL, -HUGE_VAL};
        };
    };
    const bool finite = group.circles() == 0 && group.finite_steps() <= most_finite_steps / 4;
    const Matrix<double> grid =
        group.grid(tori::grid_counts(group, 512, finite ? most_finite_steps : 4096));
    const auto steps = static_cast<double>(grid.rows() * family.period());
    const double size = static_cast<double>(family.dimension() * family.size()) / 16;
    Landscape landscape{.heights = heights_by(
                            [&](const Matrix<double>& space) { return family.mean(space, grid); }),
                        .draw =
                            [&](RandomStream& random) {
                                return tori::any_point(family, strata, constrained, random);
                            },
                        .vary =
                            [](Point point, RandomStream& random) {
                                shake(point.parts[to_size(random.below(std::ssize(point.parts)))],
                                      std::pow(0.01, random.uniform()), random);
                                return point;
                            },
                        .evaluations = std::max(500.0, 2e7 / (steps + 100) / std::max(1.0, size))};
    if (!constrained) {
        landscape.place = [&](const std::vector<Matrix<double>>& bases, bool normals) {
            Point point = tori::point_in(strata, 0);
            for (std::size_t k = 0; k < bases.size(); ++k) {
                point.parts[k].frame = frame_of(bases[k], normals);
            }
            return std::vector{point};
        };
    }
    if (group.circles() == 1 && group.finite_steps() <= 64) {
        landscape.climbs_exactly = true;
        landscape.exact =
            heights_by([rule = Quadrature<double>(group, 12, 0)](const Matrix<double>& space) {
                return rule.mean(space).value;
            });
    } else if (!finite) {
        landscape.exact =
            heights_by([rule = tori::LatticeMean(group, 1)](const Matrix<double>& space) {
                return rule(space).value;
            });
    }
    return search_ends(landscape, group_chain(group), family.dimension(), {},
                       {.gap = options.gap, .effort = options.effort});
}

}  // namespace angspec::detail::limit
