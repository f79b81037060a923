#pragma once

// What `verify` finds of one theorem. A check is evidence on a window, and never a proof.

#include "angspec/theorems/ledger.hpp"

#include <array>
#include <optional>

namespace angspec {

struct Hypothesis {
    std::string statement;
    /// Nothing if a finite run cannot tell.
    std::optional<bool> met;
};

/// A quantity of the theorem as time goes on, for a plot.
struct CheckCurve {
    std::string x_label = {};
    std::string label = {};
    /// The x, the value, and its bound or 0 for none.
    std::vector<std::array<double, 3>> points = {};
};

struct Check {
    std::string theorem;
    std::vector<Hypothesis> hypotheses = {};
    /// For each claim, the instance that comes nearest to failing.
    std::vector<Inequality> inequalities = {};
    /// Why the check could not be completed.
    std::string obstacle = {};
    CheckCurve curve = {};

    /// Keeps an inequality unless a worse one has the same claim.
    void enter(const Inequality& inequality);

    /// holds, fails, undecided or not applicable.
    [[nodiscard]] std::string verdict() const;

    /// Why the verdict is not `holds`; empty if it is.
    [[nodiscard]] std::string reason() const;
};

/// A GED whose first `fast` bundles are the fast ones, with its least constant on the window.
struct FittedDichotomy {
    Index fast = 0;
    double slow_rate = 0;
    std::optional<double> fast_rate = {};
    double constant = 0;
};

}  // namespace angspec
