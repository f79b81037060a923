#include "angspec/theorems/checks.hpp"

#include "angspec/angular/limit.hpp"
#include "angspec/angular/mean_angle.hpp"
#include "angspec/cocycle/tail.hpp"
#include "angspec/geometry/angles.hpp"
#include "angspec/scalar/random.hpp"
#include "angspec/theorems/bounds.hpp"

#include <fmt/format.h>

#include <numeric>
#include <set>

namespace angspec {

std::string Check::verdict() const {
    if (std::ranges::any_of(hypotheses, [](const Hypothesis& h) { return h.met == false; })) {
        return "not applicable";
    }
    if (std::ranges::any_of(hypotheses, [](const Hypothesis& h) { return !h.met; })) {
        return "undecided";
    }
    bool open = !obstacle.empty() || inequalities.empty();
    for (const Inequality& each : inequalities) {
        const double room = each.bound + each.allowance;
        if (each.value > room && !each.searched) {
            return "fails";
        }
        open = open || !(each.value <= room) || (each.of_angles && room >= pi<double>() / 2) ||
               each.allowance > std::max(each.bound, 1e-3);
    }
    return open ? "undecided" : "holds";
}

namespace detail {
namespace checking {

using Dense = Matrix<double>;
using Sequence = MatrixSequence<double>;

Sequence stored(const Sequence& sequence, TimeRange times) {
    std::vector<Dense> table;
    for (Time n = times.begin; n < times.end; ++n) {
        table.push_back(sequence(n));
    }
    return tabulated(times.begin, std::move(table));
}

AngularSpectrum<double> spectrum_of(const Splitting<double>& splitting, Index s) {
    return angular_spectrum(splitting, s, {.gap = 1e-5, .effort = 0.25});
}

/// The greatest Hausdorff distance between the components of one type.
Inequality compared(const std::string& claim, const AngularSpectrum<double>& a,
                    const AngularSpectrum<double>& b, double bound, double rounding) {
    Inequality result{fmt::format("s = {}: {}", a.s, claim), 0, bound, rounding, true};
    for (std::size_t k = 0; k < a.components.size(); ++k) {
        const Component<double>& x = a.components[k];
        const Component<double>& y = b.components.at(k);
        result.value = std::max({result.value, abs(x.range.lower() - y.range.lower()),
                                 abs(x.range.upper() - y.range.upper())});
        result.allowance = std::max(
            result.allowance, rounding + x.error + y.error + x.gap.value_or(0) + y.gap.value_or(0));
        result.searched =
            result.searched || x.status == Status::searched || y.status == Status::searched;
    }
    return result;
}

/// A bound on the distance of the mean over so many periods from the limit, for one free line. If
/// |rotation / pi - p / q| < 1 / q^2, then q periods miss q times the integral by at most the
/// variation, 2 pi (Denjoy and Koksma). At a resonance they miss by nothing.
double convergence_bound(double rotation, std::optional<Index> resonance, Index periods) {
    const auto bound = [&](Index q, double miss) {
        const Index cycles = periods / q;
        return (miss * double(cycles) + pi<double>() / 2 * double(periods % q)) / double(periods);
    };
    double best = resonance ? bound(*resonance, 0) : pi<double>() / 2;
    for (Index q = 1; q <= periods && !resonance; ++q) {
        const double turns = rotation / pi<double>() * double(q);
        if (abs(turns - round(turns)) * double(q) < 1 && std::gcd(Index(round(turns)), q) == 1) {
            best = std::min(best, bound(q, 2 * pi<double>()));
        }
    }
    return best;
}

}  // namespace checking

TheoremChecks::TheoremChecks(Cocycle<double> cocycle, Splitting<double> splitting,
                             std::vector<Index> dimensions, std::uint64_t seed)
    : whole_(std::move(cocycle)),
      splitting_(std::move(splitting)),
      times_{splitting_.window().first, splitting_.window().last() + 1},
      cocycle_(generated_cocycle<double>(whole_.dimension(), {times_.begin, times_.end - 1},
                                         checking::stored(whole_, {times_.begin, times_.end - 1}))),
      dimensions_(std::move(dimensions)),
      seed_(seed) {
    for (Time n = times_.begin; n + 1 < times_.end; ++n) {
        const Vector<double> values = singular_values(cocycle_(n));
        condition_ = std::max(condition_, values(0) / values(values.size() - 1));
        bearable_ = std::min(bearable_, values(values.size() - 1));
    }
    const auto& intervals = splitting_.growth().dichotomy;
    Ced<double> parts{1, {}, times_, {}};
    for (Index k = 0; k < splitting_.bundle_count(); ++k) {
        fibers_.push_back(
            checking::stored([&](Time n) { return fiber_projector(splitting_, k, n); }, times_));
        defect_ = std::max(defect_, invariance_defect(cocycle_, fibers_.back(), times_));
        parts.rates.push_back(intervals[to_size(k)].rates.upper());
    }
    parts.projectors = fibers_;
    for (std::size_t k = 0; k <= intervals.size(); ++k) {
        // The rates cut each gap into thirds; beyond the spectrum, the gap is a factor of 2.
        const bool has_slow = k < intervals.size();
        const double low = has_slow ? parts.rates[k] : intervals[k - 1].rates.lower() / 2;
        const double high = k > 0 ? intervals[k - 1].rates.lower() : 2 * low;
        if (low < high && low > 0) {
            const double third = std::cbrt(high / low);
            Ged<double> ged = ged_of(parts, Index(k));
            ged.slow_rate = has_slow ? low * third : 0;
            ged.fast_rate = k > 0 ? std::optional(high / third) : std::nullopt;
            ged.constant = least_constant(cocycle_, ged);
            bearable_ = std::min(bearable_, 1 / (ged.constant * critical_factor(ged)));
            geds_.emplace(Index(k), std::move(ged));
        }
    }
}

std::vector<FittedDichotomy> TheoremChecks::dichotomies() const {
    std::vector<FittedDichotomy> result;
    for (const auto& [fast, ged] : geds_) {
        result.push_back({fast, ged.slow_rate, ged.fast_rate, ged.constant});
    }
    return result;
}

double TheoremChecks::rounding(double condition) const {
    return 16 * double(cocycle_.dimension()) * condition * defect_;
}

/// Outside the window the system is continued by matrices whose bundles are Q_n times the original
/// ones. So the bundles correspond even where the data end.
Splitting<double> TheoremChecks::continued(const Cocycle<double>& cocycle,
                                           const MatrixSequence<double>& q) const {
    const double ratio = std::min(4.0, pow(1e4, 1 / double(fibers_.size())));
    const auto steady = [&](Time n) {
        checking::Dense sum = 0 * fibers_[0](n);
        for (const auto& fiber : fibers_) {
            sum = ratio * sum + fiber(n);
        }
        return product(q(n), sum, inverse(q(n)));
    };
    const auto rule = [cocycle, times = times_, before = steady(times_.begin),
                       after = steady(times_.end - 1)](Time n) {
        return n < times.begin ? before : n + 1 < times.end ? cocycle(n) : after;
    };
    return spectral_splitting(generated_cocycle<double>(cocycle.dimension(), {}, rule),
                              {.first = times_.begin,
                               .steps = times_.size() - 1,
                               .buffer = Index(100 / log(ratio)),
                               .bundles = splitting_.growth().dimensions()});
}

Disturbance TheoremChecks::drawn_perturbation() const {
    const Index d = cocycle_.dimension();
    RandomStream random(seed_);
    const auto rule = [&](Time n) -> checking::Dense {
        const checking::Dense e = random.matrix<double>(d, d);
        return e * (bearable_ * 3 / pow(pi<double>() * double(n - times_.begin + 1), 2) /
                    spectral_norm(e));
    };
    return {checking::stored(rule, times_),
            {"E_n is drawn and falls like 1/n^2, to half the bearable norm in all", true}};
}

Disturbance TheoremChecks::drawn_transform() const {
    const Index d = cocycle_.dimension();
    RandomStream random(seed_ + 1);
    const checking::Dense limit = qr(random.matrix<double>(d, d)).q;
    const auto rule = [&](Time n) -> checking::Dense {
        const checking::Dense e = random.matrix<double>(d, d);
        return limit + e / (4 * pow(double(n - times_.begin + 1), 2) * spectral_norm(e));
    };
    return {checking::stored(rule, times_),
            {"Q_n is drawn and tends to an orthogonal matrix like 1/n^2", true},
            limit};
}

void TheoremChecks::reduction(Check& check) const {
    const Index count = splitting_.bundle_count();
    check.hypotheses.push_back({"the bundles' intervals of rates do not meet", true});
    for (Index k = 1; k < count; ++k) {
        if (!geds_.contains(k)) {
            check.hypotheses.back().met = false;
            return;
        }
    }
    const Index d = cocycle_.dimension();
    const Time first = times_.begin;
    const Splitting<double> own = continued(cocycle_, [d](Time) { return identity<double>(d); });
    RandomStream random(seed_ + 2);
    for (const Index s : dimensions_) {
        // V adds slower parts to a trace space in the fastest bundles. Each part falls behind at
        // the ratio of a GED's rates, up to K for itself, K for its column and the projector.
        checking::Dense trace(d, s);
        checking::Dense lag = checking::Dense::Zero(d, s);
        double offset = 0;
        double decay = 0;
        for (Index k = 0, column = 0; column < s; ++k) {
            const checking::Dense basis = splitting_.bundle(k, first).basis();
            const Index taken = std::min(basis.cols(), s - column);
            trace.middleCols(column, taken) =
                product(basis, thin_qr(random.matrix<double>(basis.cols(), taken)).q);
            if (k + 1 < count) {
                const Ged<double>& ged = geds_.at(k + 1);
                const checking::Dense part =
                    product(ged.slow(first), random.matrix<double>(d, taken));
                lag.middleCols(column, taken) = part / spectral_norm(part);
                offset += pow(ged.constant, 2) *
                          bounds::greatest_gap<double>(
                              fibers_[to_size(k)],
                              [d](Time) { return checking::Dense::Zero(d, d).eval(); }, times_);
                decay = std::max(decay, ged.slow_rate / *ged.fast_rate);
            }
            column += taken;
        }
        const Subspace<double> v(trace + lag);
        const SubspaceMeans<double> means = follow_subspace(own, v);
        const double allowed = rounding(condition_ * (1 + offset));
        check.inequalities.push_back(
            {fmt::format("s = {}: angle of T(V) to the trace space that V was built on", s),
             largest_angle(subspace_of(own, means.trace.space), Subspace<double>(trace)), 0,
             allowed, true});
        check.inequalities.push_back({fmt::format("s = {}: |alpha_N(V) - alpha_N(T(V))|", s),
                                      abs(means.means.back() - means.trace_means.back()),
                                      bounds::reduction_bound(offset, decay, times_.size() - 1),
                                      allowed + means.errors.back() + means.trace_errors.back(),
                                      true});
    }
}

void TheoremChecks::kinematic(Check& check, const Disturbance& transform) const {
    const Index d = cocycle_.dimension();
    const checking::Sequence q = checking::stored(transform.at, times_);
    double condition = 1;
    for (Time n = times_.begin; n < times_.end; ++n) {
        const Vector<double> values = singular_values(q(n));
        condition = values(d - 1) > 0 ? std::max(condition, values(0) / values(d - 1)) : HUGE_VAL;
    }
    check.hypotheses = {{"each Q_n is invertible", condition * epsilon<double>() < 1},
                        transform.tail};
    if (check.verdict() == "not applicable") {
        return;
    }
    const auto before = continued(cocycle_, [d](Time) { return identity<double>(d); });
    const auto after = continued(kinematic_transform(cocycle_, q), q);
    const double bound =
        transform.limit.size() == 0 ? 0 : bounds::drift_bound(q, transform.limit, times_);
    for (const Index s : dimensions_) {
        check.inequalities.push_back(checking::compared(
            "distance of the two spectra", checking::spectrum_of(before, s),
            checking::spectrum_of(after, s), bound, rounding(condition_ * condition * condition)));
    }
}

void TheoremChecks::roughness(Check& check, const Disturbance& errors) const {
    const checking::Sequence e = checking::stored(errors.at, {times_.begin, times_.end - 1});
    const Cocycle<double> perturbed = perturbed_cocycle(cocycle_, e);
    double condition = 1;
    for (Time n = times_.begin; n + 1 < times_.end; ++n) {
        const double least = singular_values(perturbed(n)).minCoeff();
        condition = least > 0 ? std::max(condition, spectral_norm(cocycle_(n)) / least) : HUGE_VAL;
    }
    double ratio = 0;
    for (const auto& entry : geds_) {
        ratio = std::max(ratio, roughness_ratio(entry.second, e, times_.begin));
    }
    check.hypotheses = {errors.tail,
                        {"each A_n + E_n is invertible", condition * epsilon<double>() < 1},
                        {fmt::format("q = K lambda_* |E| is {:.3g}, below 1", ratio), ratio < 1}};
    if (check.verdict() == "not applicable") {
        return;
    }
    for (const auto& [fast, ged] : geds_) {
        const double q = roughness_ratio(ged, e, times_.begin);
        const Ged<double> moved = perturbed_ged(cocycle_, ged, e);
        const double allowed = rounding((condition + condition_) * ged.constant * moved.constant);
        const std::string name = fmt::format("{} fast: ", fast);
        check.inequalities.push_back({name + "new constant, against K / (1 - q)",
                                      least_constant(perturbed, moved), moved.constant, allowed});
        if (ged.fast_rate && ged.slow_rate > 0) {
            check.inequalities.push_back({name + "shift of the projectors, against q K / (1 - q)",
                                          bounds::greatest_gap(ged.slow, moved.slow, times_),
                                          q * moved.constant, allowed});
            check.inequalities.push_back({name + "defect of their invariance",
                                          invariance_defect(perturbed, moved.slow, times_), 0,
                                          allowed});
        }
    }
}

void TheoremChecks::hausdorff(Check& check) const {
    const Window& window = splitting_.window();
    const auto tail =
        tail_of(whole_, {window.first - window.buffer_before, window.last() + window.buffer_after});
    if (!tail) {
        // The range of a witness's means over the last three quarters of a run must shrink.
        std::array<double, 2> swings{};
        for (std::size_t k = 0; k < 2; ++k) {
            const auto part = splitting_.head(std::max<Index>(1, window.steps / (k == 0 ? 16 : 4)));
            for (const auto& each : checking::spectrum_of(part, 1).components) {
                swings[k] = std::max(
                    {swings[k], each.lower_witness.tail.width(), each.upper_witness.tail.width()});
            }
        }
        check.hypotheses.push_back(
            {fmt::format("the means are uniformly Cauchy: they swing by {:.3g} up to N/16 and by "
                         "{:.3g} up to N/4, and the matrices do not repeat",
                         swings[0], swings[1]),
             swings[1] > std::max(0.75 * swings[0], 1e-3) ? std::optional(false) : std::nullopt});
        return;
    }
    check.hypotheses.push_back(
        {"the matrices are or become periodic, with simple eigenvalues whose moduli differ apart "
         "from conjugate pairs, so that the means are uniformly Cauchy",
         std::nullopt});
    const Floquet<double> floquet = floquet_decomposition(tail->limit);
    std::vector<Index> sizes;
    for (const FloquetBundle<double>& bundle : floquet.bundles) {
        sizes.push_back(bundle.dimension());
        const bool turns = bundle.rotation > 0 && bundle.rotation < pi<double>();
        if (sizes.back() > (turns ? 2 : 1) || !floquet.assumptions.empty()) {
            return;
        }
    }
    check.hypotheses.back().met = true;
    // No spectrum depends on the starting time, so the runs begin after the transient.
    const Time first =
        tail->transient.size() > 0 ? std::max(window.first, tail->transient.end) : window.first;
    const Index periods = std::min(std::max(window.steps, floquet.period),
                                   whole_.range().end - first - window.buffer_after) /
                          floquet.period;
    if (periods < 1) {
        throw ComputationError("the data hold no period after the transient");
    }
    const WindowOptions late{.first = first, .steps = periods * floquet.period, .bundles = sizes};
    const auto run = spectral_splitting(whole_, late);
    for (const Index s : dimensions_) {
        const auto limit = limit_spectrum(floquet, s, {.gap = 1e-5, .effort = 0.25});
        for (const Index count : std::set<Index>{(periods + 15) / 16, (periods + 3) / 4, periods}) {
            double bound = 0;
            for (std::size_t j = 0; j < limit.methods.size(); ++j) {
                const TraceType& type = limit.spectrum.components[j].type;
                Index free_lines = 0;
                for (std::size_t k = 0; k < sizes.size(); ++k) {
                    if (sizes[k] != 2 || type[k] != 1) {
                        continue;
                    }
                    std::optional<Index> q;
                    for (const Resonance& each : limit.resonances) {
                        if (std::ranges::count(each.coefficients, 0) + 1 == std::ssize(sizes) &&
                            each.coefficients[k] != 0) {
                            q = std::abs(each.coefficients[k]);
                        }
                    }
                    // No rate is known for several free lines.
                    bound = ++free_lines > 1
                                ? pi<double>() / 2
                                : std::max(bound, checking::convergence_bound(
                                                      floquet.bundles[k].rotation, q, count));
                }
            }
            if (count < periods && bound > 1) {
                continue;
            }
            const Index steps = count * floquet.period;
            Inequality found = checking::compared(
                fmt::format("distance to the limit, {} steps from time {}", steps, first),
                checking::spectrum_of(run.head(steps), s), limit.spectrum, bound,
                rounding(condition_));
            if (!whole_.period()) {
                // The tail is known to eight digits, and the bundles may lag behind it.
                found.allowance += sqrt(epsilon<double>()) * condition_;
                found.searched = true;
            }
            check.inequalities.push_back(found);
        }
    }
}

}  // namespace detail
}  // namespace angspec
