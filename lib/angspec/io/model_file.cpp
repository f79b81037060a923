#include "angspec/io/model_file.hpp"

#include "angspec/io/file_bytes.hpp"
#include "angspec/orbits/spelling.hpp"

#include <fmt/format.h>
#include <toml++/toml.h>

namespace angspec {
namespace detail::model_input {

class Reader {
public:
    Reader(std::string_view text, const std::string& source) : text_(text) {
        model_.source = source;
        line_starts_.push_back(0);
        for (std::size_t at = 0; at < text.size(); ++at) {
            if (text[at] == '\n') {
                line_starts_.push_back(at + 1);
            }
        }
        refuse_deep_keys();
        try {
            table_ = toml::parse(text);
        } catch (const toml::parse_error& error) {
            const std::string_view cause = error.description();
            const char* hint = cause.find("utf-8") == std::string_view::npos
                                   ? " (in TOML, names and formulas need straight quotes, and so "
                                     "do keys such as \"σ\" and \"f(u)\")"
                                   : "; save the file as UTF-8";
            throw InputError(fmt::format("{}, line {}, column {}: {}{}", source,
                                         error.source().begin.line, error.source().begin.column,
                                         cause, hint));
        }
    }

    Model read() {
        read_kind();
        read_orbit();
        refuse_unknown_keys();
        read_names("parameters", model_.parameters);
        read_names("definitions", model_.definitions);
        for (const std::string& name : model_options(model_)) {
            if (const toml::node* node = table_.get(name)) {
                model_.options[name] = formula(*node, name);
            }
        }
        model_.has_lines = table_["bundles"].value_or(std::string()) == "lines";
        if (const toml::node* node = table_.get("bundles"); node != nullptr && !model_.has_lines) {
            if (node->is_string()) {
                fail(*node, "'bundles' is a list of whole numbers, or \"lines\"");
            }
            for (const toml::node& entry : array(*node, "bundles")) {
                if (!entry.is_integer()) {
                    fail(entry, "'bundles' lists whole numbers");
                }
                model_.bundles.push_back(entry.as_integer()->get());
            }
        }
        if (model_.kind == Model::Kind::matrix) {
            read_matrix();
        } else {
            read_equations();
        }
        return model_;
    }

private:
    [[nodiscard]] std::string place(const toml::node& node) const {
        return fmt::format("{}, line {}", model_.source, node.source().begin.line);
    }

    [[noreturn]] void fail(const toml::node& node, const std::string& cause) const {
        throw InputError(place(node) + ": " + cause);
    }

    /// toml++ limits the nesting of values but not of dotted keys, and recurses over those too.
    void refuse_deep_keys() const {
        for (std::size_t line = 0; line < line_starts_.size(); ++line) {
            int dots = 0;
            for (std::size_t at = line_starts_[line]; at < text_.size() && text_[at] != '\n';
                 ++at) {
                dots = text_[at] == ',' ? 0 : dots + (text_[at] == '.' ? 1 : 0);
                if (dots > 2000) {
                    throw InputError(fmt::format("{}, line {}: too many dots in one key or value",
                                                 model_.source, line + 1));
                }
            }
        }
    }

    const toml::node& required(const std::string& key, const std::string& example) const {
        const toml::node* node = table_.get(key);
        if (node == nullptr) {
            // TOML puts every key after [parameters] into that table.
            const bool misplaced = table_["parameters"][key] || table_["definitions"][key];
            throw InputError(fmt::format("{}: '{}' is missing; {}", model_.source, key,
                                         misplaced ? "move it above the first [section]"
                                                   : fmt::format("write {} = {}", key, example)));
        }
        return *node;
    }

    const toml::array& array(const toml::node& node, const std::string& what,
                             Index size = -1) const {
        const toml::array* list = node.as_array();
        if (list == nullptr || list->empty()) {
            fail(node, fmt::format("{} must be a list in [ ] that is not empty", what));
        }
        if (size >= 0 && std::ssize(*list) != size) {
            fail(node, fmt::format("{} has {} entries, and needs {}", what, list->size(), size));
        }
        return *list;
    }

