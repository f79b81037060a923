#include "angspec/run/readings.hpp"

#include "angspec/geometry/angles.hpp"
#include "angspec/scalar/linear_algebra.hpp"
#include "angspec/scalar/precision.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <chrono>

namespace angspec::detail::study {

template <Real T>
std::vector<Matrix<Finest>> sampled_bases(const Splitting<T>& splitting, Index bundle) {
    std::vector<Matrix<Finest>> bases;
    const Window& window = splitting.window();
    for (Time n = window.first; n <= window.last(); n += 1 + window.steps / 200) {
        const Matrix<T> basis = splitting.bundle(bundle, n).basis();
        std::transform(basis.data(), basis.data() + basis.size(),
                       bases.emplace_back(basis.rows(), basis.cols()).data(),
                       [](const T& entry) { return Finest(entry); });
    }
    return bases;
}

template <Real T>
Readings read_in(const Cocycle<T>& cocycle, const AnalysisOptions& options) {
    const auto start = std::chrono::steady_clock::now();
    const Splitting<T> splitting =
        spectral_splitting(cocycle, options.window, options.spectrum.progress);
    const Analysis<T> analysis = analyse(splitting, options);
    const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start;
    const Growth<T>& growth = analysis.growth;
    Readings run{decimal_digits<T>, growth.window,  growth.dimensions(), {},
                 growth.warnings,   elapsed.count()};
    const auto add = [&](std::string quantity, const T& value, double estimate, double scale,
                         Index s) {
        run.list.push_back({std::move(quantity), Finest(value), estimate * scale, scale, s});
    };
    for (Index k = 0; k < splitting.bundle_count(); ++k) {
        const SpectralInterval<T>& interval = growth.dichotomy[to_size(k)];
        const double scale = to_double(interval.rates.upper());
        add(fmt::format("dichotomy W{} lower", k + 1), interval.rates.lower(), interval.rate_error,
            scale, 0);
        add(fmt::format("dichotomy W{} upper", k + 1), interval.rates.upper(), interval.rate_error,
            scale, 0);
        add(fmt::format("bundle W{}", k + 1), 0, interval.bundle_error, 1, 0);
        run.list.back().bases = sampled_bases(splitting, k);
    }
    for (std::size_t k = 0; k < growth.lyapunov.size(); ++k) {
        add(fmt::format("lyapunov {}", k + 1), growth.lyapunov[k], growth.lyapunov_error[k], 1, 0);
    }
    for (const AngularSpectrum<T>& spectrum : analysis.spectra) {
        run.warnings.insert(run.warnings.end(), spectrum.warnings.begin(), spectrum.warnings.end());
        for (const Component<T>& part : spectrum.components) {
            const std::string name =
                part.type.empty() ? fmt::format("s={} all", spectrum.s)
                                  : fmt::format("s={} ({})", spectrum.s, fmt::join(part.type, ","));

            const bool single =
                part.status == Status::point && spectrum.kind == SpectrumKind::outer;
            add(single ? name : name + " lower", part.range.lower(), part.error, 1, spectrum.s);
            const double gap = part.status == Status::bounded ? *part.gap : 0;
            run.list.back().gap = gap;
            if (!single) {
                add(name + " upper", part.range.upper(), part.error, 1, spectrum.s);
                run.list.back().gap = gap;
            }
        }
    }
    return run;
}

Readings read_at(int digits, const systems::SystemRequest& request,
                 const AnalysisOptions& options) {
    return with_precision(digits, [&]<Real T>(std::type_identity<T>) {
        return read_in(systems::load_system<T>(request).cocycle, options);
    });
}

double difference(const Reading& a, const Reading& b) {
    if (a.bases.empty()) {
        return to_double<Finest>(abs(a.value - b.value));
    }
    double sum = 0;
    for (std::size_t n = 0; n < a.bases.size(); ++n) {
        sum += to_double(largest_angle(Subspace<Finest>(a.bases[n]), Subspace<Finest>(b.bases[n])));
    }
    return sum / static_cast<double>(a.bases.size());
}

std::optional<Time> parting_time(const systems::SystemRequest& request,
                                 const Cocycle<double>& in_double, Time end) {
    const Cocycle<Float50> precise = systems::load_system<Float50>(request).cocycle;
    for (Time n = in_double.range().begin; n < end; ++n) {
        const Matrix<double> a = in_double(n);
        const Matrix<Float50> b = precise(n);
        for (Index e = 0; e < a.size(); ++e) {
            if (abs(b(e) - a(e)) > max_norm(a) / 1000) {
                return n;
            }
        }
    }
    return std::nullopt;
}

}  // namespace angspec::detail::study
