#include "angspec/enclosures/trace_family.hpp"

namespace angspec::detail::balls {

std::optional<TraceFamily> family_of(const std::vector<BallBundle>& bundles,
                                     const std::vector<Index>& type) {
    using Shape = BallBundle::Shape;
    const Index d = bundles.front().bases.front().rows();
    TraceFamily family{{bundles.front().bases.size(), {BallMatrix(d, 0), BallMatrix(d, 0)}}};
    for (std::size_t k = 0; k < bundles.size(); ++k) {
        const BallBundle& bundle = bundles[k];
        const Index size = bundle.dimension();
        // Under a Jordan block a subspace tends to one that the nilpotent part keeps. A real chain
        // has one of each dimension. A turning chain has a circle of lines and one of hyperplanes.
        const bool is_free = 0 < type[k] && type[k] < size && bundle.shape != Shape::chain;
        if (is_free) {
            const bool is_circle = bundle.shape == Shape::turning_chain
                                       ? type[k] == 1 || type[k] + 1 == size
                                       : size == 2 && bundle.shape != Shape::sheared;
            if (!is_circle || family.free_bundle) {
                return std::nullopt;
            }
            family.free_bundle = k;
            family.flips = bundle.shape == Shape::flip;
        }
        const Index fixed = type[k] - (is_free ? 1 : 0);
        for (std::size_t n = 0; n < family.frames.size(); ++n) {
            TraceFrame& frame = family.frames[n];
            frame.fixed = frame.fixed.beside(bundle.bases[n].part(0, fixed));
            if (is_free) {
                frame.plane = bundle.bases[n].part(fixed, 2);
            }
        }
    }
    return family;
}

bool comes_to_rest(const std::vector<BallBundle>& bundles, const std::vector<Index>& type) {
    using Shape = BallBundle::Shape;
    for (std::size_t k = 0; k < bundles.size(); ++k) {
        const Shape shape = bundles[k].shape;
        if (0 < type[k] && type[k] < bundles[k].dimension() && shape != Shape::chain &&
            shape != Shape::scalar && shape != Shape::sheared) {
            return false;
        }
    }
    return true;
}

std::array<Ball, 2> normal_range(const std::vector<BallBundle>& bundles,
                                 const std::vector<Index>& type) {
    // The bundles are orthogonal, and on each the matrix is a multiple of an orthogonal Q. So the
    // step angle never changes, and is the greatest of the bundles' own. The numbers v.Qv of unit
    // vectors fill the hull of the rotations' cosines, which gives the greatest angle. Whole modes
    // do not move. In a V of odd dimension, Q's compression has a real eigenvalue, which is such a
    // number; so V turns by at least the least folded rotation, as a line beside whole modes does.
    std::array<Ball, 2> ends;
    for (std::size_t k = 0; k < bundles.size(); ++k) {
        if (type[k] == 0 || type[k] == bundles[k].dimension()) {
            continue;
        }
        Ball smallest = Ball::pi();
        Ball largest;
        for (const Ball& rotation : bundles[k].rotations) {
            smallest = least(smallest, rotation);
            largest = greatest(largest, rotation);
        }
        if (type[k] % 2 == 1) {
            ends[0] = greatest(ends[0], least(smallest, Ball::pi() - largest));
        }
        ends[1] = greatest(ends[1], least(Ball::pi() / 2, least(largest, Ball::pi() - smallest)));
    }
    return ends;
}

}  // namespace angspec::detail::balls
