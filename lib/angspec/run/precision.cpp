#include "angspec/run/precision.hpp"

#include "angspec/angular/trend.hpp"
#include "angspec/run/readings.hpp"
#include "angspec/run/workflow.hpp"
#include "angspec/scalar/text.hpp"

namespace angspec {
namespace detail::study {

class Study {
public:
    explicit Study(const run::PrecisionRequest& request)
        : request_(with_length(request.system, request.analysis)),
          measured_(request_),
          spelling_(request.resources.spelling) {
        try {
            settle<double>(request);
        } catch (const PrecisionError&) {
            settle<Float50>(request);
        }
        const int highest = with_precision(
            std::max(wanted_digits(request.resources), std::min(100, available_digits().back())),
            []<Real T>(std::type_identity<T>) { return decimal_digits<T>; });
        for (const int digits : available_digits()) {
            if (digits <= highest) {
                run_at(digits, digits == highest);
            }
        }
    }

    run::PrecisionResult finish() {
        for (const Reading& reading : runs_.back().list) {
            if (reading.s > 0 && options_.spectrum.kind == SpectrumKind::outer &&
                !known_.contains(reading.s)) {
                known_[reading.s] = known_spectrum(request_, window_, reading.s);
            }
        }
        for (std::size_t k = 0; k < runs_.back().list.size(); ++k) {
            for (const Readings& one : runs_) {
                result_.rows.push_back(row_of(one, k));
            }
        }
        add_sources();
        std::ranges::copy(runs_.back().warnings, std::back_inserter(result_.warnings));
        spell_all(result_.warnings, spelling_);
        return result_;
    }

private:
    /// Fixes the window and the bundles, so that all runs compute the same thing.
    template <Real T>
    void settle(const run::PrecisionRequest& request) {
        const System<T> system = systems::load_system<T>(request_);
        options_ = analysis_options(request.analysis, system.window, system.cocycle.dimension(),
                                    request.resources.progress);
        const Growth<T> growth = spectral_splitting(system.cocycle, options_.window).growth();
        window_ = growth.window;
        options_ = with_steps(options_, window_, window_.steps);
        options_.window.bundles = growth.dimensions();
        add_provenance(result_, request_.name, system, spelling_);
        result_.dimension = growth.dimension;
        result_.first = window_.first;
        result_.steps = window_.steps;
        if (!system.iterated) {
            return;
        }
        if constexpr (std::same_as<T, double>) {
            if (const auto time = parting_time(request_, system.cocycle, window_.last())) {
                result_.orbits_diverge_at = time;
                measured_ = {.name = request_.name, .given = system};
            }
        } else {
            result_.warnings.emplace_back(
                "double cannot hold these matrices, so each precision follows "
                "its own orbit; chaotic orbits will not agree");
        }
    }

    void run_at(int digits, bool highest) {
        run::PrecisionRun& entry = result_.runs.emplace_back();
        entry.digits = digits;
        try {
            runs_.push_back(read_at(digits, measured_, options_));
        } catch (const PrecisionError& error) {
            if (highest) {
                throw;
            }
            entry.failure = spelled(error.what(), spelling_);
            return;
        }
        entry.buffer_before = runs_.back().window.buffer_before;
        entry.buffer_after = runs_.back().window.buffer_after;
        entry.seconds = runs_.back().seconds;
    }

    [[nodiscard]] run::PrecisionRow row_of(const Readings& one, std::size_t k) const {
        const Reading& reading = one.list[k];
        const bool is_reference = &one == &runs_.back();
        const double apart = is_reference ? 0 : difference(reading, runs_.back().list[k]);
        // Nothing can check the highest precision but its own estimate.
        const double error = (is_reference ? reading.error : apart) / reading.scale;
        const Finest value = reading.bases.empty() ? reading.value : Finest(apart);
        run::PrecisionRow row;
        row.quantity = reading.quantity;
        row.digits = one.digits;
        row.value = one.digits == decimal_digits<double> ? run::Number(to_double(value))
                                                         : run::Number(to_text(value, one.digits));
        row.correct_digits =
            static_cast<int>(std::clamp<double>(std::floor(-std::log10(error)), 0, one.digits));
        row.reference = is_reference;
        row.difference = apart;
        row.estimate = reading.error;
        if (reading.gap > 0) {
            row.gap = reading.gap;
        }
        row.seconds = one.seconds;
        if (const auto known = known_.find(reading.s); known != known_.end()) {
            if (known->second.finite) {
                row.closed_form_distance = distance_to_an_end(value, *known->second.finite);
            }
            if (known->second.limit) {
                row.limit_distance = to_double(distance(value, *known->second.limit));
            }
        }
        return row;
    }

    static double distance_to_an_end(const Finest& value, const IntervalUnion<Finest>& set) {
        Finest nearest = pi<Finest>();
        for (const Interval<Finest>& part : set.parts()) {
            nearest =
                std::min<Finest>({nearest, abs(value - part.lower()), abs(value - part.upper())});
        }
        return to_double(nearest);
    }

    /// Changes one thing at a time, from the lowest precision that ran.
    void add_sources() {
        const Readings& lowest = runs_.front();
        const Readings& higher = runs_[std::min<std::size_t>(1, runs_.size() - 1)];
        const auto varied = [&](std::optional<Index> buffer, Index steps) {
            AnalysisOptions options = with_steps(options_, window_, steps);
            options.window.buffer = buffer;
            return read_at(higher.digits, measured_, options);
        };
        const Index buffer = std::max(lowest.window.buffer_before, lowest.window.buffer_after);
        const bool same = higher.window.buffer_before == lowest.window.buffer_before &&
                          higher.window.buffer_after == lowest.window.buffer_after;
        const Readings unrounded = same ? higher : varied(buffer, window_.steps);
        const Readings buffered =
            options_.window.buffer ? varied(std::nullopt, window_.steps) : higher;
        const Readings halved = varied(std::nullopt, std::max<Index>(1, window_.steps / 2));
        result_.sources_digits = lowest.digits;
        for (std::size_t k = 0; k < lowest.list.size(); ++k) {
            const Reading& best = buffered.list[k];
            if (best.s == 0) {
                continue;
            }
            const auto known = known_.find(best.s);
            const bool has_limit = known != known_.end() && known->second.limit;
            run::ErrorSources& entry = result_.sources.emplace_back();
            entry.quantity = best.quantity;
            entry.rounding = &lowest == &higher ? lowest.list[k].error
                                                : difference(lowest.list[k], unrounded.list[k]);
            // Where the data end, only the estimate can tell what a longer buffer would change.
            entry.buffer = difference(unrounded.list[k], best) + best.error;
            entry.finite_time = has_limit ? to_double(distance(best.value, *known->second.limit))
                                          : difference(best, halved.list[k]);
            entry.finite_time_from = has_limit ? "limit" : "half";
        }
    }

    systems::SystemRequest request_;
    /// The same, or its matrices in double if each precision would follow another orbit.
    systems::SystemRequest measured_;
    Spelling spelling_;
    AnalysisOptions options_;
    Window window_;
    std::vector<Readings> runs_;
    std::map<Index, KnownSpectrum> known_;
    run::PrecisionResult result_;
};

}  // namespace detail::study

run::PrecisionResult run::precision(const PrecisionRequest& request) {
    PrecisionResult result;
    on_threads(request.resources, [&] { result = detail::study::Study(request).finish(); });
    return result;
}

}  // namespace angspec
