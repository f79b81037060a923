#pragma once

#include "angspec/io/result_json.hpp"
#include "angspec/scalar/precision.hpp"

#include <nlohmann/json.hpp>

namespace angspec::cli {

/// As with_precision for a job that returns a result, but raises the precision for as long as the
/// job asks for that. A result that was wanted in double is rounded to double.
template <std::invocable<std::type_identity<double>> Job>
Json with_enough_precision(int digits, const Job& job) {
    try {
        return with_precision(digits, job);
    } catch (const PrecisionError& error) {
        const std::vector<int> available = available_digits();
        const int used = *std::lower_bound(available.begin(), available.end(), digits);
        if (std::max(error.digits_needed(), used + 1) > available.back()) {
            throw;
        }
        Json result = with_enough_precision(std::max(error.digits_needed(), used + 1), job);
        if (!result.contains("working_digits")) {
            result["working_digits"] = result["digits"];
            result["warnings"].push_back(std::string(error.what()) +
                                         ". The precision was raised to " +
                                         result["digits"].dump() + " digits");
        }
        if (used == decimal_digits<double>) {
            round_to_double(result);
        }
        return result;
    }
}

}  // namespace angspec::cli
