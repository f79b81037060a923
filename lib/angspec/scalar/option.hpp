#pragma once

// Messages name an option by a mark, such as ‹digits› or ‹digits=50›, and a command as ‹limit()›.
// A front end turns the marks into what its users type.

#include <functional>
#include <string>
#include <string_view>

namespace angspec {

/// What a user can choose in a request. Its identifier in a mark is its name here.
enum class Option {
    set,
    periodic,
    layout,
    variable,
    columns,
    dim,
    steps,
    first,
    buffer,
    bundles,
    leading,
    kind,
    from,
    window,
    gap,
    effort,
    history,
    until,
    max_steps,
    dt,
    subspace,
    digits,
    threads,
    out,
    vary,
    shard,
    limit,
    max_denominator,
    tolerance,
    plot,
    perturbation,
    transform,
    seed,
};

[[nodiscard]] const char* to_string(Option option);

/// The mark for an option, with a value if one is given.
[[nodiscard]] std::string mention(Option option, std::string_view value = {});

/// How a front end writes what a mark names. An empty member leaves those marks as they are.
struct Spelling {
    std::function<std::string(Option option, std::string_view value)> option = {};
    std::function<std::string(std::string_view name)> command = {};
};

/// The text with its marks spelled. Brackets that hold no identifier, as in a file's name, stay.
[[nodiscard]] std::string spelled(std::string_view text, const Spelling& spelling);

}  // namespace angspec
