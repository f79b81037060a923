#pragma once

// Runs the built command, for test programs that define ANGSPEC_COMMAND.

#include "property_tests/support/scratch.hpp"

#include <gmock/gmock.h>
#include <sys/wait.h>
#include <nlohmann/json.hpp>

namespace angspec::test {

struct Outcome {
    int status = 0;
    std::string out;
    std::string err;
};

/// The arguments are read by the shell.
inline Outcome run_command(const std::string& arguments) {
    const Scratch scratch;
    const std::string out = scratch.path() / "out";
    const std::string err = scratch.path() / "err";
    const int status = std::system(
        ("'" ANGSPEC_COMMAND "' " + arguments + " >'" + out + "' 2>'" + err + "'").c_str());
    return {WIFEXITED(status) ? WEXITSTATUS(status) : -1, content_of(out), content_of(err)};
}

inline nlohmann::json run_json(const std::string& arguments) {
    const Outcome outcome = run_command(arguments + " --json");
    EXPECT_EQ(outcome.status, 0) << arguments << '\n' << outcome.err;
    return nlohmann::json::parse(outcome.out);
}

inline void expect_refusal(const std::string& arguments, const std::string& words, int status = 2) {
    const Outcome outcome = run_command(arguments);
    EXPECT_EQ(outcome.status, status) << arguments;
    EXPECT_THAT(outcome.err, testing::HasSubstr(words)) << arguments;
    EXPECT_EQ(outcome.out, "") << arguments;
}

}  // namespace angspec::test
