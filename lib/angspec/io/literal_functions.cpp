#include "angspec/io/literal_functions.hpp"

#include "angspec/io/number_spelling.hpp"
#include "angspec/scalar/error.hpp"

#include <algorithm>

namespace angspec::detail {
namespace literal_functions {

/// Without its module and its parameters.
std::string_view bare(std::string_view name) {
    name = name.substr(0, name.find('{'));
    return name.substr(name.rfind('.') + 1);
}

bool is_any(std::string_view name, std::initializer_list<std::string_view> choices) {
    return std::ranges::count(choices, bare(name)) > 0;
}

bool keeps_array(std::string_view function) {
    return is_any(function, {"array", "asarray", "matrix", "mat", "tensor", "Array", "Matrix",
                             "DeviceArray", "ImmutableDenseMatrix", "MutableDenseMatrix",
                             "MatrixForm", "InputForm", "stack", "double"});
}

Index whole(const TextValue& value, std::size_t position = 0) {
    const std::optional<long> number =
        position < value.cells.size() ? small_integer(value.cells[position]) : std::nullopt;
    return number.value_or(-1);
}

TextValue listed(Arguments::iterator begin, Arguments::iterator end) {
    TextValue list{.shape = {0}, .is_list = true};
    for (; begin != end; ++begin) {
        list.append(std::move(begin->second));
    }
    return list;
}

/// R's matrix(c(...), nrow = 2) and structure(c(...), dim = c(2, 2, 5)), which fill by columns.
std::optional<TextValue> shaped(Arguments& arguments) {
    TextValue& data = arguments[0].second;
    const Index count = std::ssize(data.cells);
    std::vector<Index> sizes;
    bool by_rows = false;
    for (std::size_t k = 1; k < arguments.size(); ++k) {
        const auto& [key, value] = arguments[k];
        const Index size = whole(value);
        if (key == "byrow" &&
            (value.text == "TRUE" || value.text == "FALSE" || value.text == "T")) {
            by_rows = value.text != "FALSE";
        } else if (key == "dim" && value.cells.size() > 1 && value.cells.size() < 4) {
            for (std::size_t i = 0; i < value.cells.size(); ++i) {
                sizes.push_back(whole(value, i));
            }
        } else if ((key == "nrow" || key == "ncol" || key.empty()) && value.shape.empty() &&
                   size > 0) {
            const bool is_rows = key == "nrow" || (key.empty() && k == 1);
            const std::vector<Index> implied = {is_rows ? size : count / size,
                                                is_rows ? count / size : size};
            if (!sizes.empty() && sizes != implied) {
                return std::nullopt;
            }
            sizes = implied;
        } else {
            return std::nullopt;
        }
    }
    if (sizes.size() < 2 || sizes.size() > 3 || data.shape.size() != 1 ||
        std::ranges::min(sizes) < 1 || element_count(sizes) != static_cast<double>(count) ||
        (by_rows && sizes.size() == 3)) {
        return std::nullopt;
    }
    data.shape = by_rows ? sizes : std::vector<Index>(sizes.rbegin(), sizes.rend());
    data.is_list = true;
    if (!by_rows) {
        data.transpose();
    }
    return std::move(data);
}

}  // namespace literal_functions

bool is_element_type(std::string_view name) {
    return literal_functions::is_any(
               name, {"Float16", "Float32", "Float64", "BigFloat", "Int", "Int8", "Int16", "Int32",
                      "Int64", "BigInt", "Real", "Number", "Any", "Bool"}) ||
           name.ends_with('}');
}

bool makes_array(std::string_view function) {
    return literal_functions::keeps_array(function) || is_element_type(function) ||
           literal_functions::is_any(function, {"List", "list", "cat", "c", "rbind", "structure",
                                                "Transpose", "transpose"});
}

TextValue function_value(const std::string& function, Arguments arguments) {
    using namespace literal_functions;
    std::erase_if(arguments, [](const auto& argument) {
        // These describe the printed numbers, and change none.
        return (argument.first == "dtype" &&
                lower_case(argument.second.text).find("bool") == std::string::npos) ||
               argument.first == "device" || argument.first == "requires_grad" ||
               argument.first == "shape";
    });
    const bool are_plain =
        std::ranges::all_of(arguments, [](const auto& a) { return a.first.empty(); });
    const auto is_number = [&](std::size_t k) {
        return arguments[k].second.cells.size() == 1 && arguments[k].second.shape.empty();
    };
    const std::size_t count = arguments.size();
    if (are_plain && count == 1) {
        TextValue& only = arguments[0].second;
        if (keeps_array(function) ||
            (is_number(0) &&
             is_any(function, {"float64", "float32", "float", "int64", "int32", "longdouble", "mpf",
                               "Decimal", "Float", "Integer"}))) {
            return std::move(only);
        }
        if (is_any(function, {"Transpose", "transpose"}) && only.shape.size() == 2) {
            only.transpose();
            return std::move(only);
        }
    }
    if (are_plain && count == 2 && is_any(function, {"Fraction", "Rational"}) && is_number(0) &&
        is_number(1)) {
        return TextValue::number(arguments[0].second.cells[0] + '/' + arguments[1].second.cells[0]);
    }
    if (are_plain && is_any(function, {"List", "list", "c", "rbind"})) {
        return listed(arguments.begin(), arguments.end());
    }
    if (function == "cat" && count > 1) {
        if (are_plain && is_number(0) && whole(arguments[0].second) == 3) {
            return listed(arguments.begin() + 1, arguments.end());
        }
        if (arguments.back().first == "dims" && is_number(count - 1) &&
            whole(arguments.back().second) == 3) {
            return listed(arguments.begin(), arguments.end() - 1);
        }
    }
    if (count > 1 && (function == "matrix" || function == "array" || function == "structure")) {
        if (std::optional<TextValue> array = shaped(arguments)) {
            return std::move(*array);
        }
    }
    throw InputError(is_any(function, {"Complex", "complex", "complex128"})
                         ? "complex data cannot be read"
                         : "the call of " + quote_input(function) +
                               " cannot be read; only numbers are, not formulas");
}

}  // namespace angspec::detail
