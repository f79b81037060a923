#include "cli/commands.hpp"

#include <cstdlib>

int main(int argc, char** argv) {
    using namespace angspec::cli;
    // The library uses no threads of OpenBLAS, so it need not start any.
    setenv("OPENBLAS_NUM_THREADS", "1", 1);
    const std::vector<Command> commands{
        spectrum_command(), limit_command(),     verify_command(), certify_command(),
        angles_command(),   precision_command(), sweep_command(),  merge_command(),
        paper_command(),    systems_command(),
    };
    return run_command_line(commands, argc, argv);
}
