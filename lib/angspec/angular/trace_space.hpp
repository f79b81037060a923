#pragma once

#include "angspec/dichotomy/splitting.hpp"

namespace angspec {

/// How many dimensions a trace space takes from each bundle, fastest first.
using TraceType = std::vector<Index>;

/// All types of dimension s for bundles of these dimensions, in descending lexicographic order.
/// Throws InputError if s is out of range or there are more than max_trace_types.
[[nodiscard]] std::vector<TraceType> trace_types(const std::vector<Index>& bundles, Index s);

/// A subspace named by a time and by its coordinates in the bases of all bundles at that time,
/// stacked fastest first. A zero stays zero as the subspace moves, so this can name subspaces that
/// lie closer to a slow bundle than rounding allows in R^d.
template <Real T>
struct AnchoredSpace {
    Time time = 0;
    Matrix<T> coordinates;
};

/// An anchored space in which each column lies in one bundle.
template <Real T>
struct TraceSpace {
    TraceType type;
    AnchoredSpace<T> space;
};

/// The subspace of R^d at its own time.
template <Real T>
[[nodiscard]] Subspace<T> subspace_of(const Splitting<T>& splitting, const AnchoredSpace<T>& space);

/// V at time n in the bundles' coordinates. Parts that the bundles' error cannot tell from zero are
/// dropped, so that a slow V stays slow. Throws InputError if V does not fit the splitting.
template <Real T>
[[nodiscard]] AnchoredSpace<T> anchor(const Splitting<T>& splitting, const Subspace<T>& v, Time n);

/// The paper's trace projector T_n(V): the trace space that V approaches as time goes on.
template <Real T>
[[nodiscard]] TraceSpace<T> trace_projection(const Splitting<T>& splitting, const Subspace<T>& v,
                                             Time n);

}  // namespace angspec
