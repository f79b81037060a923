#include "angspec/report/save.hpp"

#include "angspec/io/bundle_file.hpp"
#include "angspec/io/output_file.hpp"
#include "angspec/report/line_profiles.hpp"
#include "angspec/report/precision_layout.hpp"
#include "angspec/report/spectrum_page.hpp"
#include "angspec/run/bundles.hpp"
#include "angspec/scalar/text.hpp"

#include <nlohmann/json.hpp>

namespace angspec {
namespace detail::saving {

std::vector<report::Figure> add_from_bundles(OutputFolder& /*folder*/, std::monostate /*none*/) {
    return {};
}

/// Returns the figures that need the bundles.
template <Real T>
std::vector<report::Figure> add_from_bundles(OutputFolder& folder, const KeptRun<T>& kept) {
    const Splitting<T> splitting = kept.whole();
    add_bundles(folder, splitting);
    if (splitting.bundle_count() > 1) {
        const Matrix<double> angles = bundle_angles(splitting).transpose();
        folder.add_npy("bundle-angles.npy", {angles.cols(), angles.rows()},
                       {angles.data(), angles.data() + angles.size()});
    }
    if (const auto& means = kept.subspace) {
        std::string table = "n,alpha,trace_alpha\n";
        for (std::size_t n = 0; n < means->means.size(); ++n) {
            table += csv_row(
                {std::to_string(n + 1), to_text(means->means[n]), to_text(means->trace_means[n])});
        }
        folder.add("subspace.csv", table);
    }
    return report::profile_figures(splitting, kept.analysis.spectra);
}

void add_page(OutputFolder& folder, const report::Page& page, run::Provenance& result) {
    std::ranges::copy(report::add_page(folder, page), std::back_inserter(result.warnings));
}

void finish(OutputFolder& folder, const Json& result) {
    folder.add("result.json", json_text(result));
    folder.commit();
}

}  // namespace detail::saving

void report::save(OutputFolder& folder, run::SpectrumResult& result) {
    std::vector<Figure> figures;
    if (result.bundles) {
        figures = std::visit(
            [&](const auto& kept) { return detail::saving::add_from_bundles(folder, kept); },
            result.bundles->kept());
    }
    detail::saving::add_page(folder, page(result, figures), result);
    detail::saving::finish(folder, as_json(result));
}

void report::save(OutputFolder& folder, run::PrecisionResult& result) {
    detail::saving::add_page(folder, page(result), result);
    detail::saving::finish(folder, as_json(result));
}

void report::save(OutputFolder& folder, const run::LimitResult& result) {
    detail::saving::finish(folder, as_json(result));
}

void report::save(OutputFolder& folder, const run::AnglesResult& result) {
    detail::saving::finish(folder, as_json(result));
}

}  // namespace angspec
