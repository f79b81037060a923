#pragma once

// Decides which directions of a pass form one bundle, and how long the buffers must be for them.
// docs/method.md gives the reasons for the rules.

#include "angspec/dichotomy/splitting.hpp"
#include "angspec/dichotomy/statistics.hpp"

namespace angspec::detail {

/// What a run shows about the cut after one direction.
struct Separation {
    /// Of the sums of log R_ii - log R_{i+1,i+1}. No scalar factor changes it.
    Course course;
    Index steps = 0;
};

/// What the eigenvalues of a periodic system say about one direction, per step.
struct Multiplier {
    /// The logarithm of the ratio of the modulus before it to its own, and the error of its own.
    double gap = 0;
    double error = 0;
    /// The first direction of its cluster.
    Index cluster = 0;
};

struct Evidence {
    /// One for each pair of neighbouring columns.
    std::vector<Separation> separations = {};
    /// One for each direction, if the system is or becomes periodic.
    std::vector<Multiplier> multipliers = {};
    bool periodic = false;
};

struct Grouping {
    std::vector<Index> bundles;
    SplittingKind kind = SplittingKind::oseledets;
    /// The least difference of mean rates across a cut; nothing if there is no cut.
    std::optional<double> least_gap = {};
    /// The same over the cuts that exact flags leave to the buffers.
    std::optional<double> open_gap = {};
    /// Whether the eigenvalues have all of these cuts, and whether they have no others.
    bool fits_eigenvalues = false;
    bool is_exact = false;
    /// Whether a longer run might group otherwise, and whether it might part what is now one
    /// bundle.
    bool undecided = false;
    bool may_part = false;
    /// Whether the last bundle is known to be only a part of one. No buffer makes that unique.
    bool is_cut_short = false;
    std::vector<std::string> warnings = {};
};

[[nodiscard]] Grouping group_directions(const Evidence& evidence, const Window& nominal,
                                        const WindowOptions& options);

/// The steps in which a pass forgets its start to within `epsilon`, at most `limit`.
[[nodiscard]] Index forgetting_time(std::optional<double> gap, double epsilon, Index limit);

/// The longest buffer worth a pass: some seconds of work.
[[nodiscard]] Index buffer_limit(Index dimension, Index columns, int digits);

/// Distances between the bundles of two passes that start differently.
struct BundleErrors {
    /// For each bundle, over the window.
    std::vector<double> mean;
    /// The worst bundle at the first, the middle and the last time.
    double start = 0;
    double middle = 0;
    double end = 0;

    /// Whether an error at an end stands out from the rounding errors.
    [[nodiscard]] bool is_truncation(double error, double epsilon) const {
        return error > 1000 * epsilon && (error > 100 * middle || middle > std::sqrt(epsilon));
    }
};

[[nodiscard]] std::vector<std::string> buffer_warnings(const BundleErrors& errors,
                                                       const Window& window, double epsilon);

}  // namespace angspec::detail
