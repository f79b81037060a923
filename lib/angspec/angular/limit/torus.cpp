#include "angspec/angular/limit/torus.hpp"

#include <array>
#include <numeric>

namespace angspec::detail::limit {
namespace {

using TorusPoint = std::vector<double>;

/// The points k (1, a, a^2, ...) / size modulo 1, for a prime size.
class KorobovRule {
public:
    KorobovRule(std::size_t dimension, double least_size) : size_(static_cast<Index>(least_size)) {
        const auto is_prime = [](Index n) {
            for (Index k = 2; k * k <= n; ++k) {
                if (n % k == 0) {
                    return false;
                }
            }
            return true;
        };
        while (!is_prime(size_)) {
            ++size_;
        }
        RandomStream random(1);
        double best = std::numeric_limits<double>::infinity();
        for (int attempt = 0; attempt < 32; ++attempt) {
            const Index a = 2 + random.below(size_ - 2);
            IntegerRow generator{1};
            while (generator.size() < dimension) {
                generator.push_back(generator.back() * a % size_);
            }
            const double error = worst_error(generator);
            if (generator_.empty() || error < best) {
                best = error;
                generator_ = generator;
            }
        }
    }

    [[nodiscard]] Index size() const { return size_; }

    [[nodiscard]] double coordinate(Index k, std::size_t axis) const {
        return static_cast<double>(k * generator_[axis] % size_) / static_cast<double>(size_);
    }

private:
    /// Up to a constant, the error for Fourier coefficients that fall like those of a kink.
    [[nodiscard]] double worst_error(const IntegerRow& generator) const {
        double sum = 0;
        for (Index k = 0; k < size_; ++k) {
            double term = 1;
            for (const Index entry : generator) {
                const double x =
                    static_cast<double>(k * entry % size_) / static_cast<double>(size_);
                term *= 2 + 6 * (x * x - x);
            }
            sum += term;
        }
        return sum;
    }

    Index size_;
    IntegerRow generator_;
};

/// Means over the closure of an orbit. The closure is named by offsets along its finite axes, in
/// units of their spacing.
class ClosureMean {
public:
    ClosureMean(const Family<double>& family, const OrbitClosure& closure, double points)
        : family_(family), closure_(closure) {
        double group = 1;
        for (const Index order : closure.orders) {
            group *= static_cast<double>(order);
        }
        // A small finite group is summed in full, and a large one is sampled like the circles.
        summed_ = group <= points ? closure.orders.size() : 0;
        group_ = summed_ > 0 ? static_cast<Index>(group) : 1;
        if (summed_ < closure.axes.size()) {
            rule_.emplace(closure.axes.size() - summed_,
                          std::max(31.0, points / static_cast<double>(group_)));
        }
    }

    [[nodiscard]] bool exact() const { return !rule_; }

    [[nodiscard]] TorusPoint angles(const TorusPoint& coordinates) const {
        TorusPoint result(closure_.axes.size(), 0);
        for (std::size_t i = 0; i < coordinates.size(); ++i) {
            const double y = i < closure_.orders.size()
                                 ? coordinates[i] / static_cast<double>(closure_.orders[i])
                                 : coordinates[i];
            for (std::size_t j = 0; j < result.size(); ++j) {
                result[j] +=
                    pi<double>() * std::fmod(y * static_cast<double>(closure_.axes[i][j]), 1);
            }
        }
        return result;
    }

