// The bodies of cell_series.hpp. Included once for each SIMD target, so there is no include guard.
//
// The basis X(t) of a cell's subspaces is affine in t at every row, with the fixed part projected
// out. Write X(t) = Q (I + S(t)) R + N(t) R, where Q R is the centre's basis and N is orthogonal to
// Q. Let the Frobenius norms of N and S be at most `across` and `along` < 1 at the corners. Then:
//
// reach     The subspace is the graph of N (I + S)^-1, so its tangent is at most across / (1 -
// along). turning   At any t of the cell, N and S of a displacement are at most
//           across' = (across + reach along) / (1 - along), along' = (along + reach across) / (1 -
//           along).
// speeding  Half the second derivative of the projector is [-N^T N, -(N S)^T; -N S, N N^T], whose
// norm
//           is at most across'^2 (turning) + across' along' (speeding). Both are below quadratic
//           forms of the displacement, and a variance is at most the second moment about the
//           centre. So the projector at a mean of corners is within `bend`, their sum, of the mean
//           of the projectors.

// The sizes that are not 0 are known: then each of Count parts has as many vertices as dimensions.
template <Lanes L, class Terms, Index Dimension, Index Count, Index Vertices>
void cell_shape_in(std::span<const CellColumn> given, Index dimension, Index rows, Index stride,
                   CellShape out) {
    using Pack = typename L::Pack;
    constexpr Index most = most_cell_freedom;
    const Index d = Dimension > 0 ? Dimension : dimension;
    const Index count = Count > 0 ? Count : std::ssize(given);
    // A copy, which no store can change.
    std::array<CellColumn, most> columns{};
    std::ranges::copy(given, columns.begin());
    const Pack zero = L::splat(0);
    const Pack one = L::splat(1);
    typename L::template Scratch<(2 * most + 2) * Dimension> scratch((2 * most + 2) * d);
    Pack* const q = scratch.data();
    Pack* const centre = q + most * d;
    Pack* const vertex = centre + d;
    for (Index n = 0; n < rows; n += L::width) {
        // Gram-Schmidt on the centre, with inverse = R^-1.
        Pack inverse[most][most];
        for (Index c = 0; c < count; ++c) {
            const CellColumn& column = columns[to_size(c)];
            const Index vertices = Vertices > 0 ? Vertices : column.vertices;
            const Index size = Vertices > 0 ? Vertices : column.size;
            const Pack share = L::splat(1 / static_cast<double>(vertices));
            Pack* const own = q + c * d;
            for (Index i = 0; i < d; ++i) {
                Pack sum = zero;
                for (Index v = 0; v < vertices; ++v) {
                    Pack entry = zero;
                    for (Index l = 0; l < size; ++l) {
                        entry += L::splat(column.coordinates[v * size + l]) *
                                 L::load(column.table + (l * d + i) * stride + n);
                    }
                    L::store(entry, column.vectors + (v * d + i) * stride + n);
                    sum += entry;
                }
                own[i] = sum * share;
                L::store(own[i], column.vectors + (vertices * d + i) * stride + n);
            }
            for (Index k = 0; k < count; ++k) {
                inverse[k][c] = k == c ? one : zero;
            }
            for (Index k = 0; k < c; ++k) {
                const Pack overlap = dot<L>(q + k * d, own, d);
                subtract_multiple<L>(own, overlap, q + k * d, d);
                for (Index j = 0; j <= k; ++j) {
                    inverse[j][c] -= overlap * inverse[j][k];
                }
            }
            const Pack factor = one / L::root(dot<L>(own, own, d));
            for (Index i = 0; i < d; ++i) {
                own[i] *= factor;
            }
            for (Index j = 0; j <= c; ++j) {
                inverse[j][c] *= factor;
            }
        }
        // The most by which each column leaves the centre, orthogonally to Q and inside its span.
        Pack outside[most];
        Pack inside[most];
        for (Index c = 0; c < count; ++c) {
            const CellColumn& column = columns[to_size(c)];
            const Index vertices = Vertices > 0 ? Vertices : column.vertices;
            outside[c] = inside[c] = zero;
            Pack factors[most + 1];
            double* chord = column.chords + n;
            for (Index v = 0; v < vertices; ++v) {
                Pack* const own = vertex + v * d;
                for (Index i = 0; i < d; ++i) {
                    own[i] = L::load(column.vectors + (v * d + i) * stride + n);
                }
                factors[v] = one / L::root(dot<L>(own, own, d));
                for (Index i = 0; i < d; ++i) {
                    L::store(own[i] * factors[v], column.vectors + (v * d + i) * stride + n);
                }
                for (Index w = 0; w < v; ++w, chord += stride) {
                    Pack square = zero;
                    for (Index i = 0; i < d; ++i) {
                        const Pack side = own[i] * factors[v] - vertex[w * d + i] * factors[w];
                        square += side * side;
                    }
                    L::store(square, chord);
                }
                // The two ends of a segment leave its centre alike.
                if (v == 0 && vertices <= 2) {
                    continue;
                }
                for (Index i = 0; i < d; ++i) {
                    centre[i] = own[i] - L::load(column.vectors + (vertices * d + i) * stride + n);
                }
                Pack square = zero;
                for (Index k = 0; k < count; ++k) {
                    const Pack overlap = dot<L>(q + k * d, centre, d);
                    subtract_multiple<L>(centre, overlap, q + k * d, d);
                    square += overlap * overlap;
                }
                inside[c] = L::greatest(inside[c], square);
                outside[c] = L::greatest(outside[c], dot<L>(centre, centre, d));
            }
            // The angles need vectors of moderate length.
            double* const mean = column.vectors + vertices * d * stride + n;
            for (Index i = 0; i < d; ++i) {
                centre[i] = L::load(mean + i * stride);
            }
            const Pack factor = one / L::root(dot<L>(centre, centre, d));
            for (Index i = 0; i < d; ++i) {
                L::store(centre[i] * factor, mean + i * stride);
            }
            inside[c] = L::root(inside[c]);
            outside[c] = L::root(outside[c]);
        }
        Pack across = zero;
        Pack along = zero;
        Pack turning = zero;
        for (Index c = 0; c < count; ++c) {
            for (Index k = 0; k < count; ++k) {
                const Pack weight = L::magnitude(dot<L>(inverse[c], inverse[k], count));
                across += weight * outside[c] * outside[k];
                along += weight * inside[c] * inside[k];
                turning += weight * L::splat(columns[to_size(c)].turning_length *
                                             columns[to_size(k)].turning_length);
            }
        }
        across = L::root(across);
        along = L::root(along);
        const Pack stretch = one / (one - along);
        const Pack reach = across * stretch;
        const Pack turn = (across + reach * along) * stretch;
        const Pack speed = (along + reach * across) * stretch;
        const Pack bend = Terms::keep(Term::turning, turn * turn, zero) +
                          Terms::keep(Term::speeding, turn * speed, zero);
        // A basis that may be singular somewhere in the cell says nothing. Neither does a NaN.
        const Pack unknown = L::splat(1e6);
        L::store(L::if_less(along, one, reach, unknown), out.reach + n);
        L::store(L::if_less(along, one, bend, unknown), out.bend + n);
        L::store(L::if_less(along, one, L::root(turning) * stretch, L::splat(1e100)),
                 out.speed + n);
    }
}

