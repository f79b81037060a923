#include "cli/command.hpp"

#include "angspec/run/version.hpp"
#include "angspec/scalar/error.hpp"
#include "cli/progress_line.hpp"

#include <CLI/CLI.hpp>

#include <iostream>

namespace angspec::cli {
namespace command_line {

constexpr int bad_input = 2;
constexpr int failed = 3;

void declare(CLI::App& app, const Argument& argument) {
    if (argument.value.empty()) {
        app.add_flag_callback(
            argument.name, [&argument] { argument.read(""); }, argument.help);
        return;
    }
    CLI::Option* const option = app.add_option(
        argument.name,
        [&argument](const CLI::results_t& values) {
            try {
                std::for_each(values.begin(), values.end(), argument.read);
            } catch (const InputError& error) {
                throw InputError(argument.name + ": " + error.what());
            }
            return true;
        },
        argument.help);
    const bool positional = argument.name.front() != '-';
    option->type_name(positional ? "" : argument.value)->required(argument.required);
    if (argument.repeatable) {
        option->expected(1, -1)->allow_extra_args(positional);
    }
}

int complain(const char* message, int status) {
    clear_progress_line();
    std::cerr << "angspec: " << spelled(message, flag_spelling()) << '\n';
    return status;
}

}  // namespace command_line

Spelling flag_spelling() {
    return {.option =
                [](Option option, std::string_view value) {
                    std::string flag = std::string("--") + to_string(option);
                    std::replace(flag.begin(), flag.end(), '_', '-');
                    return value.empty() ? flag : flag + ' ' + std::string(value);
                },
            .command = [](std::string_view name) { return "'angspec " + std::string(name) + "'"; }};
}

int run_command_line(const std::vector<Command>& commands, int argc, char** argv) {
    using namespace command_line;
    CLI::App app("Angular spectra of linear dynamical systems in discrete time", "angspec");
    app.set_version_flag("--version", std::string("angspec ") + run::version());
    app.require_subcommand(0, 1);
    app.footer("Exit status: 0 done, 2 bad usage or input, 3 the computation failed.");
    for (const Command& command : commands) {
        CLI::App* const subcommand = app.add_subcommand(command.name, command.summary);
        for (const Argument& argument : command.arguments) {
            declare(*subcommand, argument);
        }
    }
    try {
        app.parse(argc, argv);
        for (const Command& command : commands) {
            if (app.got_subcommand(command.name)) {
                const std::string output = command.run();
                clear_progress_line();
                std::cout << spelled(output, flag_spelling()) << std::flush;
                return std::cout ? 0 : complain("the output could not be written", bad_input);
            }
        }
        std::cerr << app.help();
        return bad_input;
    } catch (const CLI::ParseError& error) {
        return app.exit(error) == 0 ? 0 : bad_input;
    } catch (const InputError& error) {
        return complain(error.what(), bad_input);
    } catch (const std::bad_alloc&) {
        return complain("out of memory; use fewer steps, fewer digits or --leading", failed);
    } catch (const std::exception& error) {
        return complain(error.what(), failed);
    }
}

}  // namespace angspec::cli