    /// `seed` picks the shift of the lattice.
    [[nodiscard]] double operator()(const TorusPoint& offsets, std::uint64_t seed) const {
        RandomStream random(seed);
        TorusPoint shift(closure_.axes.size());
        std::generate(shift.begin(), shift.end(), [&] { return random.uniform(); });
        const Index count = group_ * (rule_ ? rule_->size() : 1);
        TorusPoint y(shift.size());
        double sum = 0;
        for (Index k = 0; k < count; ++k) {
            Index rest = k;
            for (std::size_t i = 0; i < y.size(); ++i) {
                if (i < summed_) {
                    y[i] = offsets[i] + static_cast<double>(rest % closure_.orders[i]);
                    rest /= closure_.orders[i];
                    continue;
                }
                y[i] = rule_->coordinate(rest, i - summed_) + shift[i];
                if (i < offsets.size()) {
                    y[i] = offsets[i] + std::floor(y[i] * static_cast<double>(closure_.orders[i]));
                }
            }
            sum += family_.mean(angles(y));
        }
        return sum / static_cast<double>(count);
    }

private:
    const Family<double>& family_;
    const OrbitClosure& closure_;
    std::size_t summed_ = 0;
    Index group_ = 1;
    std::optional<KorobovRule> rule_;
};

struct TorusTrial {
    double value;
    TorusPoint offsets;
};

/// Lowers sign * mean by steps along the axes and, to follow a ridge, in random directions.
TorusTrial descend(const ClosureMean& mean, int sign, TorusTrial trial, RandomStream& random) {
    const std::size_t rank = trial.offsets.size();
    const double finest = mean.exact() ? 1e-12 : 1e-4;
    int budget = (mean.exact() ? 600 : 40) * static_cast<int>(rank);
    for (double step = 0.1; step > finest && budget > 0;) {
        bool moved = false;
        for (std::size_t k = 0; k < (rank == 1 ? 2 : 6 * rank) && !moved; ++k, --budget) {
            TorusPoint next = trial.offsets;
            if (k < 2 * rank) {
                next[k / 2] += k % 2 == 0 ? step : -step;
            } else {
                std::for_each(next.begin(), next.end(),
                              [&](double& x) { x += step * random.bell(); });
            }
            const double value = mean(next, 0);
            if (sign * value < sign * trial.value) {
                trial = {value, next};
                moved = true;
            }
        }
        step /= moved ? 1 : 2;
    }
    return trial;
}

/// Offsets with the least and the greatest mean that a search from many starts finds.
std::array<TorusPoint, 2> extreme_offsets(const ClosureMean& mean, std::size_t rank,
                                          double effort) {
    RandomStream random(2);
    std::vector<TorusTrial> trials;
    const double starts =
        std::max(8.0, effort * (mean.exact() ? 256 : 24) * static_cast<double>(rank));
    while (static_cast<double>(trials.size()) < starts) {
        TorusPoint offsets(rank);
        std::generate(offsets.begin(), offsets.end(), [&] { return random.uniform(); });
        trials.push_back({mean(offsets, 0), offsets});
    }
    std::stable_sort(trials.begin(), trials.end(),
                     [](const TorusTrial& a, const TorusTrial& b) { return a.value < b.value; });
    TorusTrial least = trials.front();
    TorusTrial greatest = trials.back();
    for (std::size_t k = 0; k < (mean.exact() ? 4U : 2U); ++k) {
        const TorusTrial low = descend(mean, 1, trials[k], random);
        const TorusTrial high = descend(mean, -1, trials[trials.size() - 1 - k], random);
        least = low.value < least.value ? low : least;
        greatest = high.value > greatest.value ? high : greatest;
    }
    return {least.offsets, greatest.offsets};
}

}  // namespace

LimitRange<double> torus_range(const Family<double>& family, const OrbitClosure& closure,
                               double effort) {
    const double points =
        std::clamp(effort * 8192 / static_cast<double>(family.period()), 256.0, 1e8);
    const ClosureMean fine(family, closure, points);
    double error = 0;
    const auto evaluate = [&](const TorusPoint& offsets) -> Attained<double> {
        if (fine.exact()) {
            error = std::sqrt(points) * epsilon<double>();
            return {fine(offsets, 0), fine.angles(offsets)};
        }
        constexpr int shifts = 8;
        std::vector<double> values;
        for (std::uint64_t seed = 1; seed <= shifts; ++seed) {
            values.push_back(fine(offsets, seed));
        }
        const double mean = std::reduce(values.begin(), values.end()) / shifts;
        double squares = 0;
        for (const double value : values) {
            squares += (value - mean) * (value - mean);
        }
        // Student's t with 7 degrees of freedom stays below 5.4 with a chance of 99.9%.
        error = std::max({error, 5.4 * std::sqrt(squares / (shifts * (shifts - 1))),
                          std::sqrt(points) * epsilon<double>()});
        return {mean, fine.angles(offsets)};
    };
    if (closure.orders.empty()) {
        const Attained<double> only = evaluate({});
        return {only, only, error};
    }
    const auto offsets = extreme_offsets(ClosureMean(family, closure, std::max(64.0, points / 16)),
                                         closure.orders.size(), effort);
    Attained<double> lower = evaluate(offsets[0]);
    Attained<double> upper = evaluate(offsets[1]);
    if (upper.value < lower.value) {
        std::swap(lower, upper);
    }
    return {lower, upper, error};
}

}  // namespace angspec::detail::limit
