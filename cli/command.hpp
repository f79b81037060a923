#pragma once

// How a subcommand declares its arguments. Only command_line.cpp sees CLI11, which is slow to
// compile.

#include "angspec/scalar/option.hpp"
#include "angspec/scalar/real.hpp"

#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace angspec::cli {

/// Gets each value as it was typed, and throws InputError for a bad one.
using Reader = std::function<void(const std::string& text)>;

struct Argument {
    /// "--steps" for an option, "SYSTEM" for a positional argument.
    std::string name;
    /// What the value is called in the help; empty for a flag, whose reader gets no text.
    std::string value;
    std::string help;
    Reader read;
    bool required = false;
    bool repeatable = false;
};

struct Command {
    std::string name;
    std::string summary;
    std::vector<Argument> arguments;
    /// Runs after all readers, and returns what to print.
    std::function<std::string()> run;
};

[[nodiscard]] std::vector<Argument> joined(const std::vector<std::vector<Argument>>& groups);

/// Options as flags, and commands as they are typed.
[[nodiscard]] Spelling flag_spelling();

/// Runs the command that the arguments name, and returns the exit status.
int run_command_line(const std::vector<Command>& commands, int argc, char** argv);

// Readers that store a value. Their targets must live as long as the command.
[[nodiscard]] Reader set(bool& flag);
[[nodiscard]] Reader store(std::string& target);
[[nodiscard]] Reader store(std::optional<std::string>& target);
[[nodiscard]] Reader store(std::filesystem::path& target);
/// A whole number, which may be written 1e6.
[[nodiscard]] Reader store(Index& target);
[[nodiscard]] Reader store(std::optional<Index>& target);
/// Whole numbers with commas between them.
[[nodiscard]] Reader store(std::vector<Index>& target);
[[nodiscard]] Reader store(double& target);
[[nodiscard]] Reader store(std::optional<double>& target);

}  // namespace angspec::cli
