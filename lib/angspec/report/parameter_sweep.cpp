#include "angspec/report/parameter_sweep.hpp"

#include "angspec/run/sweep.hpp"

#include <nlohmann/json.hpp>

namespace angspec {

Index run_sweep(const SweepPlan& plan, const std::filesystem::path& csv, const PointJob& job,
                const Progress& progress) {
    const auto cells = [&](const Settings& point) {
        return detail::cells_of(detail::stored<run::SpectrumResult>(job(point)));
    };
    return detail::fill_grid(plan, csv, cells, progress);
}

}  // namespace angspec
