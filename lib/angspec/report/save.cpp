#include "angspec/report/save.hpp"

#include "angspec/io/bundle_file.hpp"
#include "angspec/report/line_profiles.hpp"
#include "angspec/report/orbit_figures.hpp"
#include "angspec/report/precision_layout.hpp"
#include "angspec/report/spectrum_page.hpp"
#include "angspec/run/bundles.hpp"
#include "angspec/scalar/text.hpp"

#include <nlohmann/json.hpp>

namespace angspec {
namespace detail::saving {

std::vector<report::Figure> add_from_bundles(OutputFolder& /*folder*/, OrbitSketch& /*sketch*/,
                                             std::monostate /*none*/) {
    return {};
}

/// Returns the figures of the planes' lines.
template <Real T>
std::vector<report::Figure> add_from_bundles(OutputFolder& folder, OrbitSketch& sketch,
                                             const KeptRun<T>& kept) {
    const Window& window = kept.analysis.growth.window;
    std::vector<report::Figure> figures;
    const std::string means = "subspace.csv";
    if (kept.subspace) {
        folder.add(means, "n,alpha,trace_alpha\n");
    }
    bool is_first = true;
    kept.walk(
        [&](const Splitting<T>& piece) {
            add_bundles(folder, piece, kept.piece_steps() < window.steps ? window : piece.window());
            sketch.add(kept.system, piece);
            if (std::exchange(is_first, false)) {
                figures = report::profile_figures(piece, kept.analysis.spectra);
            }
        },
        [&](Index n, const T& alpha, const T& trace) {
            folder.append(means,
                          std::to_string(n) + ',' + to_text(alpha) + ',' + to_text(trace) + '\n');
        });
    return figures;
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
    detail::OrbitSketch sketch;
    if (result.bundles) {
        figures = std::visit(
            [&](const auto& kept) {
                return detail::saving::add_from_bundles(folder, sketch, kept);
            },
            result.bundles->kept());
    }
    Page whole = page(result, figures);
    if (figures = sketch.figures(result); !figures.empty()) {
        whole.sections.insert(whole.sections.begin() + 1,
                              {"Along the window", {figures.begin(), figures.end()}});
    }
    detail::saving::add_page(folder, whole, result);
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