    /// toml++ gives a double, so the digits are taken from the text. Columns count code points.
    std::string literal(const toml::node& node) {
        const toml::source_position start = node.source().begin;
        if (start.line != cursor_.line || start.column < cursor_.column) {
            cursor_ = {.line = start.line, .column = 1};
            offset_ = line_starts_.at(start.line - 1);
        }
        for (; cursor_.column < start.column; ++cursor_.column) {
            do {
                ++offset_;
            } while (offset_ < text_.size() && (text_[offset_] & 0xC0) == 0x80);
        }
        const std::string_view rest = text_.substr(std::min(offset_, text_.size()));
        std::string digits(rest.substr(0, rest.find_first_not_of("+-0123456789._eE")));
        std::erase(digits, '_');
        return digits;
    }

    FormulaText formula(const toml::node& node, const std::string& what) {
        FormulaText result{.text = {}, .place = place(node) + ", " + what};
        if (node.is_string()) {
            result.text = node.as_string()->get();
        } else if (node.is_integer()) {
            result.text = std::to_string(node.as_integer()->get());
        } else if (node.is_floating_point() && std::isfinite(node.as_floating_point()->get())) {
            result.text = literal(node);
        } else {
            fail(node, what + " must be a finite number, or a formula in quotes");
        }
        return result;
    }

    void append(std::vector<FormulaText>& to, const toml::node& node, const std::string& what,
                bool any_length = false) {
        Index position = 0;
        for (const toml::node& entry : array(node, what, any_length ? -1 : model_.dimension)) {
            to.push_back(formula(entry, fmt::format("entry {} of {}", ++position, what)));
        }
    }

    void read_kind() {
        std::vector<std::string> given;
        for (const auto& [key, kind] :
             {std::pair("map", Model::Kind::map), std::pair("flow", Model::Kind::flow),
              std::pair("matrix", Model::Kind::matrix)}) {
            if (table_.contains(key)) {
                given.emplace_back(key);
                model_.kind = kind;
            }
        }
        if (given.empty()) {
            refuse_unknown_keys();
        }
        if (given.size() != 1) {
            throw InputError(fmt::format(
                "{}: a model needs exactly one of 'map', 'flow' and 'matrix', above the first "
                "[section]; it has {}",
                model_.source, name_list(given)));
        }
        kind_ = given.front();
    }

    void read_orbit() {
        const toml::node* node = table_.get("orbit");
        if (node == nullptr) {
            return;
        }
        const std::vector<std::string> names = {"forward", "fixed", "periodic", "homoclinic"};
        const std::string name = node->value_or(std::string());
        const auto found = std::find(names.begin(), names.end(), name);
        if (found == names.end()) {
            fail(*node, "'orbit' is one of " + name_list(names) + suggestion(name, names));
        }
        model_.orbit = static_cast<Model::Orbit>(found - names.begin());
        if (model_.orbit == Model::Orbit::homoclinic && model_.kind == Model::Kind::flow) {
            fail(*node, "homoclinic orbits are found for maps only");
        }
    }

    void refuse_unknown_keys() const {
        const std::vector<std::string> all = {
            "variables", "map",   "flow",  "matrix",    "start", "parameters", "definitions",
            "orbit",     "guess", "h",     "step",      "steps", "buffer",     "bundles",
            "period",    "peak",  "begin", "transient", "format"};
        std::vector<std::string> usable = model_options(model_);
        usable.insert(usable.end(), {kind_, "parameters", "definitions", "bundles", "format"});
        if (model_.kind != Model::Kind::matrix) {
            usable.insert(usable.end(), {"variables", "start", "orbit"});
        }
        if (model_.orbit == Model::Orbit::periodic || model_.orbit == Model::Orbit::homoclinic) {
            usable.emplace_back("guess");
        }
        for (const auto& [key, node] : table_) {
            if (std::count(all.begin(), all.end(), key.str()) == 0) {
                const std::string hint = suggestion(key.str(), all);
                fail(node, "unknown key " + quote_input(key.str()) +
                               (hint.empty() ? "; parameters belong under [parameters]" : hint));
            }
            if (!kind_.empty() && std::count(usable.begin(), usable.end(), key.str()) == 0) {
                fail(node,
                     fmt::format("'{}' has no meaning for this '{}' and 'orbit', which take {}",
                                 key.str(), kind_, name_list(usable)));
            }
            if (key == "format" && node.value_or(0) != 1) {
                fail(node, "this version reads models of format 1");
            }
        }
    }

