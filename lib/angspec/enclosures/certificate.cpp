#include "angspec/enclosures/certificate.hpp"

#include <fmt/format.h>

// After fmt, since they bring Arb's macros.
#include "angspec/enclosures/ball_means.hpp"
#include "angspec/enclosures/decimals.hpp"
#include "angspec/enclosures/rotations.hpp"

namespace angspec {
namespace detail::balls {

/// The most angles in a resonant mean whose range is sought.
constexpr double most_resonant_angles = 2000;

std::optional<std::string> structure_of(const BallBundle& bundle) {
    using Shape = BallBundle::Shape;
    // clang-format off
    switch (bundle.shape) {
        case Shape::simple: return std::nullopt;
        case Shape::chain: return "one Jordan block of a real eigenvalue";
        case Shape::turning_chain: return "one Jordan block of a conjugate pair";
        case Shape::scalar: return "a repeated real eigenvalue without Jordan blocks";
        case Shape::sheared: return "a repeated real eigenvalue";
        case Shape::flip: return "a real eigenvalue and its negative";
        default: return "several eigenvalues of one modulus";
    }
    // clang-format on
}

/// The steps of a proof, in order.
class Certifier {
public:
    Certifier(const ExactSystem& system, Index digits, const Progress& progress)
        : system_(system),
          natures_(system),
          digits_(digits),
          goal_((digits + 2) * 10 / 3 + 4),
          progress_(progress) {}

