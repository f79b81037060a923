#include "angspec/theorems/window_checks.hpp"

#include "angspec/cocycle/transforms.ipp"
#include "angspec/scalar/random.hpp"
#include "angspec/theorems/bounds.hpp"
#include "angspec/theorems/convergence_rate.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <numeric>
#include <set>

namespace angspec::detail {
namespace checking {

using bounds::stored, sequences::sum, sequences::times;

constexpr double gap = 1e-5;
constexpr double effort = 0.0625;

template <Real T>
AngularSpectrum<T> spectrum_of(const Splitting<T>& splitting, Index s) {
    return angular_spectrum(splitting, s, {.gap = gap, .effort = effort});
}

/// 1, 2, 3, 4, 6, 8, 11, ... up to the last.
std::vector<Index> ever_sparser(Index last) {
    std::vector<Index> result;
    for (Index n = 1; n < last; n += 1 + n / 4) {
        result.push_back(n);
    }
    result.push_back(last);
    return result;
}

template <Real T>
CheckCurve curve_of(const char* label, const MatrixSequence<T>& a, const MatrixSequence<T>& b,
                    TimeRange range, const T& bound) {
    CheckCurve curve{"time in the window, from 1", label};
    for (const Index n : ever_sparser(range.size())) {
        const Time time = range.begin + n - 1;
        curve.points.push_back({static_cast<double>(n),
                                to_double(bounds::gap_between(a(time), b(time))),
                                to_double(bound)});
    }
    return curve;
}

template <Real T>
MatrixSequence<T> always(const Matrix<T>& a) {
    return [a](Time) { return a; };
}

template <Real T>
bool is_semisimple(const Floquet<T>& floquet) {
    return std::ranges::all_of(floquet.bundles, [](const auto& b) { return b.kernels.empty(); });
}

template <Real T>
std::vector<Index> sizes_of(const Floquet<T>& floquet) {
    std::vector<Index> sizes;
    for (const FloquetBundle<T>& bundle : floquet.bundles) {
        sizes.push_back(bundle.dimension());
    }
    return sizes;
}

/// Then the bundles are orthogonal and turn rigidly, so that no step angle ever changes.
template <Real T>
bool is_normal(const Cocycle<T>& cocycle) {
    const Matrix<T> a = times<T>(1 / max_norm(cocycle(0)), cocycle(0));
    const Matrix<T> transposed = transposed_product(a, identity<T>(a.rows()));
    const T least = singular_values(a)(a.rows() - 1);
    return cocycle.period() == 1 &&
           bounds::gap_between(product(a, transposed), product(transposed, a)) <=
               8 * T(a.rows()) * epsilon<T>() * least * least;
}

/// A CED of the perturbed system. perturbed_ced pulls the fast spaces back from the time at which
/// q <= 1/2, and over a long way they fall onto the slow ones. Here they are followed forwards.
template <Real T>
Ced<T> followed_ced(const Cocycle<T>& cocycle, const Ced<T>& ced, const MatrixSequence<T>& errors) {
    std::vector<Ged<T>> geds;
    for (Index fast = 0; fast <= std::ssize(ced.rates); ++fast) {
        Ged<T>& ged = geds.emplace_back(ged_of(ced, fast));
        if (ged.fast_rate && ged.slow_rate > 0) {
            ged.slow = perturbed_projectors(cocycle, ged, errors);
        }
    }
    Ced<T> moved = ced_of(geds);
    moved.constant = least_constant(perturbed_cocycle(cocycle, errors), moved);
    if (!isfinite(to_double<T>(moved.constant * ced.constant))) {
        throw ComputationError("the constants of the dichotomies overflow");
    }
    return moved;
}

}  // namespace checking

template <Real T>
WindowChecks<T>::WindowChecks(Cocycle<T> cocycle, Splitting<T> splitting,
                              std::vector<Index> dimensions, std::uint64_t seed)
    : whole_(std::move(cocycle)),
      splitting_(std::move(splitting)),
      times_{splitting_.window().first, splitting_.window().last() + 1},
      cocycle_(generated_cocycle<T>(whole_.dimension(), {times_.begin, times_.end - 1},
                                    checking::stored<T>(whole_, {times_.begin, times_.end - 1}))),
      tail_(tail_of(whole_, {times_.begin - splitting_.window().buffer_before,
                             times_.end - 1 + splitting_.window().buffer_after})),
      dimensions_(std::move(dimensions)),
      seed_(seed),
      condition_(greatest_condition<T>(cocycle_, times_)) {
    for (Time n = times_.begin; n + 1 < times_.end; ++n) {
        bearable_ = std::min(bearable_, singular_values(cocycle_(n))(whole_.dimension() - 1));
    }
    const auto& intervals = splitting_.growth().dichotomy;
    Ced<T> parts{1, {}, times_, {}};
    for (Index k = 0; k < splitting_.bundle_count(); ++k) {
        fibers_.push_back(
            checking::stored<T>([&](Time n) { return fiber_projector(splitting_, k, n); }, times_));
        defect_ = std::max(defect_, invariance_defect(cocycle_, fibers_.back(), times_));
        parts.rates.push_back(intervals[to_size(k)].rates.upper());
    }
    parts.projectors = fibers_;
    for (std::size_t k = 0; k <= intervals.size(); ++k) {
        // The rates cut each gap into thirds; beyond the spectrum, the gap is a factor of 2.
        const bool has_slow = k < intervals.size();
        const T low = has_slow ? parts.rates[k] : T(intervals[k - 1].rates.lower() / 2);
        const T high = k > 0 ? intervals[k - 1].rates.lower() : T(2 * low);
        if (low < high && low > 0) {
            const T third = pow(T(high / low), T(1) / 3);
            Ged<T> ged = ged_of(parts, Index(k));
            ged.slow_rate = has_slow ? T(low * third) : T(0);
            ged.fast_rate = k > 0 ? std::optional<T>(high / third) : std::nullopt;
            ged.constant = least_constant(cocycle_, ged);
            bearable_ = std::min<T>(bearable_, 1 / (ged.constant * critical_factor(ged)));
            geds_.emplace(Index(k), std::move(ged));
        }
    }
}

template <Real T>
std::vector<FittedDichotomy> WindowChecks<T>::dichotomies() const {
    std::vector<FittedDichotomy> result;
    for (const auto& [fast, ged] : geds_) {
        result.push_back({fast, to_double(ged.slow_rate),
                          ged.fast_rate ? std::optional(to_double(*ged.fast_rate)) : std::nullopt,
                          to_double(ged.constant)});
    }
    return result;
}

template <Real T>
Conclusions<T> WindowChecks<T>::conclusions(Ledger& ledger) const {
    // A large estimate is shown, and leaves the check undecided.
    return {ledger, defect_, pi<T>()};
}

/// Outside the window the system is continued by matrices whose bundles are Q_n times the original
/// ones. So the bundles correspond even where the data end.
template <Real T>
Splitting<T> WindowChecks<T>::continued(const Cocycle<T>& cocycle,
                                        const MatrixSequence<T>& q) const {
    const double ratio = std::min(4.0, std::pow(1e4, 1 / static_cast<double>(fibers_.size())));
    const auto steady = [&](Time n) {
        Matrix<T> total = checking::times(T(0), fibers_[0](n));
        for (const auto& fiber : fibers_) {
            total = checking::sum(checking::times(T(ratio), total), fiber(n));
        }
        return product(q(n), total, inverse(q(n)));
    };
    const auto rule = [cocycle, range = times_, before = steady(times_.begin),
                       after = steady(times_.end - 1)](Time n) {
        return n < range.begin ? before : n + 1 < range.end ? cocycle(n) : after;
    };
    return spectral_splitting(generated_cocycle<T>(cocycle.dimension(), {}, rule),
                              {.first = times_.begin,
                               .steps = times_.size() - 1,
                               .buffer = Index((3 * decimal_digits<T> + 50) / std::log(ratio)),
                               .bundles = splitting_.growth().dimensions()});
}

template <Real T>
const Splitting<T>& WindowChecks<T>::own() {
    if (!own_) {
        own_ = continued(cocycle_, checking::always(identity<T>(cocycle_.dimension())));
    }
    return *own_;
}

template <Real T>
void WindowChecks<T>::compare_spectra(Ledger& ledger, const Splitting<T>& other, const T& bound,
                                      const T& condition) {
    const Conclusions<T> theorem = conclusions(ledger);
    for (const Index s : dimensions_) {
        if (!spectra_.contains(s)) {
            spectra_.emplace(s, checking::spectrum_of(own(), s));
        }
        theorem.spectra_agree(fmt::format("s = {}: distance of the two spectra", s), spectra_.at(s),
                              checking::spectrum_of(other, s), bound,
                              theorem.rounding(cocycle_.dimension(), condition));
    }
}

template <Real T>
Disturbance<T> WindowChecks<T>::drawn_perturbation() const {
    const Index d = cocycle_.dimension();
    RandomStream random(seed_);
    const auto rule = [&](Time n) {
        const Matrix<T> e = random.matrix<T>(d, d);
        const T root = pi<T>() * T(n - times_.begin + 1);
        return checking::times<T>(3 * bearable_ / (root * root * spectral_norm(e)), e);
    };
    return {checking::stored<T>(rule, times_),
            {"E_n is drawn and falls like 1/n^2, to half the bearable norm in all", true}};
}

template <Real T>
Disturbance<T> WindowChecks<T>::drawn_transform() const {
    const Index d = cocycle_.dimension();
    RandomStream random(seed_ + 1);
    const Matrix<T> limit = qr(random.matrix<T>(d, d)).q;
    const auto rule = [&](Time n) {
        const Matrix<T> e = random.matrix<T>(d, d);
        const T root = 2 * T(n - times_.begin + 1);
        return checking::sum(limit, checking::times<T>(1 / (root * root * spectral_norm(e)), e));
    };
    return {checking::stored<T>(rule, times_),
            {"Q_n is drawn and tends to an orthogonal matrix like 1/n^2", true},
            limit};
}

template <Real T>
void WindowChecks<T>::reduction(Check& check, Ledger& ledger) {
    const Index count = splitting_.bundle_count();
    check.hypotheses.push_back({count > 1
                                    ? "the bundles' intervals of rates do not meet"
                                    : "there is one bundle, so that every space is a trace space",
                                std::ssize(geds_) == count + 1});
    if (check.verdict() == "not applicable") {
        return;
    }
    const Index d = cocycle_.dimension();
    const Time first = times_.begin;
    const Conclusions<T> theorem = conclusions(ledger);
    RandomStream random(seed_ + 2);
    for (const Index s : dimensions_) {
        // V adds slower parts to a trace space in the fastest bundles. Each part falls behind at
        // the ratio of a GED's rates, up to K for itself, K for its column and the projector.
        Matrix<T> trace(d, s);
        Matrix<T> v(d, s);
        T offset = 0;
        T decay = 0;
        for (Index k = 0, column = 0; column < s; ++k) {
            const Matrix<T> basis = splitting_.bundle(k, first).basis();
            const Index taken = std::min(basis.cols(), s - column);
            Matrix<T> part = product(basis, thin_qr(random.matrix<T>(basis.cols(), taken)).q);
            std::copy_n(part.data(), part.size(), &trace(0, column));
            if (k + 1 < count) {
                const Ged<T>& ged = geds_.at(k + 1);
                const Matrix<T> lag = product(ged.slow(first), random.matrix<T>(d, taken));
                part = checking::sum(part, checking::times<T>(1 / spectral_norm(lag), lag));
                const auto zero = checking::always(checking::times(T(0), identity<T>(d)));
                offset += ged.constant * ged.constant *
                          bounds::greatest_gap(fibers_[to_size(k)], zero, times_);
                decay = std::max<T>(decay, ged.slow_rate / *ged.fast_rate);
            }
            std::copy_n(part.data(), part.size(), &v(0, column));
            column += taken;
        }
        ledger.prefix = fmt::format("s = {}: ", s);
        const SubspaceMeans<T> means =
            theorem.reduction(own(), Subspace<T>(v), Subspace<T>(trace), offset, decay,
                              theorem.rounding(d, condition_ * (1 + offset)));
        if (s == dimensions_.front()) {
            check.curve = {"N", ledger.entries.back().claim};
            for (const Index n : checking::ever_sparser(times_.size() - 1)) {
                const T distance = means.means[to_size(n - 1)] - means.trace_means[to_size(n - 1)];
                check.curve.points.push_back(
                    {static_cast<double>(n), std::abs(to_double(distance)),
                     to_double(bounds::reduction_bound(offset, decay, n))});
            }
        }
    }
}

template <Real T>
void WindowChecks<T>::kinematic(Check& check, Ledger& ledger, const Disturbance<T>& transform) {
    const MatrixSequence<T>& q = transform.at;
    const T condition = greatest_condition(q, {times_.begin, times_.end + 1});
    check.hypotheses = {{"each Q_n is invertible", condition * epsilon<T>() < 1}, transform.tail};
    if (check.verdict() == "not applicable") {
        return;
    }
    T bound = 0;
    if (transform.limit.size() > 0) {
        bound = bounds::drift_bound(q, transform.limit, times_);
        check.curve = checking::curve_of<T>("distance of Q_n from its limit", q,
                                            checking::always(transform.limit), times_, 0);
    }
    compare_spectra(ledger, continued(kinematic_transform(cocycle_, q), q), bound,
                    condition_ * condition * condition);
}

/// Enters what both theorems ask of a perturbation.
template <Real T>
void WindowChecks<T>::admit(Check& check, const Disturbance<T>& errors) const {
    const MatrixSequence<T>& e = errors.at;
    bool invertible = true;
    for (Time n = times_.begin; n + 1 < times_.end; ++n) {
        const Vector<T> values = singular_values(checking::sum(cocycle_(n), e(n)));
        invertible = invertible &&
                     values(values.size() - 1) > epsilon<T>() * (max_norm(cocycle_(n)) + values(0));
    }
    check.hypotheses = {errors.tail, {"each A_n + E_n is invertible", invertible}};
}

template <Real T>
void WindowChecks<T>::roughness(Check& check, Ledger& ledger, const Disturbance<T>& errors) {
    admit(check, errors);
    const MatrixSequence<T>& e = errors.at;
    const T size = l1_norm(e, {times_.begin, times_.end - 1});
    const auto ratio = [&](const Ged<T>& ged) -> T {
        return ged.constant * critical_factor(ged) * size;
    };
    T greatest = 0;
    for (const auto& entry : geds_) {
        greatest = std::max(greatest, ratio(entry.second));
    }
    check.hypotheses.push_back(
        {fmt::format("q = K lambda_* |E| must be below 1, and is {:.3g}", to_double(greatest)),
         greatest < 1});
    if (check.verdict() == "not applicable") {
        return;
    }
    for (const auto& [fast, ged] : geds_) {
        const Ged<T> moved = perturbed_ged(cocycle_, ged, e);
        ledger.prefix = fmt::format("{} fast: ", fast);
        conclusions(ledger).ged_persists(cocycle_, ged, e, moved, ratio(ged));
        if (check.curve.points.empty() && ged.fast_rate && ged.slow_rate > 0) {
            check.curve = checking::curve_of<T>("shift of the projector", ged.slow, moved.slow,
                                                times_, ratio(ged) * moved.constant);
        }
    }
}

/// Any window has a CED with some constant. That it lasts is known if the system repeats; otherwise
/// a constant that grows with the window speaks against it.
template <Real T>
Ced<T> WindowChecks<T>::fitted_ced(Check& check) const {
    const Growth<T>& growth = splitting_.growth();
    Ced<T> ced{1, {}, times_, fibers_};
    if (tail_ && tail_->same_scale) {
        const Floquet<T> floquet = floquet_decomposition(tail_->limit, {0, tail_->error});
        if (!checking::is_semisimple(floquet)) {
            check.hypotheses.push_back(
                {"the system has a complete exponential dichotomy, which its Jordan block rules "
                 "out",
                 false});
            return ced;
        }
        if (checking::sizes_of(floquet) == growth.dimensions()) {
            for (const FloquetBundle<T>& bundle : floquet.bundles) {
                ced.rates.push_back(exp(bundle.exponent));
            }
            ced.constant = least_constant(cocycle_, ced);
            check.hypotheses.push_back(
                {fmt::format("the system has a complete exponential dichotomy, with K = {:.3g}: it "
                             "is or becomes periodic, without Jordan blocks",
                             to_double(ced.constant)),
                 true});
            return ced;
        }
    }
    const auto fitted = [&](const Growth<T>& part) {
        Ced<T> result{1, {}, {times_.begin, part.window.last() + 1}, fibers_};
        auto exponent = part.lyapunov.begin();
        for (const Index size : part.dimensions()) {
            result.rates.push_back(
                exp(T(std::accumulate(exponent, exponent + size, T(0)) / T(size))));
            exponent += size;
        }
        result.constant = least_constant(cocycle_, result);
        return result;
    };
    const T early = fitted(splitting_.head((growth.window.steps + 3) / 4).growth()).constant;
    ced = fitted(growth);
    // For a short stretch of a bounded oscillation, the constant has not yet seen it all.
    const bool grows = times_.size() > 32 && !(ced.constant < 2 * early);
    check.hypotheses.push_back(
        {fmt::format("the bundles form a complete exponential dichotomy: its K is {:.3g} on a "
                     "quarter of the window and {:.3g} on all of it, and must stay bounded",
                     to_double(early), to_double(ced.constant)),
         grows ? std::optional(false) : std::nullopt});
    return ced;
}

template <Real T>
void WindowChecks<T>::persistence(Check& check, Ledger& ledger, const Disturbance<T>& errors) {
    admit(check, errors);
    const MatrixSequence<T>& e = errors.at;
    const Ced<T> ced = fitted_ced(check);
    if (check.verdict() == "not applicable") {
        return;
    }
    const Index d = cocycle_.dimension();
    const Cocycle<T> changed = perturbed_cocycle(cocycle_, e);
    const Ced<T> moved = checking::followed_ced(cocycle_, ced, e);
    Conclusions<T> theorem = conclusions(ledger);
    for (const MatrixSequence<T>& fiber : moved.projectors) {
        theorem.unit = std::max(theorem.unit, invariance_defect(changed, fiber, times_));
    }
    const MatrixSequence<T> q = theorem.similarity(
        cocycle_, ced, e, moved, (times_.begin + times_.end - 1) / 2, times_.end - 1);
    check.curve = checking::curve_of<T>("distance of the similarity Q_n from I", q,
                                        checking::always(identity<T>(d)), times_, 0);
    const Splitting<T> perturbed = continued(changed, q);
    const T condition = condition_ * ced.constant * moved.constant;
    theorem.exponents_persist(perturbed.growth(), moved, theorem.rounding(d, condition));
    compare_spectra(ledger, perturbed, bounds::drift_bound(q, identity<T>(d), times_), condition);
}

/// The range of a witness's means over the last three quarters of a run must shrink with the run.
template <Real T>
Hypothesis WindowChecks<T>::cauchy_property() const {
    const auto swing = [&](Index steps) {
        double widest = 0;
        for (const auto& each : checking::spectrum_of(splitting_.head(steps), 1).components) {
            widest = std::max({widest, to_double(each.lower_witness.tail.width()),
                               to_double(each.upper_witness.tail.width())});
        }
        return widest;
    };
    const std::string claim =
        "the means are uniformly Cauchy. That is known only of matrices that come to repeat, and "
        "these do not";
    for (Index steps = times_.size() - 1; steps >= 32; steps /= 2) {
        try {
            const Index few = std::max<Index>(8, steps / 16);
            const double early = swing(few);
            const double late = swing(steps);
            return {
                fmt::format("{}; the means swing by {:.3g} up to {} steps and by {:.3g} up to {}",
                            claim, early, few, late, steps),
                late > std::max(0.75 * early, 1e-3) ? std::optional(false) : std::nullopt};
        } catch (const PrecisionError&) {
            // A shorter run needs fewer digits.
            continue;
        }
    }
    return {claim, std::nullopt};
}

template <Real T>
void WindowChecks<T>::hausdorff(Check& check, Ledger& ledger) {
    if (!tail_) {
        check.hypotheses.push_back(cauchy_property());
        return;
    }
    const Floquet<T> floquet = floquet_decomposition(tail_->limit, {0, tail_->error});
    if (!checking::is_semisimple(floquet)) {
        check.hypotheses.push_back(
            {"the means are uniformly Cauchy. The paper derives that from almost periodicity, "
             "which this system's Jordan block rules out",
             std::nullopt});
        return;
    }
    check.hypotheses.push_back(
        {fmt::format("the means are uniformly Cauchy: the matrices are or become periodic{}, "
                     "without Jordan blocks",
                     tail_->same_scale ? "" : " up to scalar factors"),
         true});
    // No spectrum depends on the starting time, so the runs begin after the transient.
    const Window& window = splitting_.window();
    const TimeRange transient = tail_->transient;
    const Time first = transient.size() > 0 ? std::max(window.first, transient.end) : window.first;
    const Index periods = std::min(std::max(window.steps, floquet.period),
                                   whole_.range().end - first - window.buffer_after) /
                          floquet.period;
    if (periods < 1) {
        throw ComputationError("the data hold no period after the transient");
    }
    const auto run = spectral_splitting(whole_, {.first = first,
                                                 .steps = periods * floquet.period,
                                                 .bundles = checking::sizes_of(floquet)});
    const Conclusions<T> theorem = conclusions(ledger);
    // A tail is known to eight digits, and the bundles may lag behind it.
    const T allowed = theorem.rounding(floquet.dimension, condition_) +
                      (whole_.period() ? T(0) : T(std::sqrt(epsilon<double>()) * condition_));
    const bool rigid = checking::is_normal(tail_->limit);
    std::set<TraceType> without_rate;
    check.curve = {"N", fmt::format("s = {}: distance to the limit", dimensions_.front())};
    for (const Index s : dimensions_) {
        const auto limit =
            limit_spectrum(floquet, s, {.gap = checking::gap, .effort = checking::effort});
        for (const Index count : std::set<Index>{(periods + 15) / 16, (periods + 3) / 4, periods}) {
            const Index steps = count * floquet.period;
            const AngularSpectrum<T> finite = checking::spectrum_of(run.head(steps), s);
            const std::string claim = fmt::format("distance to the limit after {} steps", steps);
            std::array<double, 3> point{static_cast<double>(steps), 0, 0};
            ledger.prefix = fmt::format("s = {}: ", s);
            for (std::size_t k = 0; k < finite.components.size(); ++k) {
                const Component<T>& part = limit.spectrum.components.at(k);
                const std::optional<T> bound =
                    rigid ? T(0) : convergence_rate(floquet, limit.resonances, part.type, count);
                theorem.limit_inside(part, finite.components[k], allowed);
                if (!bound) {
                    without_rate.insert(part.type);
                } else if (count == periods || *bound < 1) {
                    theorem.ranges_agree(claim, part, finite.components[k], *bound, allowed);
                    point[1] = std::max(point[1], ledger.entries.back().value);
                    point[2] = std::max(point[2], ledger.entries.back().bound);
                }
            }
            for (Inequality& each : ledger.entries) {
                each.estimated = !whole_.period();
            }
            if (s == dimensions_.front()) {
                check.curve.points.push_back(point);
            }
        }
    }
    if (!without_rate.empty()) {
        check.obstacle = fmt::format(
            "no rate of convergence is known where several rotations are free, as in the type ({})",
            fmt::join(*without_rate.begin(), ","));
    }
}

template class WindowChecks<double>;
template class WindowChecks<Float50>;

}  // namespace angspec::detail
