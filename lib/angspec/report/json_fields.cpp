#include "angspec/report/json_fields.hpp"

namespace angspec {
namespace detail::json_fields {

void list(Fields& field, run::Provenance& result) {
    field.derived("format", [] { return result_format; });
    if (!result.system.empty() || !field.writes()) {
        field("version", result.version);
        field("system", result.system);
        field("parameters", result.parameters);
        field("input", result.input);
    }
    field("dimension", result.dimension);
    field("warnings", result.warnings);
}

void list(Fields& field, run::WitnessResult& witness) {
    field("time", witness.time);
    field("basis", witness.basis);
    field("coordinates", witness.coordinates);
    field("first", witness.first);
    field("steps", witness.steps);
}

void list(Fields& field, run::ComponentResult& part) {
    field("type", part.type);
    field("lower", part.lower);
    field("upper", part.upper);
    field("status", part.status, Status::searched);
    field("gap", part.gap);
    field("error", part.error);
    field("standard_error", part.standard_error);
    field("method", part.method);
    field("lower_per_time", part.lower_per_time);
    field("upper_per_time", part.upper_per_time);
    field("lower_witness", part.lower_witness);
    field("upper_witness", part.upper_witness);
}

void list(Fields& field, run::ValuesResult& values) {
    field("inf_liminf", values.inf_liminf);
    field("inf_limsup", values.inf_limsup);
    field("sup_liminf", values.sup_liminf);
    field("sup_limsup", values.sup_limsup);
}

void list(Fields& field, run::SpectrumOfDimension& spectrum) {
    field("s", spectrum.s);
    field("kind", spectrum.kind, SpectrumKind::uniform);
    field("from", spectrum.from);
    field("window", spectrum.window);
    field("components", spectrum.components);
    field("union", spectrum.parts);
    field("union_per_time", spectrum.parts_per_time);
    field("outer_values", spectrum.outer_values);
    field("inner_values", spectrum.inner_values);
    field.derived("least", [&] { return as_json(spectrum.least()); });
    field.derived("greatest", [&] { return as_json(spectrum.greatest()); });
    if (spectrum.kind == SpectrumKind::uniform) {
        field.derived("uniform_values", [&] {
            return Json{{"inf", as_json(spectrum.least())}, {"sup", as_json(spectrum.greatest())}};
        });
    }
}

void list(Fields& field, run::BundleResult& bundle) {
    field("lower", bundle.lower);
    field("upper", bundle.upper);
    field("dimension", bundle.dimension);
    field("relative_error", bundle.relative_error);
    field("bundle_error", bundle.bundle_error);
    field("half_run_lower", bundle.half_run_lower);
    field("half_run_upper", bundle.half_run_upper);
    field("least_angle", bundle.least_angle);
    field("least_angle_time", bundle.least_angle_time);
    field("rotation", bundle.rotation);
    field("rotation_error", bundle.rotation_error);
    field("rotations", bundle.rotations);
    field("mode_dimensions", bundle.mode_dimensions);
}

void list(Fields& field, run::Spectra& result) {
    field("digits", result.digits);
    field("working_digits", result.working_digits);
    field("dichotomy", result.dichotomy);
    field("lyapunov", result.lyapunov);
    field("lyapunov_error", result.lyapunov_error);
    field("time_step", result.time_step);
    field("lyapunov_per_time", result.lyapunov_per_time);
    field("spectra", result.spectra);
}

void list(Fields& field, run::StageSpectrum& spectrum) {
    field.derived("hausdorff", [] { return nullptr; });
    field("s", spectrum.s);
    field("union", spectrum.parts);
    field("error", spectrum.error);
    field("standard_error", spectrum.standard_error);
    field("hausdorff", spectrum.hausdorff);
    field("cauchy_defect", spectrum.cauchy_defect);
}

void list(Fields& field, run::StageResult& stage) {
    field("steps", stage.steps);
    field("lyapunov", stage.lyapunov);
    field("lyapunov_error", stage.lyapunov_error);
    field("lyapunov_standard_error", stage.lyapunov_standard_error);
    field("spectra", stage.spectra);
}

void list(Fields& field, Extrapolation::Range& range) {
    field("s", range.s);
    field("type", range.type);
    field("lower", range.lower);
    field("upper", range.upper);
    field("error", range.error);
}

void list(Fields& field, Extrapolation& limit) {
    field("lyapunov", limit.lyapunov);
    field("lyapunov_error", limit.lyapunov_error);
    field("components", limit.components);
}

void list(Fields& field, run::HistoryResult& history) {
    field("trend", history.trend, Trend::unknown);
    field("verdict", history.verdict);
    field("order", history.order);
    field("limit", history.limit);
    field("stages", history.stages);
}

void list(Fields& field, run::SubspaceMean& mean) {
    field("steps", mean.steps);
    field("alpha", mean.alpha);
    field("error", mean.error);
    field("trace_alpha", mean.trace_alpha);
    field("trace_error", mean.trace_error);
}

void list(Fields& field, run::SubspaceResult& subspace) {
    field("s", subspace.s);
    field("trace_type", subspace.trace_type);
    field("trace_basis", subspace.trace_basis);
    field("mean_angle", subspace.mean_angle);
    field("means", subspace.means);
}

void list(Fields& field, run::SpectrumResult& result) {
    list(field, static_cast<run::Provenance&>(result));
    field("first", result.window.first);
    field("steps", result.window.steps);
    field("buffer_before", result.window.buffer_before);
    field("buffer_after", result.window.buffer_after);
    field("iterated", result.iterated);
    field("sampled", result.sampled);
    field("splitting", result.splitting);
    field("dichotomy_constant", result.dichotomy_constant);
    field("lyapunov_standard_error", result.lyapunov_standard_error);
    list(field, static_cast<run::Spectra&>(result));
    field("history", result.history);
    field("subspace", result.subspace);
}

void list(Fields& field, Resonance& resonance) {
    field("coefficients", resonance.coefficients);
    field("multiple", resonance.multiple);
    field("defect", resonance.defect);
}

void list(Fields& field, run::LimitResult& result) {
    list(field, static_cast<run::Provenance&>(result));
    field("period", result.period);
    field("max_denominator", result.max_denominator);
    field("resonances", result.resonances);
    field("assumptions", result.assumptions);
    list(field, static_cast<run::Spectra&>(result));
}

void list(Fields& field, run::AnglesResult& result) {
    field.derived("format", [] { return result_format; });
    field("digits", result.digits);
    field("angles", result.angles);
    field("error", result.error);
}

void list(Fields& field, run::PrecisionRun& one) {
    field("digits", one.digits);
    field("failure", one.failure);
    field("buffer_before", one.buffer_before);
    field("buffer_after", one.buffer_after);
    field("seconds", one.seconds);
}

void list(Fields& field, run::PrecisionRow& row) {
    field("quantity", row.quantity);
    field("digits", row.digits);
    field("value", row.value);
    field("correct_digits", row.correct_digits);
    field("reference", row.reference);
    field("difference", row.difference);
    field("estimate", row.estimate);
    field("gap", row.gap);
    field("seconds", row.seconds);
    field("closed_form_distance", row.closed_form_distance);
    field("limit_distance", row.limit_distance);
}

void list(Fields& field, run::ErrorSources& sources) {
    field("quantity", sources.quantity);
    field("rounding", sources.rounding);
    field("buffer", sources.buffer);
    field("finite_time", sources.finite_time);
    field("finite_time_from", sources.finite_time_from);
}

void list(Fields& field, run::PrecisionResult& result) {
    list(field, static_cast<run::Provenance&>(result));
    field("first", result.first);
    field("steps", result.steps);
    field("orbits_diverge_at", result.orbits_diverge_at);
    field("runs", result.runs);
    field("rows", result.rows);
    field("sources_digits", result.sources_digits);
    field("sources", result.sources);
}

void list(Fields& field, systems::Parameter& parameter) {
    field("name", parameter.name);
    field("default", parameter.default_value);
    field("meaning", parameter.meaning);
}

void list(Fields& field, systems::Entry& entry) {
    field("name", entry.name);
    field("summary", entry.summary);
    field("parameters", entry.parameters);
}

}  // namespace detail::json_fields

using detail::json_fields::Fields;

Json as_json(const run::Number& number) {
    return number.decimal().empty() ? Json(static_cast<double>(number)) : Json(number.decimal());
}

Json as_json(const std::vector<systems::Entry>& catalogue) {
    return {{"format", result_format}, {"systems", Fields::write(catalogue)}};
}

Json as_json(const run::SpectrumResult& result) { return Fields::write(result); }
Json as_json(const run::LimitResult& result) { return Fields::write(result); }
Json as_json(const run::AnglesResult& result) { return Fields::write(result); }
Json as_json(const run::PrecisionResult& result) { return Fields::write(result); }
Json as_json(const run::SpectrumOfDimension& spectrum) { return Fields::write(spectrum); }
Json as_json(const run::ValuesResult& values) { return Fields::write(values); }
Json as_json(const run::HistoryResult& history) { return Fields::write(history); }
Json as_json(const run::SubspaceResult& subspace) { return Fields::write(subspace); }

void read_json(const Json& json, run::SpectrumResult& result) { Fields::read(json, result); }
void read_json(const Json& json, run::LimitResult& result) { Fields::read(json, result); }
void read_json(const Json& json, run::PrecisionResult& result) { Fields::read(json, result); }
void read_json(const Json& json, run::SpectrumOfDimension& result) { Fields::read(json, result); }

}  // namespace angspec
