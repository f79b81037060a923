#pragma once

// One list of keys for each result, which serves both to write and to read it. A result takes part
// by an overload of `list(Fields&, Result&)` in this namespace.

#include "angspec/report/result_json.hpp"

#include <nlohmann/json.hpp>

namespace angspec::detail::json_fields {

template <class Value>
concept Optional = std::same_as<Value, std::optional<typename Value::value_type>>;

template <class Value>
concept List = std::same_as<Value, std::vector<typename Value::value_type>>;

/// Moves values into a JSON object, or out of one.
class Fields {
public:
    /// `value` is not changed by writing, and `json` not by reading.
    template <std::destructible Value>
    static Json write(const Value& value) {
        Json json;
        Fields(json, true).whole(const_cast<Value&>(value));
        return json;
    }

    template <std::destructible Value>
    static void read(const Json& json, Value& value) {
        try {
            Fields(const_cast<Json&>(json), false).whole(value);
        } catch (const Json::exception& error) {
            throw InputError(std::string("this is not a result of angspec: ") + error.what());
        }
    }

    /// An empty optional has no key.
    template <std::destructible Value>
    void operator()(const char* key, Value& value) {
        if (!writes_ && (!json_.contains(key) || json_[key].is_null())) {
            return;
        }
        if constexpr (!Optional<Value>) {
            Fields(json_[key], writes_).whole(value);
        } else if (value || !writes_) {
            (*this)(key, value ? *value : value.emplace());
        }
    }

    /// One of the values from 0 to `last`, by the name that to_string gives it.
    template <class Enum>
        requires std::is_enum_v<Enum>
    void operator()(const char* key, Enum& value, Enum last) {
        std::string name = to_string(value);
        (*this)(key, name);
        for (int k = 0; !writes_ && k <= static_cast<int>(last); ++k) {
            value = name == to_string(static_cast<Enum>(k)) ? static_cast<Enum>(k) : value;
        }
    }

    /// A key that follows from others, and is only written.
    void derived(const char* key, const std::function<Json()>& value) {
        if (writes_) {
            json_[key] = value();
        }
    }

    [[nodiscard]] bool writes() const { return writes_; }

private:
    Fields(Json& json, bool writes) : json_(json), writes_(writes) {}

    template <std::destructible Value>
    void whole(Value& value) {
        if constexpr (requires { list(*this, value); }) {
            list(*this, value);
        } else if constexpr (List<Value>) {
            if (writes_) {
                json_ = Json::array_t(value.size());
            } else {
                value.resize(json_.size());
            }
            for (std::size_t k = 0; k < value.size(); ++k) {
                Fields(json_.at(k), writes_).whole(value[k]);
            }
        } else if constexpr (std::same_as<Value, run::Number>) {
            if (writes_) {
                json_ = as_json(value);
            } else {
                value = number_of(json_);
            }
        } else if (writes_) {
            json_ = value;
        } else {
            json_.get_to(value);
        }
    }

    Json& json_;
    bool writes_;
};

void list(Fields& field, run::Provenance& result);
void list(Fields& field, run::SpectrumOfDimension& spectrum);

}  // namespace angspec::detail::json_fields
