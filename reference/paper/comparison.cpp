#include "reference/paper/comparison.hpp"

#include "angspec/scalar/text.hpp"

#include <fmt/format.h>

namespace angspec::paper {
namespace {

Interval<double> value_of(const Printed& printed) {
    return {from_text<double>(printed.lower),
            from_text<double>(printed.upper.empty() ? printed.lower : printed.upper)};
}

/// The paper rounds some ends to nearest and some outwards, so a whole unit is allowed.
double last_unit(const Printed& printed) {
    return std::pow(10.0, -static_cast<double>(printed.lower.size() - printed.lower.find('.') - 1));
}

double end_distance(const Interval<double>& a, const Interval<double>& b) {
    return std::max(abs(a.lower() - b.lower()), abs(a.upper() - b.upper()));
}

/// The mean and the standard deviation.
std::pair<double, double> statistics(const std::vector<Interval<double>>& ensemble, bool upper) {
    const auto count = static_cast<double>(ensemble.size());
    double mean = 0;
    double squares = 0;
    for (const Interval<double>& member : ensemble) {
        mean += (upper ? member.upper() : member.lower()) / count;
    }
    for (const Interval<double>& member : ensemble) {
        squares += std::pow((upper ? member.upper() : member.lower()) - mean, 2);
    }
    return {mean, sqrt(squares / (count - 1))};
}

}  // namespace

const char* to_string(Verdict verdict) {
    switch (verdict) {
        case Verdict::agrees:
            return "agrees";
        case Verdict::contains:
            return "contains";
        case Verdict::within_sampling_error:
            return "within sampling error";
        default:
            return "differs";
    }
}

std::vector<std::pair<Verdict, std::string>> verdict_rules() {
    return {
        {Verdict::agrees,
         "The value, or each end of the interval, is within one unit of the last printed digit. "
         "An exact value, or one printed as rounding noise, is met to our rounding error."},
        {Verdict::contains,
         "Our interval of an angular spectrum is wider, and holds the published one up to one unit "
         "of its last digit."},
        {Verdict::within_sampling_error,
         "Lorenz: the published value is within three standard deviations of the mean of our "
         "ensemble, plus half a unit of its last digit. Dichotomy intervals of the Hénon map, "
         "which depend on the stretches that sample the rates: the intervals overlap, and their "
         "ends differ by less than the wider one is wide."},
        {Verdict::differs, "None of these holds."}};
}

Comparison compare(const std::string& entry, const Printed& published,
                   const Interval<double>& computed) {
    const Interval<double> theirs = value_of(published);
    const double unit = last_unit(published);
    const double distance = end_distance(theirs, computed);
    Comparison result{.entry = entry, .published = published, .computed = computed};
    if (distance <= unit) {
        result.verdict = Verdict::agrees;
        result.reason = "to the last printed digit";
    } else if (!published.upper.empty() && computed.lower() <= theirs.lower() + unit &&
               theirs.upper() - unit <= computed.upper()) {
        result.verdict = Verdict::contains;
        result.reason = fmt::format("ours reaches {:.2g} further", distance);
    } else {
        result.reason =
            fmt::format("off by {:.1f} units of the last printed digit", distance / unit);
    }
    return result;
}

Comparison compare_exactly(const std::string& entry, const Printed& published, double computed,
                           double error) {
    const double distance = abs(value_of(published).lower() - computed);
    return {.entry = entry,
            .published = published,
            .computed = Interval(computed),
            .verdict = distance <= error ? Verdict::agrees : Verdict::differs,
            .reason = fmt::format("{} the rounding error of {:.0e}",
                                  distance <= error ? "within" : "beyond", error)};
}

Comparison compare_estimate(const std::string& entry, const Printed& published,
                            const Interval<double>& computed) {
    Comparison result = compare(entry, published, computed);
    const Interval<double> theirs = value_of(published);
    const double distance = end_distance(theirs, computed);
    const double width = std::max(theirs.width(), computed.width());
    if (result.verdict != Verdict::agrees) {
        // An estimate is not attained, so a wider one proves nothing against a narrower one.
        const bool overlap = std::max(theirs.lower(), computed.lower()) <=
                             std::min(theirs.upper(), computed.upper());
        result.verdict =
            overlap && distance < width ? Verdict::within_sampling_error : Verdict::differs;
        result.reason =
            fmt::format("estimates with ends {:.2g} apart, at a width of {:.2g}", distance, width);
    }
    return result;
}

Comparison compare_with_ensemble(const std::string& entry, const Printed& published,
                                 const std::vector<Interval<double>>& ensemble,
                                 const Interval<double>& own_setup) {
    const Interval<double> theirs = value_of(published);
    const auto [lower, lower_deviation] = statistics(ensemble, false);
    const auto [upper, upper_deviation] = statistics(ensemble, true);
    const auto deviations = [&](double value, double mean, double deviation) {
        return std::max(0.0, abs(value - mean) - last_unit(published) / 2) / deviation;
    };
    const double score = std::max(deviations(theirs.lower(), lower, lower_deviation),
                                  deviations(theirs.upper(), upper, upper_deviation));
    return {.entry = entry,
            .published = published,
            .computed = {lower, upper},
            .verdict = score <= 3 ? Verdict::within_sampling_error : Verdict::differs,
            .reason = fmt::format("{:.1f} deviations from the mean", score),
            .deviation = std::pair(lower_deviation, upper_deviation),
            .own_setup = own_setup};
}

}  // namespace angspec::paper
