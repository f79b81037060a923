#pragma once

// The result of precision::study for people.

#include "angspec/report/result_json.hpp"
#include "angspec/report/page.hpp"

namespace angspec::precision {

[[nodiscard]] std::string study_text(const Json& study);

[[nodiscard]] report::Page study_page(const Json& study);

}  // namespace angspec::precision
