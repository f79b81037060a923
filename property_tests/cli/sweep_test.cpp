#include "property_tests/support/command.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

namespace angspec::test::sweep_test {

using testing::HasSubstr;

class Sweep : public testing::Test {
protected:
    [[nodiscard]] std::string path(const std::string& name) const { return scratch_.path() / name; }

    [[nodiscard]] std::string command(const std::string& out, const std::string& flags = "") const {
        return "sweep " + model_ + " --vary a=1:1.6:7 --vary b=0,0.3 --steps 100 --out " +
               path(out) + " " + flags;
    }

    std::string table(const std::string& out, const std::string& flags = "") {
        const Outcome outcome = run_command(command(out, flags));
        EXPECT_EQ(outcome.status, 0) << outcome.err;
        return content_of(path(out));
    }

    Scratch scratch_;
    std::string model_ = scratch_.file("m.toml",
                                       "variables = ['x', 'y']\nmap = ['1 - a*x^2 + y', 'b*x']\n"
                                       "start = [0.1, 0.1]\n[parameters]\na = 1\nb = 1\n");
};

TEST_F(Sweep, RowsAreThoseOfSpectrumAndFailuresDoNotStopIt) {
    const std::string rows = table("a.csv");
    EXPECT_TRUE(rows.starts_with("a,b,s,type,lower,upper,status,"));
    const auto single = run_json("spectrum " + model_ + " --set a=1.2 --set b=0.3 --steps 100");
    EXPECT_THAT(rows, HasSubstr("\n1.2,0.3,1,0 1," +
                                single["spectra"][0]["components"][1]["lower"].dump()));
    EXPECT_THAT(rows, testing::ContainsRegex("\n1,0,,,,,failed,,,,[^\n]*orbit is superstable"));
    EXPECT_THAT(rows, HasSubstr("\n1.6,0.3,,,,,failed,,,,the orbit diverged at step"));
    EXPECT_THAT(content_of(path("a.svg")), HasSubstr("failed"));
    EXPECT_EQ(table("b.csv", "--threads 1"), rows);
}

TEST_F(Sweep, ResumesFromAnyByteWithNothingLostOrDoubled) {
    const std::string whole = table("a.csv", "--shard 2/2");
    const std::size_t header = whole.find('\n') + 1;
    std::vector<std::size_t> sizes = {0, 5, header, whole.size() - 1, whole.size()};
    for (std::size_t end = header; end < whole.size(); end = whole.find('\n', end) + 1) {
        sizes.insert(sizes.end(), {end, end + 9});
    }
    for (const std::size_t size : sizes) {
        std::filesystem::resize_file(path("a.csv"), size);
        ASSERT_EQ(table("a.csv", "--shard 2/2"), whole) << size;
    }
    EXPECT_THAT(run_command(command("a.csv", "--shard 2/2")).out, HasSubstr("Computed 0 points"));
}

TEST_F(Sweep, LeavesAloneWhatIsNotItsOwn) {
    const std::string whole = table("a.csv");
    expect_refusal(command("a.csv", "--dim 1"), "--dim was not given and is now '1'");
    expect_refusal(command("a.csv", "--shard 1/2"), "it is shard 1/1");
    const int descriptor = open(path("a.csv").c_str(), O_RDONLY | O_CLOEXEC);
    flock(descriptor, LOCK_EX);
    expect_refusal(command("a.csv"), "another sweep is writing");
    close(descriptor);
    expect_refusal(command("m.toml"), "not known to be a sweep");
    std::ofstream(model_, std::ios::app) << "c = 1\n";
    expect_refusal(command("a.csv"), "the system was");
    EXPECT_EQ(content_of(path("a.csv")), whole);
}

TEST_F(Sweep, WritesAndPlotsTheExponentsOfSpectrum) {
    const std::string rows = table("a.csv");
    EXPECT_THAT(rows, HasSubstr(",warnings,point,lyapunov_1,lyapunov_2\n"));
    const auto exponents =
        run_json("spectrum " + model_ + " --set a=1.2 --set b=0.3 --steps 100")["lyapunov"];
    EXPECT_THAT(rows, HasSubstr(",5," + exponents[0].dump() + "," + exponents[1].dump() + "\n"));
    // The first point fails before any exponent is known, and gets its empty cells later.
    EXPECT_THAT(rows, HasSubstr(",0,,\n"));
    EXPECT_THAT(content_of(path("a.data.csv")),
                HasSubstr("exponent 2,1,1.2,0.3," + exponents[1].dump()));
    ASSERT_EQ(
        run_command("sweep lorenz --vary h=0.05 --dim 1 --steps 50 --out " + path("f.csv")).status,
        0);
    EXPECT_THAT(content_of(path("f.csv")), HasSubstr(",lyapunov_3,time_step\n"));
    EXPECT_THAT(content_of(path("f.gp")), HasSubstr("per unit time"));
}

TEST_F(Sweep, KeepsTheUsersFilesOfTheSameStem) {
    const std::vector<std::string> mine = {"a.svg", "a.gp", "a.data.csv", "b.csv.json"};
    for (const std::string& name : mine) {
        std::ofstream(path(name)) << "mine";
    }
    for (int run = 0; run < 2; ++run) {
        EXPECT_THAT(run_command(command("a.csv")).out, HasSubstr("The plot is " + path("a-2.svg")));
    }
    expect_refusal(command("b.csv"), "b.csv.json is not the record of a sweep");
    expect_refusal("merge " + path("a.csv") + " --out " + path("b.csv"), "b.csv.json");
    expect_refusal(command("new/c.csv", "--vary q=1,2"), "no parameter 'q'");
    for (const std::string& name : mine) {
        EXPECT_EQ(content_of(path(name)), "mine") << name;
    }
    EXPECT_FALSE(std::filesystem::exists(path("b.csv")) || std::filesystem::exists(path("new")));
}

TEST_F(Sweep, RefusesWhatIsWrongAtEveryPoint) {
    expect_refusal(command("a.csv", "--vary q=1,2"), "no parameter 'q'");
    expect_refusal(command("a.csv", "--vary a=1,2"), "varied twice");
    expect_refusal(command("a.csv", "--set a=1"), "both set and varied");
    expect_refusal(command("a.csv", "--vary q=1:2:1"), "number of values");
    expect_refusal(command("a.csv", "--shard 0/2"), "between 1 and 2");
    expect_refusal(command("a.csv", "--limit"), "--steps is for finite time");
    EXPECT_FALSE(std::filesystem::exists(path("a.csv")));
}

TEST_F(Sweep, ABadValueIsNamedByItsParameter) {
    EXPECT_THAT(table("model.csv", "--vary transient=0,-1"),
                HasSubstr(",parameter transient: '-1' is not a whole number"));
    ASSERT_EQ(run_command("sweep henon3-humps --vary period=2.5,50 --steps 50 --out " +
                          path("built-in.csv"))
                  .status,
              0);
    EXPECT_THAT(content_of(path("built-in.csv")),
                HasSubstr(",parameter period: '2.5' is not a whole number"));
}

TEST_F(Sweep, ShardsMergeToTheSameBytes) {
    const std::string whole = table("whole.csv");
    for (const std::string k : {"1", "2", "3"}) {
        table(k + ".csv", "--shard " + k + "/3");
    }
    const std::string merge =
        "merge --out " + path("m.csv") + " " + path("3.csv") + " " + path("1.csv") + " ";
    expect_refusal(merge, "shard 2/3 is missing");
    expect_refusal(merge + path("1.csv"), "given twice");
    table("other.csv", "--shard 2/3 --dim 1");
    expect_refusal(merge + path("other.csv"), "different sweeps");
    EXPECT_EQ(run_command(merge + path("2.csv")).status, 0);
    EXPECT_EQ(content_of(path("m.csv")), whole);
    std::filesystem::resize_file(path("2.csv"), 200);
    expect_refusal(merge + path("2.csv"), "unfinished");
}

TEST_F(Sweep, TheSlurmRecipeRunsEachTaskAndThenTheMerge) {
    const std::string sbatch = scratch_.file("sbatch", R"(#!/usr/bin/env bash
job=$(cat)
tasks=$(sed -n 's/.*--array 1-\([0-9]*\).*/\1/p' <<<"$*")
for k in $(seq "${tasks:-1}"); do SLURM_ARRAY_TASK_ID=$k bash -c "$job" >/dev/null || exit; done
[[ -z $tasks ]] || echo 17
)");
    std::filesystem::permissions(sbatch, std::filesystem::perms::owner_all);
    const std::string line =
        "PATH=" + path("") +
        ":$PATH ANGSPEC='" ANGSPEC_COMMAND "' '" ANGSPEC_SOURCE "/examples/sweep-slurm.sh' 3 '" +
        path("s 1.csv") + "' " + model_ + " --vary 'a=1:(1.6):7' --vary b=0,0.3 --steps 100";
    ASSERT_EQ(std::system(line.c_str()), 0);
    EXPECT_EQ(content_of(path("s 1.csv")), table("whole.csv"));
}

TEST_F(Sweep, AGridOfLimitsHitsItsResonancesAtAnyPrecision) {
    for (const std::string digits : {"16", "50"}) {
        const std::string out = path(digits + ".csv");
        ASSERT_EQ(
            run_command("sweep normal-form --limit --dim 1 --vary phi=pi/5:3*pi/5:3 --digits " +
                        digits + " --out " + out)
                .status,
            0);
        EXPECT_THAT(content_of(out),
                    testing::ContainsRegex(",1,1,0.55685108162[0-9]*,0.84331487914"));
    }
}

// At 50 digits the grid's value in double is no resonance, and its limit a point near 0. The
// resonance has the interval [0, pi/5] as rho tends to 0.
TEST_F(Sweep, ALimitThatNeedsMoreDigitsFailsAndDoesNotLoseItsResonance) {
    const std::string sweep =
        "sweep normal-form --limit --dim 1 --set rho=1e-14 --vary 'phi=2*pi/5' ";
    ASSERT_EQ(run_command(sweep + "--out " + path("16.csv")).status, 0);
    EXPECT_THAT(content_of(path("16.csv")), testing::ContainsRegex(",failed,.*try --digits"));
    ASSERT_EQ(run_command(sweep + "--digits 50 --out " + path("50.csv")).status, 0);
    EXPECT_THAT(content_of(path("50.csv")),
                testing::ContainsRegex(",0.628318530717[0-9]*,bounded,"));
}

}  // namespace angspec::test::sweep_test
