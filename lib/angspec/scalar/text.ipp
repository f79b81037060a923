#pragma once

#include "angspec/scalar/error.hpp"
#include "angspec/scalar/text.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <sstream>

namespace angspec {
namespace detail {

/// Whether the text is [sign] digits [. digits] [e [sign] digits], with a digit in the mantissa.
inline bool is_decimal(std::string_view text) {
    std::size_t at = 0;
    const auto take = [&](std::string_view any_of) {
        const bool found = at < text.size() && any_of.find(text[at]) != std::string_view::npos;
        at += found ? 1 : 0;
        return found;
    };
    const auto take_digits = [&] {
        const std::size_t start = at;
        while (at < text.size() && text[at] >= '0' && text[at] <= '9') {
            ++at;
        }
        return at > start;
    };
    take("+-");
    const bool whole = take_digits();
    const bool fraction = take(".") && take_digits();
    if (!whole && !fraction) {
        return false;
    }
    if (take("eEdD")) {
        take("+-");
        if (!take_digits()) {
            return false;
        }
    }
    return at == text.size();
}

template <Real T>
std::optional<T> parse_decimal(std::string_view text) {
    if (!is_decimal(text)) {
        return std::nullopt;
    }
    std::string plain(text.substr(text.front() == '+' ? 1 : 0));
    std::replace_if(
        plain.begin(), plain.end(), [](char c) { return c == 'd' || c == 'D' || c == 'E'; }, 'e');
    T value(0);
    if constexpr (std::floating_point<T>) {
        if (std::from_chars(plain.data(), plain.data() + plain.size(), value).ec != std::errc{}) {
            return std::nullopt;
        }
    } else {
        value = T(plain);
        const bool underflow = value == 0 && plain.find_first_of("123456789") < plain.find('e');
        if (underflow || !isfinite(value)) {
            return std::nullopt;
        }
    }
    return value;
}

template <Real T>
std::string streamed(const T& value, int precision, std::ios_base::fmtflags notation) {
    std::ostringstream out;
    out.imbue(std::locale::classic());
    out.precision(precision);
    out.setf(notation, std::ios_base::floatfield);
    out << value;
    return out.str();
}

}  // namespace detail

template <Real T>
std::optional<T> parse_real(std::string_view text) {
    const std::size_t slash = text.find('/');
    if (slash == std::string_view::npos) {
        return detail::parse_decimal<T>(text);
    }
    const auto numerator = detail::parse_decimal<T>(text.substr(0, slash));
    const auto denominator = detail::parse_decimal<T>(text.substr(slash + 1));
    if (!numerator || !denominator || *denominator == 0) {
        return std::nullopt;
    }
    const T value = *numerator / *denominator;
    if (!isfinite(value) || (value == 0 && *numerator != 0)) {
        return std::nullopt;
    }
    return value;
}

template <Real T>
T from_text(std::string_view text) {
    const auto value = parse_real<T>(text);
    if (!value) {
        throw InputError("'" + std::string(text) + "' is not a finite number");
    }
    return *value;
}

template <Real T>
std::string to_text(const T& value) {
    if constexpr (std::floating_point<T>) {
        std::array<char, 64> buffer{};
        return {buffer.data(), std::to_chars(buffer.data(), &buffer.back(), value).ptr};
    } else {
        return to_text(value, std::numeric_limits<T>::max_digits10);
    }
}

template <Real T>
std::string to_text(const T& value, int digits) {
    return detail::streamed(value, std::max(digits, 1), {});
}

template <Real T>
std::string to_fixed_text(const T& value, int decimals) {
    // To Boost a precision of 0 means all digits.
    if (decimals <= 0) {
        const std::string text = detail::streamed(T(round(value)), 1, std::ios_base::fixed);
        return text.substr(0, text.find('.'));
    }
    return detail::streamed(value, decimals, std::ios_base::fixed);
}

}  // namespace angspec
