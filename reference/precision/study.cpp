#include "reference/precision/study.hpp"

#include "angspec/report/precision_layout.hpp"
#include "reference/precision/layout.hpp"

#include <nlohmann/json.hpp>

namespace angspec::precision {

Json study(const Request& request) {
    const auto [window, dimensions, spectrum] =
        request.options(systems::load_system<Float50>(request.system).window);
    run::AnalysisRequest analysis{.dimensions = dimensions,
                                  .window = window,
                                  .kind = spectrum.kind,
                                  .gap = spectrum.gap,
                                  .effort = spectrum.effort};
    if (spectrum.kind != SpectrumKind::outer) {
        (spectrum.kind == SpectrumKind::uniform ? analysis.stretch : analysis.from) =
            spectrum.length;
    }
    const int digits = request.digits <= 100 ? decimal_digits<double> : request.digits;
    return as_json(run::precision(
        {request.system, analysis, {.digits = digits, .progress = spectrum.progress}}));
}

std::string study_text(const Json& study) {
    return report::text(detail::stored<run::PrecisionResult>(study));
}

report::Page study_page(const Json& study) {
    return report::page(detail::stored<run::PrecisionResult>(study));
}

}  // namespace angspec::precision
