#pragma once

// The mean angle as a function of several variables, and the search for its two ends.

#include "angspec/angular/search/chain.hpp"
#include "angspec/scalar/random.hpp"

namespace angspec::detail {

/// A subspace of a coordinate space, named at a time of its own: a peak that is too narrow to find
/// at one time has an ordinary width at another, and that time differs from part to part.
struct Part {
    /// The basis vectors that it may use.
    std::vector<Index> rows;
    Index dimension = 0;
    Index time = 0;
    /// Orthogonal. The part is spanned by its first columns, and the others are its chart.
    Matrix<double> frame = {};
    /// If there are any, another chart: for each variable, what it adds to the basis.
    std::vector<Matrix<double>> directions = {};

    [[nodiscard]] Index freedom() const { return dimension * (std::ssize(rows) - dimension); }

    /// Its basis. That uses up the part's share of the chart, if there is one.
    [[nodiscard]] Matrix<double> displaced(const double*& chart) const;
};

struct Point {
    std::vector<Part> parts;
    /// Which of several families of subspaces the parts name.
    Index stratum = 0;
    double height = -HUGE_VAL;
    /// Whether a search to the last digit has started from here.
    bool finished = false;
};

/// The heights are those for the lower and for the upper end: minus the least mean, and the
/// greatest.
using Heights = std::function<std::array<double, 2>(const Point& point, const double* chart)>;

struct Landscape {
    Heights heights;
    /// Where `heights` is only near the value that is meant: that value, at a higher cost.
    Heights exact = {};
    /// Whether that cost still allows a local search.
    bool climbs_exactly = false;
    std::function<Point(RandomStream&)> draw = {};
    /// A point that has something in common with the given one.
    std::function<Point(Point, RandomStream&)> vary = {};
    /// Points that name the space with these bases, or normals, in the chain's parts. Empty if the
    /// chain holds further subspaces.
    std::function<std::vector<Point>(const std::vector<Matrix<double>>&, bool normals)> place = {};
    /// The evaluations that an effort of 1 stands for.
    double evaluations = 0;
    /// Gives the parts `directions` in which a peak is wide where their own chart has it narrow.
    std::function<void(Point&)> rechart = {};
    /// Those of the types with one dimension less, whose ends serve as starts.
    std::vector<Landscape> smaller = {};
    /// A point that holds one of those.
    std::function<Point(const Point&, RandomStream&)> enlarge = {};
};

/// The frame of a part with this basis, or with these normals.
[[nodiscard]] Matrix<double> frame_of(const Matrix<double>& columns, bool normals);

/// Turns a part by about this angle.
void shake(Part& part, double angle, RandomStream& random);

/// The same columns in a random order.
[[nodiscard]] Matrix<double> shuffled(Matrix<double> columns, RandomStream& random);

struct Ends {
    std::array<Point, 2> points;
    /// Below and above all values.
    std::array<double, 2> bounds;
};

/// Local searches for the ends and branch and bound for the bounds, in turns, until they are within
/// the gap of each other or the effort is spent. The subspaces lie in R^dimension.
[[nodiscard]] Ends search_ends(const Landscape& landscape, const Chain& chain, Index dimension,
                               const Statistic& statistic, const SpectrumOptions& options);

/// Sets the gap that such bounds leave around a range, and the status that goes with it.
template <Real T>
void set_gap(Component<T>& component, const std::array<double, 2>& bounds, double wanted) {
    component.gap = std::max({0.0, to_double(component.range.lower()) - bounds[0],
                              bounds[1] - to_double(component.range.upper())});
    component.status =
        *component.gap <= std::max(wanted, widest_bounded) ? Status::bounded : Status::searched;
}

}  // namespace angspec::detail
