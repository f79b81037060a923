#include "cli/commands.hpp"

int main(int argc, char** argv) {
    using namespace angspec::cli;
    const std::vector<Command> commands{
        spectrum_command(), limit_command(), angles_command(), precision_command(),
        sweep_command(),    merge_command(), paper_command(),  systems_command(),
    };
    return run_command_line(commands, argc, argv);
}
