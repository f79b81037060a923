#pragma once

// What the provers take and give. Nothing here needs Arb's headers.

#include "angspec/angular/trace_space.hpp"
#include "angspec/orbits/formula_graph.hpp"

namespace angspec {

/// What is proven of an enclosure. Each holds the true set.
enum class Certainty {
    /// Both ends are the true ones to the digits that were asked for.
    proven,
    /// The true set may be smaller.
    enclosed,
    /// Nothing but that angles lie between 0 and pi/2.
    open,
};

[[nodiscard]] const char* to_string(Certainty certainty);

/// Decimals, rounded outward.
struct Enclosure {
    std::string lower = {};
    std::string upper = {};
};

struct ProofStep {
    /// orbit, homoclinic orbit, splitting, rotation or means.
    std::string step = {};
    bool proven = false;
    /// What is proven and how, or what stood in the way.
    std::string statement = {};
};

struct CertifiedBundle {
    Index dimension = 0;
    /// The growth per step, and the least argument of an eigenvalue of one period.
    Enclosure rate = {};
    Enclosure rotation = {};
    /// For a plane: whether rotation / pi is irrational, resonant or undecided.
    std::optional<std::string> arithmetic = {};
    /// For a proven resonance, the p and q of p pi / q.
    std::optional<std::vector<Index>> resonance = {};
    /// Unless it is a line or the plane of a pair: what is proven of its eigenvalues.
    std::optional<std::string> structure = {};
};

struct CertifiedComponent : Enclosure {
    TraceType type = {};
    Certainty status = Certainty::open;
    /// Neither true end lies further than this inside the enclosure.
    double gap = 0;
    std::string method = {};
};

struct CertifiedSpectrum {
    Index s = 0;
    std::vector<CertifiedComponent> components = {};
    /// The union of the enclosures, ascending.
    std::vector<Enclosure> parts = {};
};

struct Certificate {
    Time period = 1;
    /// The bits of the balls' midpoints.
    Index bits = 0;
    std::vector<ProofStep> steps = {};
    /// For a map: the fixed point, or the first point of the periodic orbit.
    std::vector<Enclosure> point = {};
    /// Fastest first.
    std::vector<CertifiedBundle> dichotomy = {};
    std::vector<CertifiedSpectrum> spectra = {};
};

inline constexpr Index max_certified_digits = 1000;
inline constexpr Index max_certified_dimension = 64;
inline constexpr Index max_certified_period = 5000;

namespace detail {

/// A system without rounding. Its numbers are spelled as parse_real reads them, or as "3p-2" for
/// 3 * 2^-2.
struct ExactSystem {
    enum class Kind {
        /// The values are the entries of all matrices of a period, column by column.
        listed,
        /// They are the entries of one matrix, as formulas in the time.
        matrix,
        /// They are a map, and `points` lie near one period of an orbit.
        cycle,
        /// The same for a fixed point, and `excursion` lies near an orbit from it to itself.
        homoclinic,
    };

    Kind kind = Kind::listed;
    Index dimension = 0;
    Time period = 1;
    FormulaGraph graph = FormulaGraph();
    Linearisation formulas = {};
    Matrix<double> points = {};
    Matrix<double> excursion = {};

    [[nodiscard]] bool is_map() const { return kind == Kind::cycle || kind == Kind::homoclinic; }
};

/// Throws ComputationError, naming the step, if the orbit or the splitting cannot be proven.
[[nodiscard]] Certificate certificate_of(const ExactSystem& system,
                                         const std::vector<Index>& dimensions, Index digits,
                                         const Progress& progress = {});

}  // namespace detail
}  // namespace angspec
