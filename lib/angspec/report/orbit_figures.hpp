#pragma once

// The pictures of a result's bundles over time.

#include "angspec/report/figure.hpp"
#include "angspec/run/bundles.hpp"
#include "angspec/run/results.hpp"
#include "angspec/scalar/lanes.hpp"

namespace angspec::detail {

/// The little that the pictures need of a window, which may be too long to keep.
class OrbitSketch {
public:
    /// The pieces must come in order.
    template <Real T>
    void add(const System<T>& system, const Splitting<T>& piece);

    [[nodiscard]] std::vector<report::Figure> figures(const run::SpectrumResult& result) const;

private:
    void count(const Matrix<double>& angles);
    void extend_means(const std::vector<double>& angles);

    [[nodiscard]] std::vector<report::Panel> orbit_panels(Index across, Index up) const;
    [[nodiscard]] report::Figure orbit_figure() const;
    [[nodiscard]] report::Figure histogram_figure() const;
    [[nodiscard]] report::Figure mean_figure(const run::SpectrumResult& result) const;

    Time first_ = 0;
    std::vector<Index> bundles_;
    /// For each of the first steps: the step angle of the fastest bundle, up to three coordinates
    /// of the point if there is an orbit, and those of the first bundles' vectors.
    std::vector<double> angles_;
    std::vector<Vector<double>> points_;
    std::vector<Matrix<double>> vectors_;
    /// A column of bins for each pair of neighbours.
    Matrix<double> counts_;
    /// (n, alpha_n of the fastest bundle), for n in about geometric progression.
    std::vector<report::Point> means_;
    Index steps_ = 0;
    CompensatedSum<double> sum_;
};

}  // namespace angspec::detail