template <Lanes L, class Terms>
void cell_shape(std::span<const CellColumn> columns, Index d, Index rows, Index stride,
                CellShape out) {
    const auto are = [&](Index count, Index vertices) {
        return std::ssize(columns) == count &&
               std::ranges::all_of(columns, [&](const auto& column) {
                   return column.size == vertices && column.vertices == vertices;
               });
    };
    (d == 3 && are(1, 3)   ? cell_shape_in<L, Terms, 3, 1, 3>
     : d == 4 && are(2, 2) ? cell_shape_in<L, Terms, 4, 2, 2>
                           : cell_shape_in<L, Terms, 0, 0, 0>)(columns, d, rows, stride, out);
}

// A step's angle theta has the sine |P_n - P_n+1|, a convex function of the projectors.
//
// reach_before, reach_after   By the triangle inequality, theta is within their sum of the
// centre's. steepness  So theta at a mean of points is at most the mean of their angles plus
//            excess = (bend_n + bend_n+1) / cos(greatest theta): the arcsine is convex, and no
//            steeper. That is the upper bound. For the lower one, the centre is the mean of t and
//            t' with the weights 1 and depth, and t' is a mean of corners; the excesses add up to
//            (1 + depth) excess.
// mesh       Likewise the mean over a mesh of a grid is at most that of its corners, and at least
//            the value at its centre, up to the excess of the mesh. Or it is within two reaches of
//            both.
//            A mesh lies within twice its angle of a node, and |X^+| grows no faster there than X
//            changes. Its bend is |N|^2 + |N| |S| <= 1.25 |X' X^+|^2, and half of |X'' X^+|.
template <Lanes L, class Terms>
void cell_bounds(const CellSteps& steps) {
    using Pack = typename L::Pack;
    const Pack zero = L::splat(0);
    const Pack right = L::splat(std::numbers::pi / 2);
    const Pack depth = L::splat(steps.depth);
    const Pack weight = L::splat(1 + steps.depth);
    for (Index n = 0; n < steps.count; n += L::width) {
        const auto both = [&](const double* series) {
            return L::load(series + n) + L::load(series + n + steps.shift);
        };
        const Pack centre = L::load(steps.angles + steps.corners * steps.stride + n);
        const Pack change =
            Terms::keep(Term::reach_before, L::load(steps.reach + n), zero) +
            Terms::keep(Term::reach_after, L::load(steps.reach + n + steps.shift), zero);
        const Pack excess = both(steps.bend) * steepness<L, Terms>(centre + change);
        Pack floor = both(steps.rounding);
        if (steps.mesh > 0) {
            const Pack mesh = L::splat(steps.mesh);
            Pack wander = zero;
            Pack bend = zero;
            for (const Index row : {n, n + steps.shift}) {
                const Pack at_node = L::load(steps.speed + row) * mesh;
                const Pack reach =
                    at_node / L::greatest(L::splat(1) - at_node - at_node, L::splat(1e-20));
                wander += reach + reach;
                bend += reach * (L::splat(1.25) * reach + L::splat(0.5) * mesh);
            }
            const Pack error = L::least(
                L::least(wander, right),
                L::splat(steps.mesh_share) * bend * steepness<L, Terms>(centre + change + wander));
            floor += Terms::keep(Term::mesh, L::splat(steps.mesh_errors) * error, zero);
        }
        L::store(floor, steps.floor + n);
        const Pack top = L::least(centre + change, right);
        const Pack bottom = L::greatest(centre - change, zero);
        Pack angles[most_cell_corners];
        for (Index v = 0; v < steps.corners; ++v) {
            angles[v] = L::load(steps.angles + v * steps.stride + n);
        }
        for (Index v = 0; v < steps.corners; ++v) {
            // In a product of segments it is a corner.
            Pack opposite = steps.depth == 1 ? angles[steps.corners - 1 - v] : zero;
            for (Index w = 0; w < steps.corners && steps.depth > 1; ++w) {
                opposite += L::splat(steps.opposite[v * steps.corners + w]) * angles[w];
            }
            // The choice of the order must not depend on the corner.
            const Pack upper = L::if_less(excess, top - centre, angles[v] + excess, top);
            const Pack lower = L::if_less(weight * excess, centre - bottom,
                                          weight * (centre - excess) - depth * opposite, bottom);
            L::store(upper + floor, steps.upper + v * steps.stride + n);
            L::store(lower - floor, steps.lower + v * steps.stride + n);
        }
    }
}
