#pragma once

#include <cstdlib>
#include <string>
#include <utility>
#include <vector>

namespace angspec::run {

/// A computed value with all the digits of the scalar that made it.
class Number {
public:
    Number(double value = 0) : value_(value) {}

    /// From a decimal with more digits than a double holds.
    explicit Number(std::string decimal)
        : value_(std::strtod(decimal.c_str(), nullptr)), decimal_(std::move(decimal)) {}

    /// Rounded to double.
    operator double() const { return value_; }

    /// All digits; empty for a value that was computed in double.
    [[nodiscard]] const std::string& decimal() const { return decimal_; }

    /// Whether all digits agree.
    [[nodiscard]] bool same_as(const Number& other) const {
        return value_ == other.value_ && decimal_ == other.decimal_;
    }

private:
    double value_;
    std::string decimal_;
};

/// A matrix as a list of rows.
using Rows = std::vector<std::vector<Number>>;

}  // namespace angspec::run
