#pragma once

#include "angspec/angular/analysis.hpp"
#include "angspec/angular/mean_angle.hpp"

#include <variant>

namespace angspec {
namespace detail {

/// What it takes to compute the bundles of a result again.
template <Real T>
struct KeptRun {
    System<T> system;
    Analysis<T> analysis;
    WindowOptions window = {};
    /// Those of the whole window, if the run has kept them.
    std::optional<Splitting<T>> splitting = {};
    /// Over the first piece.
    std::optional<SubspaceMeans<T>> subspace = {};

    /// A long run of lines is handed out in pieces of this many steps; any other as a whole.
    [[nodiscard]] Index piece_steps() const;

    /// The piece that starts so many steps into the window.
    [[nodiscard]] Splitting<T> piece(Index offset) const;

    /// Computes each piece once, in order. With a subspace, it also calls on_mean(n, alpha_n of the
    /// subspace, alpha_n of its trace space) for n = 1, ..., N. Either function may be empty.
    void walk(const std::function<void(const Splitting<T>&)>& on_piece,
              const std::function<void(Index, const T&, const T&)>& on_mean = {}) const;
};

#define ANGSPEC_KEPT(T) , KeptRun<T>
using AnyKeptRun = std::variant<std::monostate ANGSPEC_FOR_EACH_REAL(ANGSPEC_KEPT)>;
#undef ANGSPEC_KEPT

}  // namespace detail

namespace run {

/// In double and in C's order, as the files of add_bundles have them.
struct BundleArrays {
    Index times = 0;
    Index dimension = 0;
    Index vectors = 0;
    Index pairs = 0;
    /// times x dimension x vectors
    std::vector<double> bases = {};
    /// times x pairs
    std::vector<double> angles = {};
};

/// The bundles of a result over its window.
class Bundles {
public:
    explicit Bundles(detail::AnyKeptRun kept) : kept_(std::move(kept)) {}

    /// Computes them anew unless the run has kept them. Throws InputError if they would not fit.
    [[nodiscard]] BundleArrays arrays() const;

    [[nodiscard]] const detail::AnyKeptRun& kept() const { return kept_; }

private:
    detail::AnyKeptRun kept_;
};

}  // namespace run
}  // namespace angspec
