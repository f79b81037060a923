// A program written against the public headers of the release 07446fa. It must compile and pass
// unchanged.

#include "angspec/angular/analysis.hpp"
#include "angspec/angular/angular_values.hpp"
#include "angspec/angular/convergence.hpp"
#include "angspec/angular/limit.hpp"
#include "angspec/angular/limit/floquet.hpp"
#include "angspec/angular/mean_angle.hpp"
#include "angspec/angular/spectrum.hpp"
#include "angspec/angular/trace_space.hpp"
#include "angspec/cocycle/cocycle.hpp"
#include "angspec/cocycle/limits.hpp"
#include "angspec/cocycle/periodicity.hpp"
#include "angspec/cocycle/system.hpp"
#include "angspec/cocycle/transforms.hpp"
#include "angspec/dichotomy/exponential.hpp"
#include "angspec/dichotomy/roughness.hpp"
#include "angspec/dichotomy/splitting.hpp"
#include "angspec/geometry/angles.hpp"
#include "angspec/geometry/intervals.hpp"
#include "angspec/geometry/subspace.hpp"
#include "angspec/io/bundle_file.hpp"
#include "angspec/io/matrix_file.hpp"
#include "angspec/io/model_file.hpp"
#include "angspec/io/output_file.hpp"
#include "angspec/io/parameter_grid.hpp"
#include "angspec/io/parameter_sweep.hpp"
#include "angspec/io/read_options.hpp"
#include "angspec/io/result_json.hpp"
#include "angspec/orbits/differentiate.hpp"
#include "angspec/orbits/flow.hpp"
#include "angspec/orbits/formula.hpp"
#include "angspec/orbits/forward_orbit.hpp"
#include "angspec/orbits/model.hpp"
#include "angspec/orbits/newton.hpp"
#include "angspec/orbits/vector_function.hpp"
#include "angspec/report/digits.hpp"
#include "angspec/report/figure.hpp"
#include "angspec/report/line_profiles.hpp"
#include "angspec/report/page.hpp"
#include "angspec/report/result_text.hpp"
#include "angspec/report/spectrum_page.hpp"
#include "angspec/report/sweep_plot.hpp"
#include "angspec/report/table.hpp"
#include "angspec/scalar/error.hpp"
#include "angspec/scalar/linear_algebra.hpp"
#include "angspec/scalar/matrix.hpp"
#include "angspec/scalar/parallel.hpp"
#include "angspec/scalar/precision.hpp"
#include "angspec/scalar/progress.hpp"
#include "angspec/scalar/real.hpp"
#include "angspec/scalar/simd.hpp"
#include "angspec/scalar/text.hpp"
#include "property_tests/support/scratch.hpp"
#include "reference/precision/layout.hpp"
#include "reference/precision/study.hpp"
#include "reference/systems/catalogue.hpp"
#include "reference/systems/henon.hpp"
#include "reference/systems/linear_examples.hpp"
#include "reference/systems/lorenz.hpp"

#include <gmock/gmock.h>
#include <nlohmann/json.hpp>

