#pragma once

#include "angspec/cocycle/cocycle.hpp"

#include <map>

namespace angspec {

namespace detail {
/// The length of a window in an endless cocycle, if nothing else sets it.
inline constexpr Index default_steps = 2000;
}  // namespace detail

/// Which part of a cocycle to study, and how to group its rates. What is left open gets a default.
struct WindowOptions {
    /// The window uses A_first, ..., A_{first + steps - 1}. The default is time 0 if the cocycle
    /// reaches back beyond it, and otherwise one buffer after its beginning.
    std::optional<Time> first = {};
    /// The default is 2000 for an endless cocycle, and all between the buffers for a finite one.
    std::optional<Index> steps = {};
    /// Steps before and after the window. If given, it is kept. Otherwise it is 500, or less for a
    /// short cocycle, and grows as far as the data allow until the bundles have converged.
    std::optional<Index> buffer = {};
    /// The bundles' dimensions, fastest first. Empty means: group the rates automatically.
    std::vector<Index> bundles = {};
    /// Follow only so many of the fastest directions.
    std::optional<Index> leading = {};
    /// Any stretch of the cocycle is as good as another, as along an orbit on an attractor. Unless
    /// `first` is given, the window may then move to a later time to make room for a longer buffer.
    bool movable = false;
};

/// Values for a system's parameters by name, as text such as "2/5", "0.2" or "2*pi/5". They stay
/// text until the scalar is known, so that no digit is lost.
using Settings = std::map<std::string, std::string>;

/// A cocycle with what its source knows about it.
template <Real T>
struct System {
    Cocycle<T> cocycle;
    /// The window that suits it: the paper's for a built-in, a model's own.
    WindowOptions window = {};
    /// The time that one step stands for, if the system samples a flow.
    std::optional<T> time_step = {};
    /// Every parameter with the value in use.
    Settings parameters = {};
    /// The matrices follow an orbit found by forward iteration. If that orbit is chaotic, another
    /// precision follows another one.
    bool iterated = false;
    /// What the user should know about how the input was read or made.
    std::vector<std::string> warnings = {};
    /// One line on how the input was read: what was taken, and what was left out.
    std::string reading = {};
    /// Further warnings, known only once the matrices have been read. It may be empty.
    std::function<std::vector<std::string>()> remarks = {};
    /// x_n, rounded, if the matrices are Jacobians along an orbit. It may be empty.
    std::function<Vector<double>(Time)> point = {};
};

}  // namespace angspec
