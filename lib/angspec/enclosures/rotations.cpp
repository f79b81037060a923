#include <fmt/format.h>

// After fmt, since it brings Arb's macros.
#include "angspec/enclosures/rotations.hpp"

namespace angspec::detail::balls {
namespace arithmetic {

Rotation simplest(const Ball& rotation) {
    const Ball turns = rotation / Ball::pi();
    prove(turns.radius() < 0.25, "the rotation is known");
    fmpq* fractions = _fmpq_vec_init(3);
    arf_get_fmpq(fractions, arb_midref(turns.lower().get()));
    arf_get_fmpq(fractions + 1, arb_midref(turns.upper().get()));
    fmpq_simplest_between(fractions + 2, fractions, fractions + 1);
    Rotation result;
    arb_set_fmpz(result.p.get(), fmpq_numref(fractions + 2));
    arb_set_fmpz(result.q.get(), fmpq_denref(fractions + 2));
    _fmpq_vec_clear(fractions, 3);
    // Two fractions differ by at least the inverse of the product of their denominators.
    result.next_denominator = (1 / (result.q * (turns.upper() - turns.lower()))).lower();
    return result;
}

/// The quotient of the eigenvalue and its conjugate is exp(2 i rotation), of degree at most
/// n = d (d - 1) times that of the entries. A root of unity of order q has a degree of at least
/// sqrt(q / 2). And an algebraic integer that is not 0 has a norm of at least 1, so a rotation
/// within (2 H)^-n of a resonance is that resonance (Liouville).
Rotation of_algebraic(const Natures& natures, const Lineariser& linearise, const ProvenOrbit& own,
                      std::size_t bundle) {
    const auto d = static_cast<double>(own.bundles.front().bases.front().rows());
    const auto period = static_cast<double>(own.bundles.front().bases.size() - 1);
    const double pairs = std::log2(d * (d - 1));
    const double order_bits = std::ceil(2 * (natures.degree_bits(1) + pairs)) + 2;
    // More would take minutes.
    const double most_bits = std::min(2e5, 5e7 / (d * d * d * (10 + period / 10)));
    Rotation result = simplest(own.bundles[bundle].rotations[0]);
    const auto is_irrational = [&] {
        return order_bits < most_bits && Ball(1).shifted(static_cast<slong>(order_bits)) < result.q;
    };
    double needed = 2 * order_bits + 64;
    const bool is_candidate = result.q < 1e8;
    if (is_candidate) {
        const auto q = static_cast<Index>(result.q.approximation());
        needed =
            std::ceil(std::exp2(natures.degree_bits(q) + pairs) * (natures.height_bits() + 1)) + 2;
    }
    if (!is_irrational() && needed < most_bits) {
        const WorkingBits more(WorkingBits::current() + static_cast<slong>(needed));
        const Ball rotation = linearise(1).bundles.at(bundle).rotations[0];
        if (is_candidate && abs(rotation - Ball::pi() * result.p / result.q) <
                                Ball(1).shifted(-static_cast<slong>(needed))) {
            result.kind = Rotation::Kind::resonant;
            result.argument = fmt::format(
                "the entries are algebraic, and no other rotation of theirs lies within 2^-{} of "
                "it",
                needed);
            return result;
        }
        result = simplest(rotation);
    }
    if (is_irrational()) {
        result.kind = Rotation::Kind::irrational;
        result.argument = fmt::format(
            "the entries are algebraic, so a denominator would be below 2^{}, and none is",
            order_bits);
    }
    return result;
}

/// exp(2 i rotation) is an algebraic function of exponentials that are algebraically independent
/// (Lindemann and Weierstrass). If it took an algebraic value there, it would be constant. So it is
/// enough that it changes as all their arguments are stretched, along one branch.
bool moves_with_exponentials(const Lineariser& linearise, const ProvenOrbit& own,
                             std::size_t bundle) {
    const Ball end = 1 + Ball(1).shifted(-2 * WorkingBits::current() / 3);
    const ProvenOrbit between = linearise(hull(Ball(1), end));
    const ProvenOrbit moved = linearise(end);
    return between.orbit.reaches(own.orbit) && between.orbit.reaches(moved.orbit) &&
           moved.bundles.at(bundle).rotations[0].excludes(own.bundles[bundle].rotations[0]);
}

}  // namespace arithmetic

Rotation rotation_of(const Natures& natures, const Lineariser& linearise, const ProvenOrbit& own,
                     std::size_t bundle) {
    Rotation result = arithmetic::simplest(own.bundles[bundle].rotations[0]);
    try {
        if (natures.sort() == Nature::Sort::algebraic) {
            return arithmetic::of_algebraic(natures, linearise, own, bundle);
        }
        if (natures.sort() == Nature::Sort::exponential &&
            arithmetic::moves_with_exponentials(linearise, own, bundle)) {
            result.kind = Rotation::Kind::irrational;
            result.argument =
                "exp(2 i rotation) is an algebraic function of exponentials of algebraic numbers "
                "and is not constant, so it is transcendental (Lindemann-Weierstrass)";
        }
    } catch (const NotProven&) {
        // The enclosure then holds all cases.
        result.kind = Rotation::Kind::undecided;
    }
    return result;
}

}  // namespace angspec::detail::balls