    /// Doubles the bits until all is proven that they can help with.
    Certificate prove_all(const std::vector<Index>& dimensions) {
        const Index d = system_.dimension;
        const slong first = 2 * goal_ + 192 + 8 * (system_.period - 1);
        const slong most = std::max<slong>(4 * first, 200'000 / (d * d));
        for (slong bits = first;; bits *= 2) {
            const WorkingBits working(bits);
            try {
                return attempt(dimensions);
            } catch (const NotProven& error) {
                if (2 * bits > most || step_ == "homoclinic orbit" || step_ == "isolation") {
                    throw ComputationError(fmt::format(
                        "the proof failed at the step '{}', with {} bits: {}; ‹limit()› and "
                        "‹spectrum()› give estimates",
                        step_ == "isolation" ? "orbit" : step_, bits, error.what()));
                }
            }
        }
    }

private:
    void begin(const char* step) {
        step_ = step;
        notify(progress_, step, 0);
    }

    ProvenOrbit linearise(const Ball& stretch) {
        const BallFormulas formulas(system_, natures_, stretch);
        ProvenOrbit result;
        if (system_.is_map()) {
            begin("orbit");
            result.orbit = cycle_->orbit_of(formulas);
        }
        begin("splitting");
        result.bundles = proven_splitting(formulas, result.orbit.points);
        return result;
    }

    Certificate attempt(const std::vector<Index>& dimensions) {
        result_ = {.period = system_.period, .bits = WorkingBits::current()};
        if (system_.is_map() && !cycle_) {
            step_ = "isolation";
            cycle_.emplace(BallFormulas(system_, natures_), system_.points);
        }
        own_ = linearise(1);
        normal_.reset();
        std::vector<Index> sizes;
        for (const BallBundle& bundle : own_.bundles) {
            // Twice the digits, so that an undecided rotation leaves only huge denominators.
            prove(bundle.rotations[0].radius() + bundle.modulus.radius() / bundle.modulus <
                      Ball(1).shifted(-2 * goal_ - 64),
                  "the eigenvalues are known to these digits");
            sizes.push_back(bundle.dimension());
        }
        record_orbit();
        record_splitting();
        if (system_.kind == ExactSystem::Kind::homoclinic) {
            record_homoclinic_orbit();
        }
        rotations_.assign(sizes.size(), {});
        for (std::size_t k = 0; k < sizes.size(); ++k) {
            record_bundle(k);
        }
        begin("means");
        for (const Index s : dimensions) {
            record_spectrum(s, trace_types(sizes, s));
        }
        return result_;
    }

    void record(const char* step, bool proven, std::string statement) {
        result_.steps.push_back({step, proven, std::move(statement)});
    }

    /// A power of ten that is no greater.
    static std::string reach_text(const BallOrbit& orbit) {
        return fmt::format("1e{}", std::floor(std::log10(orbit.reach.approximation() / 2)));
    }

    void record_orbit() {
        if (!system_.is_map()) {
            return;
        }
        for (Index i = 0; i < system_.dimension; ++i) {
            const Ball x = own_.orbit.points.front()(i, 0);
            result_.point.push_back(outward(x, x, digits_ + 2));
        }
        record("orbit", true,
               fmt::format("the map has {} the point below, and no other within {} (a contraction)",
                           system_.period == 1
                               ? "a fixed point at"
                               : fmt::format("an orbit of period {} through", system_.period),
                           reach_text(own_.orbit)));
    }

    void record_splitting() {
        std::string equal;
        for (std::size_t k = 0; k < own_.bundles.size(); ++k) {
            if (const auto structure = structure_of(own_.bundles[k])) {
                equal += fmt::format("; bundle {} has {}", k + 1, *structure);
            }
        }
        record("splitting", true,
               equal.empty() ? "the matrices are invertible, and the eigenvalues of one period are "
                               "simple, with moduli that differ apart from conjugate pairs"
                             : "the matrices are invertible, and exact algebra shows which "
                               "eigenvalues and moduli of one period are equal" +
                                   equal);
    }

    void record_homoclinic_orbit() {
        begin("homoclinic orbit");
        const BallOrbit orbit = proven_homoclinic_orbit(
            BallFormulas(system_, natures_), own_.orbit.points[0], own_.bundles, system_.excursion);
        record("homoclinic orbit", true,
               fmt::format("exactly one orbit within {} of the {} computed points tends to the "
                           "fixed point in both directions (a contraction on sequences). Its "
                           "Jacobians are invertible and a summable perturbation of the fixed "
                           "point's, so both have the same spectra (Beyn and Hüls, section 3.2)",
                           reach_text(orbit), orbit.points.size()));
    }

    void record_bundle(std::size_t k) {
        const BallBundle& bundle = own_.bundles[k];
        const Ball rate = Ball::of(arb_pow, bundle.modulus, 1 / Ball::whole(system_.period));
        CertifiedBundle& entry = result_.dichotomy.emplace_back(
            CertifiedBundle{bundle.dimension(), outward_relative(rate, digits_ + 2),
                            outward(bundle.rotations[0], bundle.rotations[0], digits_ + 2)});
        entry.structure = structure_of(bundle);
        if (!bundle.turns()) {
            return;
        }
        const Rotation& turn = rotations_[k] = rotation_of(
            natures_, [&](const Ball& stretch) { return linearise(stretch); }, own_, k);
        const auto fraction = [&] {
            return fmt::format("{:.0f}/{:.0f}", turn.p.approximation(), turn.q.approximation());
        };
        std::string statement = fmt::format("bundle {}: rotation / pi ", k + 1);
        if (turn.kind == Rotation::Kind::irrational) {
            entry.arithmetic = "irrational";
            statement += "is irrational: " + turn.argument;
        } else if (turn.kind == Rotation::Kind::resonant) {
            entry.arithmetic = "resonant";
            entry.resonance = {{static_cast<Index>(turn.p.approximation()),
                                static_cast<Index>(turn.q.approximation())}};
            statement += "is " + fraction() + ": " + turn.argument;
        } else {
            entry.arithmetic = "undecided";
            const slong bits = arf_abs_bound_lt_2exp_si(arb_midref(turn.q.get()));
            statement += turn.q < 1e15 ? "may or may not be " + fraction()
                                       : fmt::format(
                                             "may be a fraction, but none with a "
                                             "denominator below 1e{}",
                                             (bits - 1) * 3 / 10);
            statement += "; the enclosures hold all cases";
        }
        record("rotation", turn.kind != Rotation::Kind::undecided, statement);
    }

    /// The limits lie between the two, and their ends at most `gap` further in.
    struct Ends {
        Ball lower;
        Ball upper;
        Ball gap;
        const char* method;
    };

    /// The mean over q lines at equal distances is within 2 pi / q of the integral, by the
    /// variation of the angle.
    Ends ends_of(const TraceFamily& family) const {
        const PeriodMean mean(family, goal_);
        // A free line that does not turn is back after one period, or two if it flips.
        const Rotation returns{.kind = Rotation::Kind::resonant, .p = 0, .q = 1};
        const std::optional<std::size_t> k = family.free_bundle;
        const Rotation* turn = !k ? nullptr : own_.bundles[*k].turns() ? &rotations_[*k] : &returns;
        const bool is_point = turn == nullptr || turn->kind == Rotation::Kind::irrational;
        if (is_point || !(turn->q * Ball::whole(system_.period) < most_resonant_angles)) {
            const Ball value =
                mean.integral().widened(is_point ? Ball(0) : 2 * Ball::pi() / turn->q);
            return {value, value, 2 * value.radius(),
                    turn == nullptr ? "period mean" : "quadrature"};
        }
        const auto [lower, upper] =
            mean.resonant_range(static_cast<Index>(turn->q.approximation()));
        if (turn->kind == Rotation::Kind::resonant) {
            return {lower, upper, 2 * greatest(lower.radius(), upper.radius()), "resonant range"};
        }
        // The integral is a mean of the values at the resonance, so their range holds all cases.
        const Ball rest = 2 * Ball::pi() / turn->next_denominator;
        return {lower - rest, upper + rest, upper - lower + 2 * rest, "resonant range"};
    }

    bool is_normal() {
        if (!normal_) {
            try {
                normal_ =
                    system_.period == 1 &&
                    ExactProduct(BallFormulas(system_, natures_), own_.orbit.points).is_normal();
            } catch (const NotProven&) {
                normal_ = false;
            }
        }
        return *normal_;
    }

    std::optional<Ends> ends_of(const TraceType& type) {
        if (system_.period == 1 && comes_to_rest(own_.bundles, type)) {
            return Ends{0, 0, 0, "period mean"};
        }
        if (const auto family = family_of(own_.bundles, type)) {
            return ends_of(*family);
        }
        if (!is_normal()) {
            return std::nullopt;
        }
        const auto [lower, upper] = normal_range(own_.bundles, type);
        return Ends{lower, upper, 2 * greatest(lower.radius(), upper.radius()), "normal matrix"};
    }

    CertifiedComponent component_of(const TraceType& type) {
        CertifiedComponent part;
        part.type = type;
        const Ball right_angle = Ball::pi() / 2;
        const std::optional<Ends> ends = ends_of(type);
        const auto [lower, upper, reach, method] =
            ends.value_or(Ends{0, right_angle, right_angle, "none"});
        part.method = method;
        static_cast<Enclosure&>(part) = outward(
            0 < lower ? lower : Ball(0), upper < right_angle ? upper : right_angle, digits_ + 2);
        const Ball unit = Ball::decimal("1e-" + std::to_string(digits_));
        const Ball gap = (reach + unit / 100).upper();
        // Rounded up, also where it is too small for a double.
        part.gap =
            std::max(gap.approximation() * (1 + 0x1p-20), std::numeric_limits<double>::min());
        part.status = !ends            ? Certainty::open
                      : 2 * gap < unit ? Certainty::proven
                                       : Certainty::enclosed;
        return part;
    }

    void record_spectrum(Index s, const std::vector<TraceType>& types) {
        CertifiedSpectrum spectrum{.s = s};
        std::array<Index, 3> counts{};
        for (const TraceType& type : types) {
            notify(progress_, "means",
                   static_cast<double>(spectrum.components.size()) /
                       static_cast<double>(types.size()));
            spectrum.components.push_back(component_of(type));
            spectrum.parts.push_back(spectrum.components.back());
            ++counts.at(static_cast<std::size_t>(spectrum.components.back().status));
        }
        spectrum.parts = united(spectrum.parts);
        std::string statement = fmt::format("s = {}: the ends of {} of {} types to {} decimals", s,
                                            counts[0], types.size(), digits_);
        if (counts[1] > 0) {
            statement += fmt::format(
                "; {} only enclosed, for an undecided rotation or more work than is allowed",
                counts[1]);
        }
        if (counts[2] > 0) {
            statement += fmt::format(
                "; {} left open: their spaces have more freedom than one line in a plane, and the "
                "system is not proven to be one matrix that commutes with its transpose",
                counts[2]);
        }
        record("means", counts[0] == std::ssize(types), statement);
        result_.spectra.push_back(std::move(spectrum));
    }

    const ExactSystem& system_;
    Natures natures_;
    Index digits_;
    slong goal_;
    const Progress& progress_;
    std::optional<CycleProver> cycle_;
    std::string step_;
    ProvenOrbit own_;
    std::optional<bool> normal_;
    std::vector<Rotation> rotations_;
    Certificate result_;
};

}  // namespace detail::balls

const char* to_string(Certainty certainty) {
    return certainty == Certainty::proven     ? "proven"
           : certainty == Certainty::enclosed ? "enclosed"
                                              : "open";
}

Certificate detail::certificate_of(const ExactSystem& system, const std::vector<Index>& dimensions,
                                   Index digits, const Progress& progress) {
    return balls::Certifier(system, digits, progress).prove_all(dimensions);
}

}  // namespace angspec
