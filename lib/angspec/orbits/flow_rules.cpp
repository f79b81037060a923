#include "angspec/orbits/flow_walker.hpp"

#include <fmt/format.h>

namespace angspec::detail {

double flow_rules::next_length(double length, double excess) {
    const double factor = std::clamp(0.85 * std::pow(excess, -1.0 / 9), 0.2, 3.0);
    // On a coarse grid, the last bits of an estimate seldom change a step.
    int exponent = 0;
    const double mantissa = std::frexp(std::min(length * factor, 1.0), &exponent);
    return std::ldexp(std::floor(32 * mantissa) / 32, exponent);
}

double flow_rules::error_of_whole(double difference) {
    // On x' = z x a unit step errs by about 6e-7 z^9, which is e^|z| times as much relative to a
    // direction that contracts. No estimate means more than 1.
    const double z = std::pow(difference / 6e-7, 1.0 / 9);
    return std::min(1.0, difference * std::max(2.0, 2 * std::exp(z)));
}

void flow_rules::throw_stuck(Time step, double t, bool is_defined, bool has_grown) {
    if (has_grown || !is_defined) {
        throw_divergence(step,
                         fmt::format(": near t = {:.6g} {}", t,
                                     has_grown ? "the solution blows up"
                                               : "a value or a derivative is undefined (NaN)"));
    }
    throw ComputationError(fmt::format(
        "the orbit cannot be followed beyond t = {:.6g}, in step {}: the flow or its derivative is "
        "unbounded there, as at a pole or at the zero of a root",
        t, step));
}

void flow_rules::throw_too_stiff(double t) {
    throw ComputationError(fmt::format(
        "from t = {:.6g} on, one h needs more than {} steps of the integrator: the flow is too "
        "stiff for an explicit method, or the orbit is diverging",
        t, max_substeps));
}

void flow_rules::throw_chatter(double t, Index crossings) {
    throw ComputationError(fmt::format(
        "near t = {:.6g} the orbit crosses switching surfaces more than {} times in one h. It "
        "chatters on its way into sliding motion, which is not computed; if it does not, use a "
        "smaller h",
        t, crossings));
}

void throw_divergence(Time step, const std::string& how) {
    throw ComputationError(fmt::format(
        "the orbit diverged at step {}{}; try another start or other parameters", step, how));
}

std::vector<std::string> describe(const IntegrationRecord& record, double h, bool is_given) {
    if (record.longest_step == 0) {
        return {};
    }
    // Rounded up, since one digit is shown.
    const double error = std::max(record.error, epsilon<double>());
    const double unit = std::pow(10.0, std::floor(std::log10(error)));
    const std::string shortest = fmt::format("{:.3g}", record.shortest_step);
    const std::string longest = fmt::format("{:.3g}", record.longest_step);
    std::vector<std::string> sentences{fmt::format(
        "the flow is integrated by a Runge-Kutta method of order 8 with {}; the error of one "
        "time-h map is estimated at {:.0e}, at any number of digits{}",
        shortest == longest ? "step " + longest : "steps from " + shortest + " to " + longest,
        std::ceil(error / unit) * unit,
        is_given && error > 1000 * flow_tolerance
            ? "; that is large: the step is too long, so try a smaller step, or leave it out"
            : "")};
    // Across a jump the error falls only like the step, and not like its ninth power.
    if (!is_given && record.shortest_step < std::max(0x1p-28 * h, 0x1p-16 * record.longest_step)) {
        sentences.emplace_back(
            "the steps became so short that the flow seems not to be smooth somewhere. If it jumps "
            "there, write it in a model's formulas with sign, floor or a conditional; its effect "
            "on the matrices is otherwise missed");
    }
    return sentences;
}

}  // namespace angspec::detail
