#pragma once

#include "angspec/run/columns.hpp"
#include "angspec/run/number.hpp"
#include "angspec/run/request.hpp"

namespace angspec::run {

struct AnglesRequest {
    Columns first;
    Columns second;
    Resources resources = {};
};

struct AnglesResult {
    int digits = 0;
    /// Ascending.
    std::vector<Number> angles = {};
    /// Estimated; it grows with the condition of the columns.
    double error = 0;
};

/// The principal angles between two column spaces. Throws InputError.
///
///     const auto result = run::angles({{"axis", identity<double>(2).leftCols(1)},
///                                      {"diagonal", Matrix<double>::Ones(2, 1)}});
///     std::cout << result.angles[0];  // 0.785398
[[nodiscard]] AnglesResult angles(const AnglesRequest& request);

}  // namespace angspec::run
