#include "angspec/report/result_json.ipp"

#include "angspec/scalar/text.hpp"

namespace angspec {
namespace detail {

void append_json(std::string& out, const Json& value, const std::string& indent) {
    const auto is_flat = [](const Json& list) {
        return list.is_array() && std::none_of(list.begin(), list.end(), [](const Json& item) {
                   return item.is_object() || (item.is_string() && item.get<std::string>().find(
                                                                       ' ') != std::string::npos);
               });
    };
    if (!value.is_structured() || value.empty() || is_flat(value)) {
        out += value.dump(-1, ' ', false, Json::error_handler_t::replace);
        return;
    }
    const std::string deeper = indent + "  ";
    const char* separator = value.is_object() ? "{\n" : "[\n";
    for (const auto& item : value.items()) {
        out += std::exchange(separator, ",\n") + deeper;
        if (value.is_object()) {
            append_json(out, item.key(), deeper);
            out += ": ";
        }
        append_json(out, item.value(), deeper);
    }
    out += '\n' + indent + (value.is_object() ? '}' : ']');
}

void round_entry(const std::string& key, Json& value) {
    if (key == "system" || key == "parameters" || key == "version" || key == "warnings") {
        return;
    }
    if (value.is_structured()) {
        for (const auto& item : value.items()) {
            round_entry(value.is_object() ? item.key() : key, item.value());
        }
    } else if (value.is_string() && parse_real<Float50>(value.get<std::string>())) {
        value = json_double(value);
    } else if (key.ends_with("error") && value.is_number()) {
        // Angles are below 2, and exponents below the logarithm of the largest double.
        value = value.get<double>() + epsilon<double>() * (key == "lyapunov_error" ? 512 : 1);
    }
}

}  // namespace detail

void round_to_double(Json& result) {
    detail::round_entry("", result);
    result["digits"] = decimal_digits<double>;
}

std::string json_text(const Json& value) {
    std::string out;
    detail::append_json(out, value, "");
    return out + '\n';
}

run::Number detail::number_of(const Json& value) {
    return value.is_string() ? run::Number(value.get<std::string>())
                             : run::Number(value.get<double>());
}

double json_double(const Json& value) { return detail::number_of(value); }

#define ANGSPEC_INSTANTIATE(T)                                                     \
    template Json json_number(const T&);                                           \
    template Json as_json(const AngularSpectrum<T>&, const std::optional<T>&);     \
    template Json as_json(const Analysis<T>&, const std::optional<T>&);            \
    template Json as_json(const Floquet<T>&, const std::vector<LimitSpectrum<T>>&, \
                          const std::optional<T>&);                                \
    template Json as_json(const AngularValues<T>&);                                \
    template Json as_json(const History<T>&);                                      \
    template Json as_json(const SubspaceMeans<T>&, const Splitting<T>&);
ANGSPEC_FOR_EACH_REAL(ANGSPEC_INSTANTIATE)
#undef ANGSPEC_INSTANTIATE

}  // namespace angspec