namespace angspec::test::released_library {

using systems::square;
using testing::HasSubstr;

/// Well above rounding and below any change of meaning.
constexpr double close = 1e-9;

const std::filesystem::path stored_files = ANGSPEC_STORED;

/// A turn by 1 beside a stretch by 2: both spectra are {0, 1}.
Cocycle<double> turn_and_stretch() {
    return autonomous_cocycle(
        square<double>(3, {cos(1.0), -sin(1.0), 0, sin(1.0), cos(1.0), 0, 0, 0, 2}));
}

TEST(ReleasedLibrary, Scalars) {
    EXPECT_EQ(available_digits().at(1), decimal_digits<Float50>);
    EXPECT_EQ(
        with_precision(20, []<Real T>(std::type_identity<T>) { return to_text(pi<T>(), 20); }),
        "3.1415926535897932385");
    EXPECT_EQ(parse_real<double>("3/4"), from_text<double>("0.75"));
    EXPECT_EQ(to_fixed_text(0.126, 2), "0.13");
    EXPECT_EQ(PrecisionError("", 30).digits_needed(), 30);
    use_simd_target(simd_targets().front());
    std::vector<Index> visited(3);
    with_threads(1, [&] { parallel_for(3, [&](Index k) { visited[to_size(k)] = k; }); });
    EXPECT_EQ(visited, (std::vector<Index>{0, 1, 2}));
    EXPECT_GE(max_dimension, 4096);
    EXPECT_GE(max_model_dimension, 512);
    EXPECT_GE(max_steps, 2'000'000'000);
}

TEST(ReleasedLibrary, LinearAlgebraAndGeometry) {
    const Matrix<double> a = square<double>(2, {3, 0, 4, 5});
    EXPECT_NEAR(determinant(product(a, inverse(a), solve(a, a))), 1, close);
    EXPECT_NEAR(max_norm(transposed_product(a, identity<double>(2))), 5, close);
    const auto [q, r] = qr(a);
    EXPECT_NEAR(r(0, 0) * thin_qr(a).q(0, 0), 3, close);
    EXPECT_NEAR(svd(a).values(0) * singular_values(a)(1), 15, close);
    EXPECT_NEAR(spectral_norm(real_schur(a).t), sqrt(45.0), close);
    const Subspace<double> axis(identity<double>(2).leftCols(1));
    EXPECT_NEAR(largest_angle(axis, image(a, axis)), acos(0.6), close);
    EXPECT_NEAR(grassmann_distance(axis, orthogonal_complement(axis)), 1, close);
    EXPECT_NEAR(principal_angles(axis, Subspace<double>::from_orthonormal(q))[0], 0, span_error(a));
    const IntervalUnion<double> set({Interval<double>(0, 1), Interval<double>(3)});
    EXPECT_EQ(hausdorff_distance(set, unite(set, IntervalUnion<double>({set.hull()}))), 1);
    EXPECT_EQ(distance(5.0, set) + semidistance(set, set), 2);
}

TEST(ReleasedLibrary, Cocycles) {
    const Matrix<double> a = square<double>(2, {2, 0, 0, 0.5});
    const Cocycle<double> own(1, {.begin = 0, .end = endless},
                              [](Time, Index count, double* out) { std::fill_n(out, count, 3); });
    EXPECT_EQ(solution_operator(scaled_cocycle(own, 1.5), 3, 0)(0), 8);
    const Cocycle<double> two = periodic_cocycle(finite_cocycle<double>({a, a}));
    EXPECT_EQ(two.period(), 2);
    const MatrixSequence<double> same = tabulated<double>(0, {a, a, a});
    EXPECT_EQ(kinematic_transform(perturbed_cocycle(two, same), same)(1)(0), 4);
    EXPECT_NEAR(l1_norm(same, {0, 3}), 6, close);
    EXPECT_EQ(generated_cocycle<double>(2, {0, 3}, same).range().size(), 3);
    const std::vector<double> terms(20, 1.0);
    EXPECT_EQ(almost_periodicity_defect(terms, {.slack = 1, .shifts = 2, .first = 0, .count = 3}) +
                  uniform_cauchy_defect<double>({terms}, 2) + shifted_cauchy_defect(terms, 2),
              0);
}

TEST(ReleasedLibrary, DichotomiesAndRoughness) {
    const Matrix<double> a = square<double>(2, {2, 0, 0, 0.5});
    const Cocycle<double> cocycle = autonomous_cocycle(a);
    const Ced<double> ced = semisimple_ced(a, {0, 6});
    const Ged<double> ged = ged_of(ced, 1);
    const MatrixSequence<double> errors = [](Time n) {
        return square<double>(2, {0, n == 1 ? 0.1 : 0, 0, 0});
    };
    EXPECT_NEAR(least_constant(cocycle, ged) * least_constant(cocycle, ced), 1, close);
    EXPECT_NEAR(invariance_defect(cocycle, fast_projectors(ged), ged.times), 0, close);
    EXPECT_NEAR(projected_solutions(cocycle, ged.slow, ged.times, 0)(2)(3), 0.25, close);
    EXPECT_NEAR(scaled_ged(ged, 2.0).slow_rate, 0.25, close);
    EXPECT_EQ(ced_of<double>({ged_of(ced, 0), ged, ged_of(ced, 2)}).rates, ced.rates);
    EXPECT_NEAR(green_function(cocycle, ged, 0)(1)(3) * green_weight(ged, 1, 0), 1, close);
    EXPECT_NEAR(green_solution(cocycle, ged, errors, 0)(0)(3), 1, close);
    EXPECT_NEAR(roughness_ratio(ged, errors, 0), ged.constant * critical_factor(ged) / 10, close);
    EXPECT_NEAR(perturbed_ged(cocycle, ged, errors).slow(1)(2),
                perturbed_projectors(cocycle, ged, errors)(1)(2), close);
    EXPECT_NEAR(summably_perturbed_ged(cocycle, ged, errors).slow(1)(2), -0.05, close);
    EXPECT_EQ(small_tail_start(ged, errors), 0);
    EXPECT_NEAR(similarity_transform(cocycle, ced, perturbed_cocycle(cocycle, errors),
                                     perturbed_ced(cocycle, ced, errors), 5)(5)(0),
                1, close);
}

TEST(ReleasedLibrary, Orbits) {
    const auto map =
        differentiate<double>(1, [](const auto& x) { return std::array{3.2 * x[0] * (1 - x[0])}; });
    const Vector<double> start = Vector<double>::Constant(1, 0.5);
    const ForwardOrbit<double> orbit(map, start);
    const Matrix<double> cycle = periodic_orbit(map, orbit.points(20, 2));
    EXPECT_NEAR(solution_operator(cocycle_along(map, cycle), 2, 0)(0), 0.16, close);
    EXPECT_NEAR(solution_operator(orbit.cocycle(100), 102, 100)(0), 0.16, close);
    EXPECT_NEAR(fixed_point(map, start)(0), 1 - 1 / 3.2, close);

    const VectorFunction<double> decay{
        1, [](const double&, const double* x, double* rate, double* jacobian) {
            *rate = 1 - *x;
            if (jacobian != nullptr) {
                *jacobian = -1;
            }
        }};
    const IntegrationPlan plan = plan_integration(decay, start, 0.5);
    EXPECT_NEAR(ForwardOrbit<double>(time_h_map(decay, 0.5, plan.substeps), start).cocycle()(0)(0),
                exp(-0.5), close);
    EXPECT_NEAR(equilibrium(decay, start)(0), 1, close);
    const auto circle = differentiate<double>(2, [](const auto& x, const auto&) {
        const auto pull = 1 - x[0] * x[0] - x[1] * x[1];
        return std::array{pull * x[0] - x[1], pull * x[1] + x[0]};
    });
    Matrix<double> corners(2, 4);
    corners << 1, 0, -1, 0, 0, 1, 0, -1;
    EXPECT_NEAR(limit_cycle(circle, Cycle<double>{.points = corners, .h = 1.5}, 30).h,
                pi<double>() / 2, close);

    const HomoclinicOrbit<double> known = systems::henon_homoclinic_orbit<double>();
    const HomoclinicOrbit<double> again =
        homoclinic_orbit(systems::henon_map<double>(), known.fixed_point, known.points);
    EXPECT_NEAR(cocycle_along(systems::henon_map<double>(), again, 7)(7)(0), -2 * known(0)(0),
                close);
    EXPECT_NEAR(systems::henon_fixed_point<double>()(0), 0.56739909054935, close);
    EXPECT_EQ(systems::henon_humps<double>(50).cols(), 50);
    EXPECT_EQ(systems::lorenz_field(10.0, 28.0, 2.0).dimension, 3);
    EXPECT_EQ(
        evaluate_formula<double>("2^3") + static_cast<double>(evaluate_count("1e1", "n", 0, 10)),
        18);
}

TEST(ReleasedLibrary, FiniteTimeSpectra) {
    const AnalysisOptions options{
        .window = {.first = 0,
                   .steps = 300,
                   .buffer = 100,
                   .bundles = {1, 2},
                   .leading = {},
                   .movable = false},
        .dimensions = {1},
        .spectrum = {
            .kind = SpectrumKind::outer, .length = {}, .gap = 1e-6, .effort = 1, .progress = {}}};
    const Cocycle<double> cocycle = turn_and_stretch();
    const Splitting<double> splitting = spectral_splitting(cocycle, options.window, Progress());
    const Analysis<double> analysis = analyse(splitting, options);
    EXPECT_NEAR(analysis.growth.dichotomy[0].rates.upper(), 2, close);
    EXPECT_NEAR(analyse(cocycle, options).growth.lyapunov[0], log(2.0), close);
    const AngularSpectrum<double> spectrum = angular_spectrum(splitting, 1);
    const Component<double>& lines = spectrum.components[1];
    EXPECT_EQ(lines.type, trace_types(splitting.growth().dimensions(), 1)[1]);
    EXPECT_STREQ(to_string(lines.status), "bounded");
    EXPECT_NEAR(lines.range.lower(), 1, lines.error + *lines.gap);
    const Subspace<double> v = subspace_of(splitting, lines.upper_witness.space);
    EXPECT_NEAR(mean_angle(splitting, anchor(splitting, v, 0)), 1, close);
    EXPECT_NEAR(mean_angle(cocycle, v, 0, 3), prefix_means(step_angles(cocycle, v, 0, 3))[2],
                close);
    EXPECT_NEAR(step_angles(splitting, trace_projection(splitting, v, 0).space)[9], 1, close);
    EXPECT_NEAR(line_profile<double>(splitting, lines.type, 0, {0.3})[0], 1, close);
    EXPECT_NEAR(fiber_projector(splitting, 0, 5)(8), abs(splitting.bundle(0, 5).basis()(2)), close);
    EXPECT_EQ(splitting.head(5).transition(1, 4).rows(), splitting.bundle_count());
    EXPECT_NEAR(outer_values(spectrum).sup_limsup + witness_cauchy_defect(spectrum), 1, close);
    EXPECT_NEAR(as_json(inner_values(splitting.head(8), 1, 8, {.effort = 0.01}))["inf_liminf"]
                    .get<double>(),
                0, close);
    EXPECT_NEAR(as_json(follow_subspace(splitting, v), splitting)["mean_angle"].get<double>(), 1,
                close);
    EXPECT_EQ(as_json(spectrum_history(cocycle, options, analysis))["trend"],
              to_string(Trend::settles));
    EXPECT_EQ(lengthen_until(cocycle, options,
                             {.tolerance = 1e-3, .most_steps = 1000, .keep_splitting = true})
                  .splitting->window()
                  .last(),
              600);

    Json json = as_json(analysis, std::optional(0.5));
    round_to_double(json);
    EXPECT_NEAR(json_double(json["spectra"][0]["union_per_time"][1][0]), 2, close);
    EXPECT_EQ(json["format"], result_format);
    EXPECT_EQ(json_text(json_number(0.5)), "0.5\n");
    EXPECT_THAT(report::result_text(json), HasSubstr("1.000000"));
    EXPECT_EQ(report::component_rows(as_json(spectrum)).size(), 3U);
    EXPECT_EQ(report::type_label(lines.type, {1, 2}), "line in W2");
    EXPECT_FALSE(report::profile_panels(splitting, lines).empty());
    EXPECT_FALSE(report::spectra_figure(json).panels.empty());
    const Scratch scratch;
    write_bundles(scratch.path(), splitting);
    static_cast<void>(write_page(
        scratch.path(),
        report::spectrum_page(json, report::profile_figures(splitting, analysis.spectra))));
    EXPECT_THAT(content_of(scratch.path() / "index.html"), HasSubstr("1.000000"));
    EXPECT_THAT(content_of(scratch.path() / "bundles.npy"), HasSubstr("(301, 3, 3)"));
}

TEST(ReleasedLibrary, Limits) {
    const Floquet<double> floquet = floquet_decomposition(turn_and_stretch());
    EXPECT_NEAR(floquet.bundles[1].rotation, 1, close);
    EXPECT_NEAR(floquet.nudged.at(0)[0].exponent, log(2.0), close);
    const LimitSpectrum<double> limit = limit_spectrum(
        floquet, 2, {.max_denominator = 100, .tolerance = 0, .gap = 1e-6, .effort = 1});
    EXPECT_STREQ(to_string(limit.methods[0]), "quadrature");
    EXPECT_EQ(limit.resonances, std::vector<Resonance>());
    EXPECT_NEAR(limit_spectrum(turn_and_stretch(), 1).spectrum.set().hull().upper(), 1, close);
    Json json = as_json(floquet, std::vector{limit});
    json["system"] = "mine";
    EXPECT_THAT(report::limit_text(json), HasSubstr("1.000000"));
}

TEST(ReleasedLibrary, SystemsFilesAndSweeps) {
    const Scratch scratch;
    write_file(scratch.path() / "a.csv", csv_row({"2", "0", "0", csv_field("1/2")}));
    const ReadOptions options{.layout = Layout::rows, .variable = {}, .periodic = true};
    EXPECT_EQ(read_system<double>(scratch.path() / "a.csv", options).cocycle(7)(3), 0.5);
    write_npy(scratch.path() / "a.npy", {2, 2}, std::vector<double>{1, 2, 3, 4});
    EXPECT_EQ(read_matrices<double>(scratch.path() / "a.npy")(0),
              read_columns<double>(scratch.path() / "a.npy"));
    const Model model = parse_model("matrix = [['c']]\n[parameters]\nc = 2\n", "mine");
    EXPECT_EQ(model_system<double>(model, {{"c", "3"}}).cocycle(0)(0), 3);
    const System<double> flow = model_system<double>(read_model(stored_files / "oscillator.toml"));
    EXPECT_EQ(flow.time_step, 0.5);
    EXPECT_EQ(systems::catalogue().front().name, "henon3-homoclinic");
    EXPECT_EQ(systems::load_system<double>(
                  {.name = "normal-form", .settings = {{"rho", "1"}}, .read = {}, .steps = 9})
                  .cocycle(0),
              systems::normal_form(1.0, 1.25));

    const PointJob job = [](const Settings& point) {
        return as_json(analyse(systems::make_system<double>("rotation", point).cocycle,
                               {.window = {.steps = 20}}));
    };
    const std::filesystem::path part = scratch.path() / "part.csv";
    EXPECT_EQ(run_sweep({.grid = ParameterGrid({parse_axis("phi=0.5:1:3", 16)}),
                         .settings = {},
                         .shard = parse_shard("1/1")},
                        part, job),
              3);
    merge_sweep({part}, scratch.path() / "whole.csv");
    EXPECT_THAT(report::plot_sweep(scratch.path() / "whole.csv"), HasSubstr("3 points"));
}

TEST(ReleasedLibrary, ReportsAndThePrecisionStudy) {
    EXPECT_EQ(report::supported_text(0.123456, 4e-4), "0.123");
    EXPECT_EQ(report::relatively_supported_text(1234.56, 4e-4), "1.23e+03");
    EXPECT_EQ(report::error_text(1.2e-5), "2e-05");
    const report::Table table{
        .name = "t", .caption = "c", .columns = {"a"}, .rows = {{"<"}}, .highlighted = {0}};
    EXPECT_EQ(to_csv(table) + report::aligned(table.rows), "a\n<\n  <\n");
    EXPECT_THAT(to_html(table) + to_latex(table), HasSubstr("&lt;"));
    const report::Figure figure{.name = "f",
                                .caption = "c",
                                .panels = {{.title = "p",
                                            .x = {.label = "x"},
                                            .series = {{.title = "s",
                                                        .style = report::Style::line,
                                                        .pieces = {{{1, 2, 0}, {3, 4, 0}}},
                                                        .colour = 1}}}}};
    const Scratch scratch;
    static_cast<void>(write_figure(scratch.path(), figure));
    EXPECT_EQ(content_of(scratch.path() / "f.data.csv"), to_csv(figure));

    const Json study =
        precision::study({.system = {.name = "rotation"},
                          .options =
                              [](const WindowOptions&) {
                                  return AnalysisOptions{.window = {.steps = 8}, .dimensions = {1}};
                              },
                          .digits = 100});
    EXPECT_EQ(study["steps"], 8);
    EXPECT_THAT(precision::study_text(study), HasSubstr("rounding"));
    EXPECT_FALSE(precision::study_page(study).sections.empty());
}

TEST(ReleasedFiles, StoredResultsAreLaidOut) {
    const auto load = [](const char* name) { return Json::parse(content_of(stored_files / name)); };
    const Json spectrum = load("spectrum-result.json");
    EXPECT_THAT(
        report::result_text(spectrum),
        testing::AllOf(HasSubstr("[1.222"), HasSubstr("History"), HasSubstr("Your subspace")));
    EXPECT_GE(report::spectrum_page(spectrum, {}).sections.size(), 2U);
    EXPECT_THAT(report::limit_text(load("limit-result.json")),
                HasSubstr("1.33566341908026504327237806406353"));
    EXPECT_THAT(precision::study_text(load("precision-result.json")), HasSubstr("lyapunov 1"));
}

}  // namespace angspec::test::released_library
