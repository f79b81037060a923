#pragma once

// The range of the mean angle over one trace type: picks the search, and evaluates its witnesses.

#include "angspec/angular/plane/condition.hpp"
#include "angspec/angular/plane/search.hpp"
#include "angspec/angular/search/polish.hpp"
#include "angspec/angular/search/window.hpp"
#include "angspec/angular/series/motion.hpp"
#include "angspec/angular/spectrum_rules.hpp"
#include "angspec/scalar/parallel.hpp"

#include <mutex>

namespace angspec::detail {

template <Real T>
class ComponentFinder {
public:
    ComponentFinder(const Splitting<T>& splitting, Index s, const Statistic& statistic,
                    const SpectrumOptions& options)
        : splitting_(splitting),
          series_(splitting.tables().main),
          steps_(splitting.window().steps),
          s_(s),
          statistic_(statistic),
          options_(options) {}

    [[nodiscard]] Component<T> over_type(const TraceType& type) const {
        const std::vector<Index>& bundles = series_.shape.bundles;
        if (is_point(bundles, type)) {
            return point(type, whole_bundles<T>(bundles, type));
        }
        if (const auto choice = free_line(bundles, type)) {
            return bounded(type, *choice);
        }
        for (std::size_t k = 0; k < bundles.size(); ++k) {
            if (bundles[k] == 2 && type[k] == 1) {
                TraceType line(bundles.size(), 0);
                line[k] = 1;
                static_cast<void>(checked_digits(*free_line(bundles, line)));
            }
        }
        return searched(type);
    }

    /// Over all subspaces. `outer` holds the trace spaces' components, which belong to it.
    [[nodiscard]] Component<T> over_grassmannian(const std::vector<Component<T>>& outer) const {
        Component<T> result = outer.front();
        if (outer.size() > 1) {
            result = series_.shape.kept() == 2 ? bounded({}, {.two_lines = true, .fixed = {}})
                                               : searched({});
        }
        result.type.clear();
        const double gap = result.gap.value_or(0);
        const std::array bounds{to_double(result.range.lower()) - gap,
                                to_double(result.range.upper()) + gap};
        for (const Component<T>& part : outer) {
            const Interval<T> before = result.range;
            result.range = before.including(part.range.lower()).including(part.range.upper());
            if (part.range.lower() < before.lower()) {
                result.lower_witness = part.lower_witness;
            }
            if (part.range.upper() > before.upper()) {
                result.upper_witness = part.upper_witness;
            }
            result.error = std::max(result.error, part.error);
        }
        if (result.status == Status::searched) {
            set_gap(result, bounds, options_.gap);
        }
        return result;
    }

private:
    /// A space's step angles from both runs.
    struct Evaluation {
        AnchoredSpace<T> space;
        Vector<T> angles;
        Vector<T> differences;
    };

    [[nodiscard]] const BundleSeries<double>& rounded() const {
        if constexpr (std::same_as<T, double>) {
            return series_;
        } else {
            std::call_once(rounding_, [&] { rounded_ = in_double(series_); });
            return rounded_;
        }
    }

    /// The time of the space counts from the start of the window.
    [[nodiscard]] Evaluation evaluate(AnchoredSpace<T> space, const Matrix<T>& in_probe) const {
        Evaluation result{{},
                          moved_angles(series_, steps_, space.time, space.coordinates),
                          moved_angles(splitting_.tables().probe, steps_, space.time, in_probe)};
        for (Index n = 0; n < steps_; ++n) {
            result.differences(n) = abs(result.differences(n) - result.angles(n));
        }
        space.time += splitting_.window().first;
        result.space = std::move(space);
        return result;
    }

    [[nodiscard]] Evaluation evaluate(const AnchoredSpace<T>& space) const {
        return evaluate(space,
                        probe_coordinates(splitting_.tables(), space.time, space.coordinates));
    }

