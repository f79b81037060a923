#include "angspec/report/gnuplot.hpp"

#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstdio>
#include <memory>

namespace angspec::detail {
namespace plotting {

std::string content_of(std::FILE* file) {
    std::rewind(file);
    std::string text;
    std::array<char, 16384> buffer{};
    while (const std::size_t count = std::fread(buffer.data(), 1, buffer.size(), file)) {
        text.append(buffer.data(), count);
    }
    return text;
}

}  // namespace plotting

Drawing run_gnuplot(std::string_view script) {
    using File = std::unique_ptr<std::FILE, int (*)(std::FILE*)>;
    const File input(std::tmpfile(), std::fclose);
    const File output(std::tmpfile(), std::fclose);
    const File messages(std::tmpfile(), std::fclose);
    if (!input || !output || !messages ||
        std::fwrite(script.data(), 1, script.size(), input.get()) != script.size() ||
        std::fflush(input.get()) != 0 || ::lseek(fileno(input.get()), 0, SEEK_SET) != 0) {
        return {.svg = {}, .failure = "there is no room for gnuplot's temporary files"};
    }
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, fileno(input.get()), STDIN_FILENO);
    posix_spawn_file_actions_adddup2(&actions, fileno(output.get()), STDOUT_FILENO);
    posix_spawn_file_actions_adddup2(&actions, fileno(messages.get()), STDERR_FILENO);
    std::string program = "gnuplot";
    std::string option = "--default-settings";
    const std::array<char*, 3> arguments = {program.data(), option.data(), nullptr};
    pid_t child = 0;
    const int error = posix_spawnp(&child, "gnuplot", &actions, nullptr, arguments.data(), environ);
    posix_spawn_file_actions_destroy(&actions);
    if (error != 0) {
        return {.svg = {}, .failure = "gnuplot is not installed (on Debian: gnuplot-nox)"};
    }
    int status = 0;
    while (waitpid(child, &status, 0) < 0 && errno == EINTR) {
    }
    Drawing drawing{.svg = plotting::content_of(output.get()), .failure = {}};
    if (status != 0 || drawing.svg.find("</svg>") == std::string::npos) {
        std::string text = plotting::content_of(messages.get());
        text.resize(text.find_last_not_of(" \n") + 1);
        drawing.failure = "gnuplot failed: " + text.substr(text.rfind('\n') + 1);
    }
    return drawing;
}

}  // namespace angspec::detail
