#pragma once

// The released form of report/precision_layout.hpp, for the result of precision::study.

#include "angspec/report/page.hpp"
#include "angspec/report/result_json.hpp"

namespace angspec::precision {

[[nodiscard]] std::string study_text(const Json& study);

[[nodiscard]] report::Page study_page(const Json& study);

}  // namespace angspec::precision
