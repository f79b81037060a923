#include "angspec/angular/plane/resolve.hpp"

#include "angspec/angular/plane/interpolation.hpp"
#include "angspec/angular/search/frontier.hpp"
#include "angspec/scalar/lanes.hpp"
#include "angspec/scalar/parallel.hpp"

#include <numbers>
#include <numeric>

namespace angspec::detail {
namespace sections {

constexpr std::size_t nodes = chebyshev_nodes;

struct Piece {
    Section section;
    /// The sum over the smooth steps, and a list of the others.
    Polynomial smooth{};
    std::vector<std::int32_t> rough = {};
    /// The whole sum at its middle, and bounds on it.
    double middle = 0;
    double lower = -HUGE_VAL;
    double upper = HUGE_VAL;
};

class Resolver {
public:
    Resolver(std::span<const StepQuadratics> steps, const ResolveGoal& goal)
        : steps_(steps), goal_(goal), radius_(smooth_radius(goal.step_error)) {}

    ResolvedArc run() {
        Piece whole;
        whole.rough.resize(steps_.size());
        std::iota(whole.rough.begin(), whole.rough.end(), 0);
        frontier_.attain(goal_.least, goal_.greatest);
        halve({&whole, 1});
        whole = {};
        const auto split = [&](const std::vector<Piece>& chosen) { halve(chosen); };
        frontier_.refine(goal_.gap, goal_.finest, goal_.budget, split);
        frontier_.refine(goal_.finest, goal_.finest,
                         std::min(goal_.budget, 2 * frontier_.work() + 1e4), split);
        const std::array<double, 2> bounds = frontier_.bounds();
        return {bounds[0], bounds[1], least_, greatest_, frontier_.work()};
    }

private:
    void halve(std::span<const Piece> pieces) {
        std::vector<Piece> halves(2 * pieces.size());
        parallel_for(std::ssize(halves), [&](Index k) {
            halves[to_size(k)] = half_of(pieces[to_size(k / 2)], to_size(k % 2));
        });
        for (std::size_t k = 0; k < halves.size(); ++k) {
            const SectionSum middle{halves[k].section, halves[k].middle};
            least_ = middle.sum < least_.sum ? middle : least_;
            greatest_ = middle.sum > greatest_.sum ? middle : greatest_;
            frontier_.attain(middle.sum, middle.sum);
            const std::size_t rough = pieces[k / 2].rough.size();
            frontier_.spend(50 + static_cast<double>(rough) / 2 +
                            static_cast<double>(rough - halves[k].rough.size()));
            if (halves[k].section.half < epsilon<double>()) {
                frontier_.close(halves[k]);
            } else {
                frontier_.add(std::move(halves[k]));
            }
        }
    }

    /// The sums of the rough steps' angles at the middle, and of their bounds.
    struct RoughSums {
        CompensatedSum<double> middle, lower, upper;
    };

    Piece half_of(const Piece& parent, std::size_t side) const {
        const Interpolation& rule = interpolation();
        Piece piece{.section = parent.section.side(side)};
        const NodeValues positions = rule.positions(piece.section);
        std::array<CompensatedSum<double>, nodes> sums;
        RoughSums rough;
        for (std::span<const std::int32_t> rest = parent.rough; !rest.empty();) {
            const auto block = rest.first(std::min(rest.size(), to_size(quadratic_block)));
            const NodeValues more = sort_out(block, positions, piece, rough);
            for (std::size_t j = 0; j < nodes; ++j) {
                sums[j].add(more[j]);
            }
            rest = rest.subspan(block.size());
        }
        NodeValues values;
        std::transform(sums.begin(), sums.end(), values.begin(),
                       [](const CompensatedSum<double>& sum) { return sum.value(); });
        piece.smooth = rule.through(values, kernels_);
        std::ranges::transform(piece.smooth, rule.on_half(parent.smooth, side, kernels_),
                               piece.smooth.begin(), std::plus<>());
        const double swing = swing_of(piece.smooth);
        piece.lower = std::max(parent.lower, piece.smooth[0] - swing + rough.lower.value());
        piece.upper = std::min(parent.upper, piece.smooth[0] + swing + rough.upper.value());
        piece.middle = middle_of(piece.smooth) + rough.middle.value();
        return piece;
    }

    /// Adds the rough steps of a block to a piece and to its sums, and sums the smooth ones at the
    /// given positions.
    NodeValues sort_out(std::span<const std::int32_t> block, const NodeValues& positions,
                        Piece& piece, RoughSums& sums) const {
        SectionAngles angles;
        kernels_.classify(steps_.data(), block, piece.section, radius_, angles);
        std::array<std::int32_t, quadratic_block> smooth_steps;
        std::array<std::int32_t, quadratic_block> places;
        std::size_t smooth = 0;
        std::size_t rough = 0;
        // No branch here, since it could not be predicted.
        for (std::size_t n = 0; n < block.size(); ++n) {
            smooth_steps[smooth] = block[n];
            places[rough] = static_cast<std::int32_t>(n);
            smooth += static_cast<std::size_t>(angles.change[n] < 0);
            rough = n + 1 - smooth;
        }
        double middle = 0;
        double rise = 0;
        double fall = 0;
        for (std::int32_t& place : std::span(places).first(rough)) {
            const double angle = angles.middle[to_size(place)];
            middle += angle;
            rise += std::min(angles.change[to_size(place)], std::numbers::pi / 2 - angle);
            fall += std::min(angles.change[to_size(place)], angle);
            place = block[to_size(place)];
        }
        piece.rough.insert(piece.rough.end(), places.data(), places.data() + rough);
        sums.middle.add(middle);
        sums.lower.add(middle - fall);
        sums.upper.add(middle + rise);
        return kernels_.node_sums(steps_.data(), std::span(smooth_steps).first(smooth), positions);
    }

    std::span<const StepQuadratics> steps_;
    const ResolveGoal& goal_;
    double radius_;
    const QuadraticKernels& kernels_ = quadratic_kernels();
    Frontier<Piece> frontier_{4, 100'000};
    SectionSum least_{{}, HUGE_VAL};
    SectionSum greatest_{{}, -HUGE_VAL};
};

}  // namespace sections

ResolvedArc resolve_arc(std::span<const StepQuadratics> steps, const ResolveGoal& goal) {
    return sections::Resolver(steps, goal).run();
}

}  // namespace angspec::detail
