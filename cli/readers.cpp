#include "cli/command.hpp"

#include "angspec/scalar/error.hpp"
#include "angspec/scalar/text.hpp"

namespace angspec::cli {

Index whole_number(const std::string& text) {
    const std::optional<double> value = parse_real<double>(text);
    if (!value || *value != std::floor(*value)) {
        throw InputError("'" + text + "' is not a whole number");
    }
    if (std::abs(*value) > 1e15) {
        throw InputError(text + " is far beyond every limit");
    }
    return static_cast<Index>(*value);
}

std::string filled(const std::string& text) {
    if (text.empty()) {
        throw InputError("the value is empty");
    }
    return text;
}

std::vector<Argument> joined(const std::vector<std::vector<Argument>>& groups) {
    std::vector<Argument> all;
    for (const std::vector<Argument>& group : groups) {
        all.insert(all.end(), group.begin(), group.end());
    }
    return all;
}

Reader set(bool& flag) {
    return [&flag](const std::string&) { flag = true; };
}

Reader store(std::string& target) {
    return [&target](const std::string& text) { target = text; };
}

Reader store(std::optional<std::string>& target) {
    return [&target](const std::string& text) { target = filled(text); };
}

Reader store(std::filesystem::path& target) {
    return [&target](const std::string& text) { target = filled(text); };
}

Reader store(Index& target) {
    return [&target](const std::string& text) { target = whole_number(text); };
}

Reader store(std::optional<Index>& target) {
    return [&target](const std::string& text) { target = whole_number(text); };
}

Reader store(std::vector<Index>& target) {
    return [&target](const std::string& text) {
        for (std::size_t start = 0; start <= text.size();) {
            const std::size_t comma = std::min(text.find(',', start), text.size());
            const std::size_t begin = std::min(text.find_first_not_of(' ', start), comma);
            target.push_back(whole_number(text.substr(begin, comma - begin)));
            start = comma + 1;
        }
    };
}

Reader store(double& target) {
    return [&target](const std::string& text) { target = from_text<double>(text); };
}

Reader store(std::optional<double>& target) {
    return [&target](const std::string& text) { target = from_text<double>(text); };
}

}  // namespace angspec::cli
