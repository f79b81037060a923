#pragma once

// The subspaces F_n + x_n with fixed vectors F_n and a free line x_n in an invariant plane.

#include "angspec/angular/plane/quadratics.hpp"
#include "angspec/angular/plane/series.hpp"
#include "angspec/angular/trace_space.hpp"
#include "angspec/dichotomy/bundle_tables.hpp"

namespace angspec::detail {

/// Where a family lies among the basis vectors of the bundles.
struct PlaneChoice {
    /// The plane has this basis vector and the next.
    Index first_vector = 0;
    /// Where its matrix starts among a step's transitions.
    Index first_entry = 0;
    /// It is the sum of two bundles that are lines, not one bundle.
    bool two_lines = false;
    std::vector<Index> fixed;

    /// A step as (shear, squeeze), in the bundles' own basis.
    template <Real T>
    [[nodiscard]] std::pair<T, T> step(const BundleSeries<T>& series, Index n) const {
        const T* const m = &series.transitions(first_entry, n);
        return two_lines ? std::pair<T, T>{0, m[1] / m[0]}
                         : std::pair<T, T>{m[2] / m[0], m[3] / m[0]};
    }

    /// The coordinates of the subspace whose free line is (x, y) in the bundles' own basis.
    template <Real T>
    [[nodiscard]] Matrix<T> coordinates(Index rows, const T& x, const T& y) const {
        Matrix<T> result = Matrix<T>::Zero(rows, std::ssize(fixed) + 1);
        // The columns stay in the order of the bundles.
        const Index free =
            std::lower_bound(fixed.begin(), fixed.end(), first_vector) - fixed.begin();
        for (Index j = 0; j < std::ssize(fixed); ++j) {
            result(fixed[to_size(j)], j < free ? j : j + 1) = 1;
        }
        result(first_vector, free) = x;
        result(first_vector + 1, free) = y;
        return result;
    }
};

/// Nothing unless the type takes one line from one plane, and all or nothing of each other bundle.
[[nodiscard]] std::optional<PlaneChoice> free_line(const std::vector<Index>& bundles,
                                                   const TraceType& type);

/// An oriented line at a time that counts from the start of the window. Its coordinates are in an
/// orthonormal basis of the part of the plane that is orthogonal to the fixed vectors; there the
/// angle between two lines is the angle between their subspaces.
struct Line {
    Index time = 0;
    double x = 1;
    double y = 0;
};

/// Writes a line's vectors for the times begin, ..., end to a path, in any lengths.
using Tracer = std::function<void(const Line& line, Index begin, Index end, Path out)>;

class PlaneFamily {
public:
    PlaneFamily(const BundleSeries<double>& series, Index steps, const PlaneChoice& choice);

    /// For lines that only the tracer can move. Each row of `bases` has the orthonormal vectors of
    /// one time: the fixed ones, then two of the plane. There are no bundle coordinates.
    PlaneFamily(Matrix<double> bases, Index dimension, Index steps, Tracer tracer);

    [[nodiscard]] Index steps() const { return steps_; }

    /// Between the coordinates of a Line and those in the bundles' own basis.
    [[nodiscard]] Line from_bundle(Index time, double x, double y) const;
    [[nodiscard]] std::pair<double, double> to_bundle(const Line& line) const;

    /// Moves lines with a higher precision from now on.
    void trace_with(Tracer tracer) { tracer_ = std::move(tracer); }
    [[nodiscard]] bool has_own_tracer() const { return static_cast<bool>(tracer_); }

    /// The unit vectors of a line for the times begin, ..., end, which in double include its own.
    void trace(const Line& line, Index begin, Index end, Path out) const;

    /// The angles of `count` steps from `begin` on, for a path that starts there.
    void angles(Path path, Index begin, Index count, double* out) const;

    /// The same for the arc between two paths. The scratch space holds its offsets afterwards.
    void bounds(Path from, Path middle, Path to, Index begin, Index count, StepBounds out,
                ArcScratch scratch, const PlaneKernels& kernels = plane_kernels()) const;

    /// Whether the subspaces are lines or hyperplanes.
    [[nodiscard]] bool has_form() const { return form_.size() > 0; }
    /// Whether they are, and one t describes the arc well at all
    /// times.
    [[nodiscard]] bool has_quadratics(Offsets offsets, Index count) const;
    void quadratics(Path middle, Offsets offsets, Index begin, std::span<StepQuadratics> out) const;

    /// The angles of all steps, padded.
    [[nodiscard]] Vector<double> angles(const Line& line) const;

private:
    void set_bases(const BundleSeries<double>& series, const PlaneChoice& choice);
    void set_form();
    [[nodiscard]] LineForm form_from(Index begin) const { return {&form_(begin, 0), form_.rows()}; }

    Index steps_;
    Index dimension_;
    Index fixed_count_;
    /// A row for each time: the orthonormal fixed vectors, then the basis of the plane.
    Matrix<double> bases_;
    /// A column for each time: the triangular matrix that gives a Line from bundle coordinates.
    Matrix<double> charts_;
    /// Step n moves a line x to that of (x_1 + moves_(n, 0) x_2, moves_(n, 1) x_2).
    Matrix<double> moves_;
    /// Empty unless the subspaces are lines or hyperplanes.
    Matrix<double> form_;
    Tracer tracer_;
};

}  // namespace angspec::detail
