#include "angspec/report/paragraphs.hpp"

#include <sstream>

namespace angspec::detail {

std::string paragraph(const std::string& text, const std::string& indent) {
    std::istringstream words(text);
    std::string result;
    std::string line;
    for (std::string word; words >> word;) {
        if (line.empty()) {
            line = indent + word;
        } else if (line.size() + word.size() < 100) {
            line += ' ' + word;
        } else {
            result += line + '\n';
            line = indent + "    " + word;
        }
    }
    return result + line + '\n';
}

std::string heading(const run::Provenance& result, const std::string& details) {
    std::string text = result.system;
    for (const auto& [name, value] : result.parameters) {
        text += ", " + name + " = " + value;
    }
    text += ": dimension " + std::to_string(result.dimension) + ", " + details;
    return paragraph(text) + (result.input.empty() ? "" : paragraph("input: " + result.input)) +
           '\n';
}

std::string warning_lines(const run::Provenance& result) {
    std::string text = result.warnings.empty() ? "" : "\n";
    for (const std::string& warning : result.warnings) {
        text += paragraph("warning: " + warning);
    }
    return text;
}

}  // namespace angspec::detail
