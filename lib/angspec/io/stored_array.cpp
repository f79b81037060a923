#include "angspec/io/stored_array.hpp"

#include "angspec/io/number_spelling.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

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

double rough_element(const StoredArray& array, Index position) {
    return array.spelled ? rough_value((*array.spelled)[to_size(position)])
                         : static_cast<double>(element_at(array, position));
}

}  // namespace angspec::detail
