#include "angspec/angular/analysis.hpp"
#include "angspec/angular/mean_angle.hpp"
#include "angspec/scalar/linear_algebra.hpp"
#include "angspec/systems/catalogue.hpp"
#include "reference/benchmarks/comparison.hpp"
#include "reference/textbook/textbook.hpp"

namespace angspec::benchmarks {
namespace baseline {

template <Real T>
using Spectra = std::vector<std::vector<textbook::Component<T>>>;

/// Points must be equal, and the textbook's local search must end inside our ranges.
template <Real T>
void require_agreement(const Analysis<T>& ours, const Spectra<T>& theirs) {
    // An arccosine keeps half the digits.
    const double tolerance = 4 * std::sqrt(to_double(epsilon<T>()));
    for (std::size_t s = 0; s < theirs.size(); ++s) {
        for (std::size_t k = 0; k < theirs[s].size(); ++k) {
            const Component<T>& part = ours.spectra.at(s).components.at(k);
            for (const T& end : {theirs[s][k].lower, theirs[s][k].upper}) {
                require_close(to_double(distance(end, IntervalUnion<T>({part.range}))), 0,
                              tolerance + part.error + part.gap.value_or(0));
            }
        }
    }
}

template <Real T>
Spectra<T> spectra_of(const textbook::Splitting<T>& splitting,
                      const std::vector<Index>& dimensions) {
    Spectra<T> spectra;
    for (const Index s : dimensions) {
        spectra.push_back(textbook::spectrum(splitting, s));
    }
    return spectra;
}

template <Real T>
std::vector<Matrix<T>> built_in_matrices(const std::string& name, const Settings& settings,
                                         Index steps) {
    const Cocycle<T> cocycle = systems::make_system<T>(name, settings, steps).cocycle;
    std::vector<Matrix<T>> matrices;
    for (Time n = -buffer; n < steps + buffer; ++n) {
        matrices.push_back(cocycle(n));
    }
    return matrices;
}

template <Real T>
std::array<Job, 2> whole_job(std::vector<Matrix<T>> list, const std::vector<Index>& dimensions) {
    const auto matrices = std::make_shared<std::vector<Matrix<T>>>(std::move(list));
    const Index steps = std::ssize(*matrices) - 2 * buffer;
    const Cocycle<T> cocycle = [&] {
        if constexpr (std::same_as<T, double>) {
            return in_memory(*matrices);
        } else {
            return finite_cocycle(*matrices);
        }
    }();
    const auto ours = [=] {
        return analyse(cocycle, {.window = {.buffer = buffer}, .dimensions = dimensions});
    };
    const Analysis<T> result = ours();
    const auto theirs = [=, bundles = result.growth.dimensions()] {
        return spectra_of(textbook::splitting(*matrices, buffer, steps, bundles), dimensions);
    };
    require_agreement(result, theirs());
    return {Job{"textbook", theirs}, Job{"library", ours}};
}

std::array<Job, 2> search(const std::string& name, const Settings& settings) {
    constexpr Index steps = 2000;
    const auto matrices = built_in_matrices<double>(name, settings, steps);
    const auto plain = std::make_shared<textbook::Splitting<double>>(
        textbook::splitting(matrices, buffer, steps, {1, 2}));
    const auto splitting =
        spectral_splitting(in_memory(matrices), {.buffer = buffer, .bundles = {1, 2}});
    const auto theirs = [=] { return spectra_of(*plain, {1, 2}); };
    const auto ours = [=] { return analyse(splitting); };
    require_agreement(ours(), theirs());
    return {Job{"local search", theirs}, Job{"global bound", ours}};
}

}  // namespace baseline

std::vector<Comparison> against_textbook() {
    using namespace baseline;
    const Settings three_lines{{"period", "100"}};
    return {
        {"whole job, d = 3, three lines, N = 1e6, s = 1, 2", "at least 30",
         [] {
             return whole_job(random_lines(3, 1'000'000, 1.5), {1, 2});
         }},
        {"whole job, d = 10, ten lines, N = 1e4, s = 1 to 3", "at least 20",
         [] {
             return whole_job(random_lines(10, 10'000, 1.5), {1, 2, 3});
         }},
        {"whole job, d = 40, forty lines, N = 2000, s = 1, 2", "at least 10",
         [] {
             return whole_job(random_lines(40, 2000, 1.2), {1, 2});
         }},
        {"search, homoclinic orbit, N = 2000", "at least 1",
         [] { return search("henon3-homoclinic", {}); }},
        {"search, merged humps, N = 2000", "at least 1",
         [] {
             return search("henon3-humps", {{"period", "400"}});
         }},
        {"whole job at 50 digits, d = 3, three lines, N = 2000", "at least 3",
         [=] {
             return whole_job(built_in_matrices<Float50>("henon3-humps", three_lines, 2000),
                              {1, 2});
         }},
        {"whole job at 50 digits, homoclinic orbit, N = 2000", "at least 3",
         [] {
             return whole_job(built_in_matrices<Float50>("henon3-homoclinic", {}, 2000), {1, 2});
         }},
    };
}

}  // namespace angspec::benchmarks
