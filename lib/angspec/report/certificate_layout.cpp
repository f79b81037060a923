#include "angspec/report/certificate_layout.hpp"

#include "angspec/report/json_fields.hpp"
#include "angspec/report/paragraphs.hpp"
#include "angspec/report/table.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace angspec {
namespace detail::certificate_layout {

Json pairs_of(const std::vector<Enclosure>& list) {
    Json result = Json::array();
    for (const Enclosure& ends : list) {
        result.push_back(Json::array({ends.lower, ends.upper}));
    }
    return result;
}

Json json_of(const CertifiedSpectrum& spectrum) {
    Json components = Json::array();
    for (const CertifiedComponent& part : spectrum.components) {
        components.push_back({{"type", part.type},
                              {"lower", part.lower},
                              {"upper", part.upper},
                              {"status", to_string(part.status)},
                              {"gap", part.gap},
                              {"method", part.method}});
    }
    return {{"s", spectrum.s},
            {"kind", "outer"},
            {"components", components},
            {"union", pairs_of(spectrum.parts)},
            {"least", spectrum.parts.front().lower},
            {"greatest", spectrum.parts.back().upper}};
}

std::string text_of(const Enclosure& ends) {
    return ends.lower == ends.upper ? ends.lower : "[" + ends.lower + ", " + ends.upper + "]";
}

}  // namespace detail::certificate_layout

Json as_json(const run::CertifyResult& result) {
    using namespace detail::certificate_layout;
    Json json = detail::json_fields::Fields::write<run::Provenance>(result);
    json["status"] = to_string(result.status());
    json["digits"] = result.digits;
    json["bits"] = result.bits;
    json["period"] = result.period;
    for (const ProofStep& step : result.steps) {
        json["steps"].push_back(
            {{"step", step.step}, {"proven", step.proven}, {"statement", step.statement}});
    }
    if (!result.point.empty()) {
        json["point"] = pairs_of(result.point);
    }
    for (const CertifiedBundle& bundle : result.dichotomy) {
        Json entry{{"lower", bundle.rate.lower},
                   {"upper", bundle.rate.upper},
                   {"dimension", bundle.dimension},
                   {"rotation", pairs_of({bundle.rotation})[0]}};
        if (bundle.arithmetic) {
            entry["arithmetic"] = *bundle.arithmetic;
        }
        if (bundle.resonance) {
            entry["resonance"] = *bundle.resonance;
        }
        if (bundle.structure) {
            entry["structure"] = *bundle.structure;
        }
        json["dichotomy"].push_back(entry);
    }
    json["spectra"] = Json::array();
    for (const CertifiedSpectrum& spectrum : result.spectra) {
        json["spectra"].push_back(json_of(spectrum));
    }
    return json;
}

std::string report::text(const run::CertifyResult& result) {
    using detail::certificate_layout::text_of;
    std::string out = detail::heading(
        result, fmt::format("period {}, balls of {} bits", result.period, result.bits));
    for (const ProofStep& step : result.steps) {
        out += detail::paragraph(fmt::format(
            "{}, {}: {}", step.step, step.proven ? "proven" : "NOT PROVEN", step.statement));
    }
    TextRows rows;
    for (const Enclosure& x : result.point) {
        rows.push_back({text_of(x)});
    }
    out += rows.empty() ? "" : "\nPoint of the orbit\n" + aligned(rows);
    rows = {{"bundle", "dim", "growth per step"}};
    for (const CertifiedBundle& bundle : result.dichotomy) {
        rows.push_back(
            {std::to_string(rows.size()), std::to_string(bundle.dimension), text_of(bundle.rate)});
    }
    out += "\nDichotomy spectrum\n" + aligned(rows);
    for (const CertifiedSpectrum& spectrum : result.spectra) {
        rows = {{"type", "enclosure", "status", "method"}};
        for (const CertifiedComponent& part : spectrum.components) {
            rows.push_back({fmt::format("({})", fmt::join(part.type, ",")), text_of(part),
                            to_string(part.status), part.method});
        }
        out += fmt::format("\nAngular spectrum for infinite time, s = {}\n", spectrum.s) +
               aligned(rows);
    }
    return out + detail::warning_lines(result);
}

void report::save(OutputFolder& folder, const run::CertifyResult& result) {
    folder.add("result.json", json_text(as_json(result)));
    folder.commit();
}

}  // namespace angspec
