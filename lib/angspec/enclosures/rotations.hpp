#pragma once

// Whether the rotation of a plane is a rational multiple of pi.

#include "angspec/enclosures/ball_orbits.hpp"

namespace angspec::detail::balls {

/// An orbit, if the system has one, and the bundles along it.
struct ProvenOrbit {
    BallOrbit orbit;
    std::vector<BallBundle> bundles;
};

/// Proves these at the working precision, for the stretch of BallFormulas. Throws NotProven.
using Lineariser = std::function<ProvenOrbit(const Ball& stretch)>;

struct Rotation {
    enum class Kind { irrational, resonant, undecided };

    Kind kind = Kind::undecided;
    /// The fraction with the least denominator that rotation / pi may be.
    Ball p;
    Ball q;
    /// No other that it may be has a denominator below this.
    Ball next_denominator = {};
    std::string argument = {};
};

/// `own` is what `linearise` gives for the stretch 1.
[[nodiscard]] Rotation rotation_of(const Natures& natures, const Lineariser& linearise,
                                   const ProvenOrbit& own, std::size_t bundle);

}  // namespace angspec::detail::balls
