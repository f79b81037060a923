// The bodies of quadratics.hpp. Included once for each SIMD target, so there is no include guard.

/// The lengths of a vector of R^4 and of its last three entries.
struct Lengths {
    Pack whole, sine;
};

HWY_INLINE Lengths lengths_of(const Pack* w) {
    const Pack sine_squared = dot<L>(w + 1, w + 1, 3);
    return {L::root(sine_squared + w[0] * w[0]), L::root(sine_squared)};
}

void classify(const StepQuadratics* table, std::span<const std::int32_t> steps, Section section,
              double radius, SectionAngles& out) {
    const Index count = (std::ssize(steps) + L::width - 1) / L::width * L::width;
    HWY_ALIGN double columns[12][quadratic_block];
    for (Index n = 0; n < count; ++n) {
        const StepQuadratics& step = table[steps[std::min(to_size(n), steps.size() - 1)]];
        for (std::size_t e = 0; e < step.size(); ++e) {
            columns[e][n] = step[e];
        }
    }
    const Pack centre = L::splat(section.centre);
    const Pack half = L::splat(section.half);
    const Pack r = L::splat(radius);
    const Pack part = L::splat(smooth_change);
    for (Index n = 0; n < count; n += L::width) {
        // The same quadratics in a variable that runs from -1 to 1 over the section.
        Pack w[3][4];
        for (Index i = 0; i < 4; ++i) {
            const Pack square = L::load(&columns[8 + i][n]);
            const Pack secant = L::load(&columns[4 + i][n]) + centre * square;
            w[0][i] = L::load(&columns[i][n]) + centre * secant;
            w[1][i] = half * (secant + centre * square);
            w[2][i] = half * half * square;
        }
        const Lengths at = lengths_of(w[0]);
        const Lengths first = lengths_of(w[1]);
        const Lengths second = lengths_of(w[2]);
        const Pack room =
            L::least(L::least(part * at.whole - r * (first.whole + r * second.whole),
                              part * at.sine - r * (first.sine + r * second.sine)),
                     L::magnitude(w[0][0]) - L::magnitude(w[1][0]) - L::magnitude(w[2][0]));
        // asin(x) <= x / (1 - x^2 / 2) for x <= 1.
        const Pack x = (first.whole + second.whole) / at.whole;
        const Pack change =
            L::if_less(x, L::splat(1), x / (L::splat(1) - L::splat(0.5) * x * x), L::splat(2));
        L::store(L::angle(dot<L>(w[0] + 1, w[0] + 1, 3), w[0][0]), &out.middle[to_size(n)]);
        L::store(L::if_less(room, L::splat(0), change, L::splat(-1)), &out.change[to_size(n)]);
    }
}

NodeValues node_sums(const StepQuadratics* table, std::span<const std::int32_t> steps,
                     const NodeValues& positions) {
    constexpr Index packs = std::min<Index>(4, chebyshev_nodes / L::width);
    NodeValues result;
    for (Index first = 0; first < chebyshev_nodes; first += packs * L::width) {
        Pack t[packs];
        Pack sums[packs];
        for (Index p = 0; p < packs; ++p) {
            t[p] = L::load(positions.data() + first + p * L::width);
            sums[p] = L::splat(0);
        }
        for (const std::int32_t step : steps) {
            const double* const q = table[step].data();
            Pack sines_squared[packs], cosines[packs], angles[packs];
            for (Index p = 0; p < packs; ++p) {
                Pack w[4];
                for (Index i = 0; i < 4; ++i) {
                    w[i] = L::splat(q[i]) + t[p] * (L::splat(q[4 + i]) + t[p] * L::splat(q[8 + i]));
                }
                sines_squared[p] = dot<L>(w + 1, w + 1, 3);
                cosines[p] = w[0];
            }
            L::angles<packs>(sines_squared, cosines, angles);
            for (Index p = 0; p < packs; ++p) {
                sums[p] += angles[p];
            }
        }
        for (Index p = 0; p < packs; ++p) {
            L::store(sums[p], result.data() + first + p * L::width);
        }
    }
    return result;
}

NodeValues mapped(const NodeMap& map, const NodeValues& values) {
    NodeValues result;
    for (Index first = 0; first < chebyshev_nodes; first += L::width) {
        Pack even = L::splat(0);
        Pack odd = L::splat(0);
        for (std::size_t k = 0; k < values.size(); k += 2) {
            even += L::splat(values[k]) * L::load(map[k].data() + first);
            odd += L::splat(values[k + 1]) * L::load(map[k + 1].data() + first);
        }
        L::store(even + odd, result.data() + first);
    }
    return result;
}