    void read_names(const std::string& section, std::map<std::string, FormulaText>& to) {
        const toml::node* node = table_.get(section);
        if (node == nullptr) {
            return;
        }
        if (!node->is_table()) {
            fail(*node, fmt::format("write [{}], and then one name = value in each line", section));
        }
        for (const auto& [key, value] : *node->as_table()) {
            if (value.is_array()) {
                fail(value,
                     fmt::format("the list {} stands under [{}]; move it above the first [section]",
                                 quote_input(key.str()), section));
            }
            to[std::string(key.str())] = formula(value, quote_input(key.str()));
        }
    }

    void set_dimension(const toml::node& node, const std::string& what) {
        model_.dimension = std::ssize(array(node, what));
        const Index most =
            model_.kind == Model::Kind::matrix ? max_dense_model_dimension : max_model_dimension;
        if (model_.dimension > most) {
            fail(node,
                 fmt::format("the dimension is {}; a model may have {}", model_.dimension, most));
        }
    }

    void read_matrix() {
        const toml::node& node = *table_.get("matrix");
        set_dimension(node, "'matrix'");
        std::vector<FormulaText> entries;
        Index row = 0;
        for (const toml::node& entry : *node.as_array()) {
            append(entries, entry, fmt::format("row {} of 'matrix'", ++row));
        }
        for (Index k = 0; k < row * row; ++k) {
            model_.equations.push_back(entries[to_size(k % row * row + k / row)]);
        }
    }

    void read_equations() {
        const toml::node& variables = required("variables", R"(["x", "y"])");
        set_dimension(variables, "'variables'");
        append(model_.variables, variables, "'variables'");
        append(model_.equations, *table_.get(kind_), "'" + kind_ + "'");
        const bool is_periodic = model_.orbit == Model::Orbit::periodic;
        if (model_.orbit == Model::Orbit::homoclinic || table_.contains("guess")) {
            Index point = 0;
            for (const toml::node& entry : array(required("guess", "[[x, y], ...]"), "'guess'")) {
                append(model_.guess, entry, fmt::format("point {} of 'guess'", ++point));
            }
        }
        if (!is_periodic || model_.guess.empty() || table_.contains("start")) {
            // The number of indexed variables is known only with the settings.
            const bool is_indexed = std::any_of(
                model_.variables.begin(), model_.variables.end(),
                [](const FormulaText& name) { return name.text.find('[') != std::string::npos; });
            append(model_.start, required("start", "[0.1, 0.1]"), "'start'", is_indexed);
        }
        if (model_.kind == Model::Kind::flow) {
            required("h", "0.05, the time between two matrices");
        }
        if (is_periodic && (model_.guess.empty() || model_.kind == Model::Kind::flow)) {
            required("period", "2");
        }
    }

    std::string_view text_;
    std::vector<std::size_t> line_starts_;
    /// The last number's place, so that a long line is walked only once.
    toml::source_position cursor_ = {};
    std::size_t offset_ = 0;
    toml::table table_;
    std::string kind_;
    Model model_;
};

}  // namespace detail::model_input

Model parse_model(std::string_view text, const std::string& source) {
    if (text.size() > max_model_bytes) {
        throw InputError(fmt::format("{}: a model may have {} bytes", source, max_model_bytes));
    }
    text.remove_prefix(text.starts_with("\xEF\xBB\xBF") ? 3 : 0);
    return detail::model_input::Reader(text, source).read();
}

Model read_model(const std::filesystem::path& path) {
    const detail::FileBytes text = detail::decoded_text(detail::read_bytes(path), path.string());
    return parse_model(text.bytes, path.string());
}

}  // namespace angspec
