#pragma once

// From what angspec/_inputs.py makes of Python's arguments to the parts of a request.

#include "angspec/run/columns.hpp"
#include "angspec/run/request.hpp"

#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <atomic>
#include <mutex>

namespace angspec::python {

namespace py = pybind11;

/// Options as keyword arguments, and commands as functions.
[[nodiscard]] Spelling keyword_spelling();

/// Leaves the target as it is if the key is missing or None.
template <std::copyable Value>
void take(const py::dict& options, const char* key, Value& target) {
    if (options.contains(key) && !options[key].is_none()) {
        try {
            target = options[key].cast<Value>();
        } catch (const py::cast_error&) {
            throw py::type_error(std::string(key) + "= cannot be " +
                                 py::repr(options[key]).cast<std::string>());
        }
    }
}

/// What the thread that works shares with the one that serves Python.
class Watch {
public:
    /// Throws if the work is to stop.
    void check() const;
    void report(std::string_view stage, double done);

    /// Does the job on another thread, without the GIL. This one shows the progress, and stops the
    /// job if a signal's handler raises, as that of Ctrl-C does.
    void oversee(const std::function<void()>& job, const py::object& show);

private:
    std::atomic<bool> stopped_ = false;
    std::mutex mutex_;
    std::pair<std::string, double> progress_;
};

[[nodiscard]] run::SystemRequest system_of(const py::dict& options,
                                           const std::shared_ptr<Watch>& watch);
[[nodiscard]] run::AnalysisRequest analysis_of(const py::dict& options);
[[nodiscard]] run::Resources resources_of(const py::dict& options,
                                          const std::shared_ptr<Watch>& watch);

/// From a file's name or a two-dimensional array.
[[nodiscard]] run::Columns columns_of(const py::handle& value, const char* name);

}  // namespace angspec::python
