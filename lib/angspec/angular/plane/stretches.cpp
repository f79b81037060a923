#include "angspec/angular/plane/stretches.hpp"

#include "angspec/angular/plane/interpolation.hpp"

#include <vector>

namespace angspec::detail {
namespace stretches {

/// The sum of a stretch's angles on a line is that of the details of all sections that hold the
/// line, to within the sum of their slacks.
struct Node {
    /// For the steps that reach this section: their interpolants here, less those on its parent.
    Polynomial detail{};
    double slack = 0;
    /// Bounds on what the sections inside it add, and the same with its own share.
    std::array<double, 2> inner{};
    std::array<double, 2> whole{};
    /// The steps that go on to its halves, and the place of the first half while there are any.
    std::int32_t passing = 0;
    std::uint32_t halves = 0;
};

class Tree {
public:
    Tree(std::span<const StepQuadratics> steps, const StretchGoal& goal)
        : steps_(steps),
          goal_(goal),
          step_error_(goal.gap / 100),
          radius_(smooth_radius(step_error_)),
          least_(goal.least),
          greatest_(goal.greatest) {}

    ResolvedArc run() {
        const bool slides = goal_.statistic.kind == SpectrumKind::uniform;
        const Index length = goal_.statistic.length;
        for (Index n = 0; n < std::ssize(steps_); ++n) {
            enter(static_cast<std::int32_t>(n), 1, root, {}, {});
            if (slides && n >= length) {
                enter(static_cast<std::int32_t>(n - length), -1, root, {}, {});
            }
            if (n + 1 >= length) {
                count_ = static_cast<double>(slides ? length : n + 1);
                visits_left_ += visits_per_stretch;
                // One error is that of interpolation, and one covers the rounding of the sums.
                bound(root, {}, {}, 2 * step_error_ * count_);
            }
        }
        return result_;
    }

private:
    /// The nodes 0 and 1 stay empty, and stand for the halves that no step reaches.
    static constexpr std::size_t root = 2;
    /// An arc that needs more keeps wider bounds, and is halved by the caller.
    static constexpr Index visits_per_stretch = 200;

    /// Whether a step that changes so little over a section may count as constant there. Spread
    /// kinks put only the section's share of all steps into it.
    [[nodiscard]] bool is_flat(double change, Section section) const {
        const double share =
            std::max(section.half, 1 / static_cast<double>(goal_.statistic.length));
        return change * (goal_.spread ? share : 1) <= goal_.gap / 8 ||
               section.half < epsilon<double>();
    }

    std::uint32_t new_halves() {
        if (spare_.empty()) {
            spare_.push_back(static_cast<std::uint32_t>(nodes_.size()));
            nodes_.resize(nodes_.size() + 2);
        }
        const std::uint32_t first = spare_.back();
        spare_.pop_back();
        nodes_[first] = nodes_[first + 1] = {};
        return first;
    }

    /// Adds a step to the stretch, or with the sign -1 takes it out again.
    void enter(std::int32_t step, std::int32_t sign, std::size_t place, Section section,
               const Polynomial& inherited) {
        result_.work += 5;
        kernels_.classify(steps_.data(), {&step, 1}, section, radius_, angles_);
        const double change = angles_.change[0];
        const bool flat = change >= 0 && is_flat(change, section);
        const Polynomial own = flat ? Polynomial{angles_.middle[0]}
                                    : rule_.through(kernels_.node_sums(steps_.data(), {&step, 1},
                                                                       rule_.positions(section)),
                                                    kernels_);
        if (change >= 0 && !flat) {
            const std::uint32_t halves =
                nodes_[place].passing == 0 ? new_halves() : nodes_[place].halves;
            for (std::size_t side = 0; side < 2; ++side) {
                enter(step, sign, halves + side, section.side(side),
                      rule_.on_half(own, side, kernels_));
            }
            Node& node = nodes_[place];
            node.passing += sign;
            node.halves = node.passing > 0 ? halves : 0;
            if (node.passing == 0) {
                spare_.push_back(halves);
            }
            const Node* const parts = &nodes_[node.halves];
            node.inner = {std::min(parts[0].whole[0], parts[1].whole[0]),
                          std::max(parts[0].whole[1], parts[1].whole[1])};
        }
        Node& node = nodes_[place];
        for (std::size_t k = 0; k < own.size(); ++k) {
            node.detail[k] += sign * (own[k] - inherited[k]);
        }
        node.slack += flat ? sign * change : 0;
        const double swing = swing_of(node.detail) + node.slack;
        node.whole = {node.detail[0] - swing + node.inner[0],
                      node.detail[0] + swing + node.inner[1]};
    }

    /// Branch and bound for the present stretch. `sum` and `slack` come from the larger sections.
    void bound(std::size_t place, Section section, Polynomial sum, double slack) {
        result_.work += 1;
        const Node& node = nodes_[place];
        for (std::size_t k = 0; k < sum.size(); ++k) {
            sum[k] += node.detail[k];
        }
        slack += node.slack;
        const auto below = [&](double value) { return (value + node.inner[0] - slack) / count_; };
        const auto above = [&](double value) { return (value + node.inner[1] + slack) / count_; };
        const double middle = middle_of(sum);
        if (above(middle) < least_) {
            result_.least = {section, least_ = above(middle)};
        }
        if (below(middle) > greatest_) {
            result_.greatest = {section, greatest_ = below(middle)};
        }
        const double swing = swing_of(sum);
        const double lower = below(sum[0] - swing);
        const double upper = above(sum[0] + swing);
        const bool open = std::max(least_ - lower, upper - greatest_) > goal_.gap;
        const bool can_gain = node.passing > 0 || 8 * swing > goal_.gap * count_;
        if (open && can_gain && visits_left_ > 0) {
            visits_left_ -= 2;
            for (std::size_t side = 0; side < 2; ++side) {
                bound(node.halves + side, section.side(side), rule_.on_half(sum, side, kernels_),
                      slack);
            }
        } else {
            result_.lower = std::min(result_.lower, lower);
            result_.upper = std::max(result_.upper, upper);
        }
    }

    std::span<const StepQuadratics> steps_;
    const StretchGoal& goal_;
    double step_error_;
    double radius_;
    double least_;
    double greatest_;
    const QuadraticKernels& kernels_ = quadratic_kernels();
    const Interpolation& rule_ = interpolation();
    std::vector<Node> nodes_ = std::vector<Node>(root + 1);
    std::vector<std::uint32_t> spare_;
    SectionAngles angles_{};
    double count_ = 1;
    Index visits_left_ = 1000 * visits_per_stretch;
    ResolvedArc result_;
};

}  // namespace stretches

ResolvedArc resolve_stretches(std::span<const StepQuadratics> steps, const StretchGoal& goal) {
    return stretches::Tree(steps, goal).run();
}

}  // namespace angspec::detail
