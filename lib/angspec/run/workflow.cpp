#include "angspec/run/workflow.hpp"

#include "angspec/scalar/parallel.hpp"

namespace angspec {

void run::on_threads(const Resources& resources, const std::function<void()>& job) {
    const Index threads = resources.threads.value_or(0);
    if (resources.threads && (threads < 1 || threads > 1024)) {
        throw InputError("‹threads› is " + std::to_string(threads) +
                         "; it must lie between 1 and 1024");
    }
    with_threads(static_cast<int>(threads), [&] {
        const detail::AmbientProgress ambient(&resources.progress);
        job();
    });
}

SpectrumKind run::kind_named(const std::string& name) {
    using enum SpectrumKind;
    for (const SpectrumKind kind : {outer, united, inner, uniform}) {
        if (name == to_string(kind)) {
            return kind;
        }
    }
    throw InputError("'" + name + "' is not one of outer, union, inner and uniform");
}

Layout run::layout_named(const std::string& name) {
    if (name != "rows" && name != "columns" && name != "stacked") {
        throw InputError("'" + name + "' is not one of rows, columns and stacked");
    }
    return name == "rows" ? Layout::rows : name == "columns" ? Layout::columns : Layout::stacked;
}

namespace detail {

int wanted_digits(const run::Resources& resources) {
    const Index asked = resources.digits.value_or(decimal_digits<double>);
    if (asked < 1 || asked > 1'000'000) {
        throw InputError("‹digits› is " + std::to_string(asked) +
                         "; it must lie between 1 and 200");
    }
    return static_cast<int>(asked);
}

run::SystemRequest with_length(run::SystemRequest system, const run::AnalysisRequest& analysis) {
    system.steps = system.steps ? system.steps : analysis.window.steps;
    return system;
}

AnalysisOptions analysis_options(const run::AnalysisRequest& request, const WindowOptions& own,
                                 Index dimension, const Progress& progress) {
    const SpectrumKind kind = request.kind;
    if (request.from && kind != SpectrumKind::united && kind != SpectrumKind::inner) {
        throw InputError("‹from› goes with ‹kind=union› or ‹kind=inner›");
    }
    if (request.stretch && kind != SpectrumKind::uniform) {
        throw InputError("‹window› goes with ‹kind=uniform›; ‹steps› sets the number of angles");
    }
    WindowOptions window = request.window;
    window.first = window.first ? window.first : own.first;
    window.steps = window.steps ? window.steps : own.steps;
    window.buffer = window.buffer ? window.buffer : own.buffer;
    // A model whose directions are all bundles keeps that for its leading ones.
    if (request.lines || (window.bundles.empty() && std::ssize(own.bundles) == dimension)) {
        window.bundles.assign(
            to_size(std::clamp<Index>(window.leading.value_or(dimension), 1, dimension)), 1);
    } else if (window.bundles.empty() && !window.leading) {
        window.bundles = own.bundles;
        window.leading = own.leading;
    }
    window.movable = window.movable || own.movable;
    return {window,
            request.dimensions,
            {kind, request.from ? request.from : request.stretch, request.gap, request.effort,
             progress}};
}

void spell_all(std::vector<std::string>& sentences, const Spelling& spelling) {
    for (std::string& sentence : sentences) {
        sentence = spelled(sentence, spelling);
    }
}

}  // namespace detail
}  // namespace angspec
