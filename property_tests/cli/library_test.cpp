// The library's requests give what the command prints.

#include "angspec/report/result_text.hpp"
#include "angspec/run/limit.hpp"
#include "angspec/run/spectrum.hpp"
#include "angspec/run/sweep.hpp"
#include "property_tests/support/command.hpp"

namespace angspec::test::requests_test {

using testing::HasSubstr;

TEST(Requests, GiveTheCommandsResultsToTheByte) {
    const run::SpectrumResult spectrum = run::spectrum(
        {.system = {"henon3-fixed"}, .analysis = {.window = {.steps = 300}}, .history = true});
    const std::string flags = "spectrum henon3-fixed --steps 300 --history";
    EXPECT_EQ(report::text(spectrum), run_command(flags).out);
    EXPECT_EQ(json_text(as_json(spectrum)), run_command(flags + " --json").out);
    const run::LimitResult limit =
        run::limit({.system = {"mixed", {{"phi", "2*pi/5"}}}, .resources = {.digits = 50}});
    EXPECT_EQ(json_text(as_json(limit)),
              run_command("limit mixed --set 'phi=2*pi/5' --digits 50 --json").out);
    EXPECT_EQ(report::limit_text(as_json(limit)), report::text(limit));
    EXPECT_EQ(as_json(detail::stored<run::SpectrumResult>(as_json(spectrum))), as_json(spectrum));
}

TEST(Requests, TakeASystemThatIsAtHandAndAModelsText) {
    const System<double> turn{autonomous_cocycle(Matrix<double>{{0.6, -0.8}, {0.8, 0.6}})};
    for (const Index digits : {16, 50}) {
        for (const run::SystemRequest& system :
             {run::SystemRequest{.name = "mine", .given = turn},
              {.name = "mine", .model = "matrix = [[0.6, -0.8], [0.8, 0.6]]"}}) {
            EXPECT_NEAR(run::limit({.system = system, .resources = {.digits = digits}})
                            .spectra[0]
                            .greatest(),
                        std::acos(0.6), 1e-15);
        }
    }
}

TEST(Requests, LeaveTheSpellingOfOptionsToTheCaller) {
    const Spelling keywords{.option = [](Option option, std::string_view value) {
        return to_string(option) + ('=' + std::string(value));
    }};
    EXPECT_EQ(spelled("‹digits=50› ‹‹gap› ‹mine.csv› ‹limit()› ›", keywords),
              "digits=50 ‹gap= ‹mine.csv› ‹limit()› ›");
    EXPECT_REFUSED(run::spectrum({.system = {"rotation"}, .max_steps = 5}),
                   "‹max_steps› goes with ‹until›");
    const run::SpectrumResult cut =
        run::spectrum({.system = {"rotation"},
                       .analysis = {.window = {.steps = 9, .leading = 2}},
                       .resources = {.spelling = keywords}});
    EXPECT_THAT(cut.warnings, testing::Contains(HasSubstr("leading=2 cuts")));
}

TEST(Requests, ResumeASweepOnlyWithTheSameOptions) {
    const Scratch scratch;
    run::SweepRequest request{.system = {"rotation"},
                              .vary = {"phi=0.5,1"},
                              .out = scratch.path() / "a.csv",
                              .analysis = {.window = {.steps = 9}}};
    EXPECT_EQ(run::sweep(request).computed, 2);
    EXPECT_EQ(run::sweep(request).computed, 0);
    request.analysis.window.steps = 10;
    EXPECT_REFUSED(run::sweep(request), "‹steps› was '9'");
}

}  // namespace angspec::test::requests_test