    [[nodiscard]] Component<T> assemble(const TraceType& type, Status status,
                                        const Evaluation& lowest, const Evaluation& highest) const {
        double difference = 0;
        const auto attain = [&](const Evaluation& at, End end) {
            const auto [value, steps] = extreme_mean(statistic_, end, at.angles.data(), steps_);
            const T sum = series_sum(at.differences.data() + steps.begin, steps.size());
            difference = std::max(difference, to_double<T>(sum / T(steps.size())));
            const Time first = splitting_.window().first;
            return std::pair(std::clamp<T>(value, 0, pi<T>() / 2),
                             Witness<T>{at.space,
                                        subspace_of(splitting_, at.space).basis(),
                                        {first + steps.begin, first + steps.end},
                                        tail_range(at.angles.data(), steps_)});
        };
        auto lower = attain(lowest, End::lower);
        auto upper =
            &lowest == &highest && statistic_.is_plain_mean() ? lower : attain(highest, End::upper);
        // Where all spaces have one value, rounding can put the two ends in either order.
        if (upper.first < lower.first) {
            std::swap(lower, upper);
        }
        Component<T> component{
            .type = type,
            .range = {lower.first, upper.first},
            .status = status,
            .error = angle_error(difference, series_.shape.dimension, to_double(epsilon<T>())),
            .lower_witness = std::move(lower.second),
            .upper_witness = std::move(upper.second)};
        if (statistic_.is_plain_mean()) {
            add_sampling_error(component, batch_means(lowest.angles));
            if (&lowest != &highest) {
                add_sampling_error(component, batch_means(highest.angles));
            }
        }
        return component;
    }

    [[nodiscard]] std::vector<double> batch_means(const Vector<T>& angles) const {
        const std::vector<Index> edges = batch_edges(steps_);
        std::vector<double> means;
        for (std::size_t k = 1; k < edges.size(); ++k) {
            const Index length = edges[k] - edges[k - 1];
            means.push_back(to_double<T>(series_sum(&angles(edges[k - 1]), length) / T(length)));
        }
        return means;
    }

    [[nodiscard]] Component<T> point(const TraceType& type, const Matrix<T>& coordinates) const {
        const Evaluation only = evaluate({0, coordinates}, coordinates);
        return assemble(type, Status::point, only, only);
    }

    [[nodiscard]] int checked_digits(const PlaneChoice& choice) const {
        const int digits = digits_for_plane(plane_condition(series_, steps_, choice));
        require_digits_for_plane(digits, decimal_digits<T>, choice.first_vector);
        return digits;
    }

    [[nodiscard]] Component<T> bounded(const TraceType& type, const PlaneChoice& choice) const {
        PlaneFamily family(rounded(), steps_, choice);
        [[maybe_unused]] const int digits = checked_digits(choice);
        if constexpr (!std::same_as<T, double>) {
            // Double finds the ends if it keeps twelve digits on the way.
            if (digits + 6 > decimal_digits<double>) {
                family.trace_with(precise_tracer(family, series_, choice));
            }
        }
        const PlaneRange range = search_plane(family, statistic_, options_);
        std::array<Evaluation, 2> ends;
        parallel_for(2, [&](Index k) {
            ends[to_size(k)] = k == 0 ? polished(family, choice, range.lower, End::lower)
                                      : polished(family, choice, range.upper, End::upper);
        });
        Component<T> component = assemble(type, Status::bounded, ends[0], ends[1]);
        component.gap = range.gap;
        return component;
    }

    [[nodiscard]] Evaluation polished(const PlaneFamily& family, const PlaneChoice& choice,
                                      const Line& line, [[maybe_unused]] End end) const {
        const std::pair<double, double> start = family.to_bundle(line);
        const auto turned = [&](const T& t) {
            const T x(start.first);
            const T y(start.second);
            const T length = sqrt((x * x + y * y) * (1 + t * t));
            return choice.coordinates<T>(series_.shape.kept(), (x - t * y) / length,
                                         (y + t * x) / length);
        };
        T position(0);
        if constexpr (decimal_digits<T> > decimal_digits<double>) {
            position = sharpen<T>([&](const T& t) {
                           const Vector<T> angles =
                               moved_angles(series_, steps_, line.time, turned(t));
                           return T(sign_of(end) *
                                    extreme_mean(statistic_, end, angles.data(), steps_).value);
                       }).position;
        }
        return evaluate({line.time, turned(position)});
    }

    [[nodiscard]] Component<T> searched(const TraceType& type) const {
        const WindowEnds found = search_window(rounded(), steps_, type, s_, statistic_, options_);
        const auto widened = [&](const AnchoredSpace<double>& space) {
            Matrix<T> coordinates(space.coordinates.rows(), space.coordinates.cols());
            std::copy_n(space.coordinates.data(), coordinates.size(), coordinates.data());
            return evaluate({space.time, coordinates});
        };
        Component<T> component =
            assemble(type, Status::searched, widened(found.spaces[0]), widened(found.spaces[1]));
        set_gap(component, found.bounds, options_.gap);
        return component;
    }

    const Splitting<T>& splitting_;
    const BundleSeries<T>& series_;
    Index steps_;
    Index s_;
    Statistic statistic_;
    const SpectrumOptions& options_;
    mutable std::once_flag rounding_;
    mutable BundleSeries<double> rounded_;
};

}  // namespace angspec::detail
