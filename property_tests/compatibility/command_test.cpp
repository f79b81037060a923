// Command lines and stored files of the release 07446fa. stored/answers.json has what it printed.

#include "property_tests/support/command.hpp"

namespace angspec::test::released_command {

using nlohmann::json;

const std::filesystem::path stored_files = ANGSPEC_STORED;

/// Keys that must stay, and whose values may improve: estimates, wording, timings, and choices that
/// are not unique.
bool is_free(const std::string& key) {
    for (const char* free :
         {"gap",           "warnings",      "assumptions",  "verdict",        "reason",
          "version",       "seconds",       "basis",        "coordinates",    "time",
          "trace_basis",   "buffer_before", "buffer_after", "defect",         "hausdorff",
          "cauchy_defect", "estimate",      "difference",   "correct_digits", "sources",
          "summary",       "meaning"}) {
        if (key == free) {
            return true;
        }
    }
    return key.ends_with("error") || key.ends_with("_distance");
}

std::optional<double> number_of(const json& value) {
    if (!value.is_string()) {
        return value.is_number() ? std::optional(value.get<double>()) : std::nullopt;
    }
    std::istringstream text(value.get<std::string>());
    double number = 0;
    return text >> number && text.eof() ? std::optional(number) : std::nullopt;
}

/// Everything in `old` is in `now`, with numbers equal to within the tolerance, and to 30 digits
/// where they are text and the tolerance is 0.
void expect_kept(const json& old, const json& now, double tolerance, const std::string& place) {
    if (old.is_object()) {
        for (const auto& [key, value] : old.items()) {
            ASSERT_TRUE(now.contains(key)) << place << '/' << key;
            if (is_free(key)) {
                EXPECT_STREQ(value.type_name(), now[key].type_name()) << place << '/' << key;
            } else if (now.contains("half_run_" + key)) {
                // The release gave the paper's estimate, which can miss the true interval, as that
                // interval. It has kept its value under this key.
                expect_kept(value, now["half_run_" + key], tolerance, place + '/' + key);
            } else {
                expect_kept(value, now[key], tolerance, place + '/' + key);
            }
        }
    } else if (old.is_array()) {
        // These lists go on: with further precisions, and with further systems.
        const bool open =
            place.ends_with("/rows") || place.ends_with("/runs") || place.ends_with("/systems");
        ASSERT_TRUE(open ? old.size() <= now.size() : old.size() == now.size()) << place;
        for (std::size_t k = 0; k < old.size(); ++k) {
            expect_kept(old[k], now[k], tolerance, place + '/' + std::to_string(k));
        }
    } else if (number_of(old) && number_of(now) && old.is_string() == now.is_string()) {
        EXPECT_NEAR(*number_of(old), *number_of(now), std::max(tolerance, 1e-30)) << place;
        if (tolerance == 0 && old.is_string() && std::abs(*number_of(old)) > 1e-3) {
            EXPECT_EQ(old.get<std::string>().substr(0, 32), now.get<std::string>().substr(0, 32))
                << place;
        }
    } else {
        EXPECT_EQ(old, now) << place;
    }
}

/// Works in a copy of the stored files, as their owner would.
class ReleasedCommand : public testing::TestWithParam<json> {
protected:
    void SetUp() override {
        std::filesystem::copy(stored_files, folder_.path(),
                              std::filesystem::copy_options::recursive);
        std::filesystem::current_path(folder_.path());
    }
    void TearDown() override { std::filesystem::current_path(before_); }

private:
    std::filesystem::path before_ = std::filesystem::current_path();
    Scratch folder_;
};

TEST_P(ReleasedCommand, KeepsItsKeysAndValues) {
    const json& recorded = GetParam();
    expect_kept(recorded["answer"], run_json(recorded["arguments"]), recorded["tolerance"],
                recorded["arguments"]);
}

INSTANTIATE_TEST_SUITE_P(Line, ReleasedCommand,
                         testing::ValuesIn(json::parse(content_of(stored_files / "answers.json"))
                                               .get<std::vector<json>>()),
                         [](const auto& line) {
                             return line.param["name"].template get<std::string>();
                         });

TEST_F(ReleasedCommand, KeepsItsExitStatuses) {
    EXPECT_EQ(run_command("--version").status, 0);
    expect_refusal("spectrum rotation --steps 0", "--steps");
    expect_refusal("spectrum henon.toml --set a=3", "diverged", 3);
}

TEST_F(ReleasedCommand, ListsItsSystemsFirst) {
    expect_kept(json::parse(content_of("systems.json")), run_json("systems"), 0, "");
}

TEST_F(ReleasedCommand, WritesOverItsOwnFolders) {
    ASSERT_EQ(run_command("spectrum cycle.toml --dim 1 --steps 4 --out folder").status, 0);
    expect_kept(json::parse(content_of(stored_files / "folder/result.json"))["spectra"],
                json::parse(content_of("folder/result.json"))["spectra"], 1e-9, "folder");
    ASSERT_EQ(run_command("paper --only rotation --only henon-limits --out report").status, 0);
    expect_kept(json::parse(content_of("report-results.json")),
                json::parse(content_of("report/results.json")), 1e-9, "paper");
    // The release kept no list of its files, so they must be known by their content.
    ASSERT_TRUE(std::filesystem::remove("report/.angspec-files"));
    EXPECT_EQ(run_command("paper --only rotation --out report").status, 0);
}

/// The cells before the first estimate, which name the point and give its range to 9 decimals.
std::vector<std::string> ranges_in(const std::filesystem::path& csv) {
    std::vector<std::string> cells;
    std::istringstream lines(content_of(csv));
    for (std::string line; std::getline(lines, line);) {
        std::istringstream row(line);
        std::string cell;
        for (int k = 0; k < 6 && std::getline(row, cell, ','); ++k) {
            const std::optional<double> number = number_of(cell);
            cells.push_back(number ? std::to_string(std::llround(*number * 1e9)) : cell);
        }
    }
    return cells;
}

TEST_F(ReleasedCommand, ResumesAndMergesItsSweeps) {
    const std::string sweep =
        "sweep normal-form --vary rho=0.2:1:5 --set phi=1 --dim 1 --steps 50 ";
    const Outcome finished = run_command(sweep + "--out sweep.csv");
    EXPECT_THAT(finished.out, testing::HasSubstr("Computed 0 points")) << finished.err;
    EXPECT_EQ(content_of("sweep.csv"), content_of(stored_files / "sweep.csv"));
    for (const auto& [arguments, file] : {std::pair{sweep + "--out ", "unfinished.csv"},
                                          {sweep + "--out ", "fresh.csv"},
                                          {"merge shard-1.csv shard-2.csv --out ", "merged.csv"}}) {
        const Outcome outcome = run_command(arguments + file);
        EXPECT_EQ(outcome.status, 0) << outcome.err;
        EXPECT_EQ(ranges_in(file), ranges_in("sweep.csv")) << file;
    }
    const std::string table = content_of("sweep.csv");
    EXPECT_THAT(content_of("fresh.csv"), testing::StartsWith(table.substr(0, table.find('\n'))));
}

}  // namespace angspec::test::released_command
