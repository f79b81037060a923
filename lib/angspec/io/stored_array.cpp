#include "angspec/io/stored_array.hpp"

#include "angspec/scalar/error.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstring>

namespace angspec::detail {
namespace stored {

using RawElement = std::array<char, 16>;

template <class Element>
long double as(const RawElement& raw) {
    Element value{};
    std::memcpy(&value, raw.data(), sizeof value);
    return static_cast<long double>(value);
}

/// IEEE binary16: a sign, five bits of exponent and ten of fraction.
long double half_precision(const RawElement& raw) {
    const auto bits = static_cast<int>(as<std::uint16_t>(raw));
    const int exponent = bits / 1024 % 32;
    const auto fraction = static_cast<long double>(bits % 1024);
    const long double size = exponent == 31  ? std::numeric_limits<long double>::infinity()
                             : exponent == 0 ? std::ldexp(fraction, -24)
                                             : std::ldexp(fraction + 1024, exponent - 25);
    return bits >= 32768 ? -size : size;
}

template <class Signed>
long double integer(const RawElement& raw, char kind) {
    return kind == 'i' ? as<Signed>(raw) : as<std::make_unsigned_t<Signed>>(raw);
}

/// Scalars and vectors, which are often saved beside the matrices, do not fit.
bool fits(const StoredArray& array, bool square) {
    const std::vector<Index>& shape = array.shape;
    if (!array.unfit.empty() || element_count(shape) <= 1) {
        return false;
    }
    if (!square) {
        return shape.size() <= 2;
    }
    return (shape.size() == 2 && shape[0] == shape[1]) ||
           (shape.size() == 3 && (shape[0] == shape[1] || shape[1] == shape[2]));
}

}  // namespace stored

double element_count(const std::vector<Index>& shape) {
    double count = 1;
    for (const Index size : shape) {
        count = size == 0 ? 0 : count * static_cast<double>(size);
    }
    return count;
}

std::string shape_text(const std::vector<Index>& shape) {
    return shape.empty() ? "a scalar" : fmt::format("{}", fmt::join(shape, " x "));
}

long double element_at(const StoredArray& array, Index position) {
    const auto [kind, bytes, swapped] = array.type;
    stored::RawElement raw{};
    const char* start = array.data.bytes.data() + position * bytes;
    for (Index k = 0; k < std::min(bytes, std::ssize(raw)); ++k) {
        raw[to_size(k)] = start[swapped ? bytes - 1 - k : k];
    }
    if (kind == 'f') {
        return bytes == 2   ? stored::half_precision(raw)
               : bytes == 4 ? stored::as<float>(raw)
               : bytes == 8 ? stored::as<double>(raw)
                            : stored::as<long double>(raw);
    }
    return bytes == 1   ? stored::integer<std::int8_t>(raw, kind)
           : bytes == 2 ? stored::integer<std::int16_t>(raw, kind)
           : bytes == 4 ? stored::integer<std::int32_t>(raw, kind)
                        : stored::integer<std::int64_t>(raw, kind);
}

std::size_t choose_array(const std::vector<StoredArray>& arrays,
                         const std::optional<std::string>& variable, bool square,
                         const std::string& file) {
    if (arrays.empty()) {
        throw InputError(file + ": the file holds no arrays");
    }
    std::vector<std::size_t> candidates;
    std::vector<std::string> listing;
    for (std::size_t k = 0; k < arrays.size(); ++k) {
        const StoredArray& array = arrays[k];
        if (variable ? array.place == *variable
                     : arrays.size() == 1 || stored::fits(array, square)) {
            candidates.push_back(k);
        }
        listing.push_back(fmt::format("{} ({})", quote_input(array.place),
                                      array.unfit.empty() ? shape_text(array.shape) : array.unfit));
    }
    if (candidates.size() != 1) {
        const std::string cause = candidates.size() > 1 ? "several arrays fit"
                                  : variable ? "there is no array " + quote_input(*variable)
                                             : "no array has the shape of real matrices";
        // No flag chooses among the arrays in a file of columns.
        const char* cure = square ? "choose one of these with ‹variable›"
                                  : "save one of these to a file of its own";
        throw InputError(
            fmt::format("{}: {}; {}: {}", file, cause, cure, fmt::join(listing, ", ")));
    }
    const StoredArray& chosen = arrays[candidates.front()];
    if (!chosen.unfit.empty()) {
        throw InputError(fmt::format("{}: {} {}; only full real arrays can be read", file,
                                     quote_input(chosen.place), chosen.unfit));
    }
    return candidates.front();
}

}  // namespace angspec::detail
