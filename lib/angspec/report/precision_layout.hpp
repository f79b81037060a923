#pragma once

#include "angspec/report/page.hpp"
#include "angspec/run/precision.hpp"

namespace angspec::report {

[[nodiscard]] std::string text(const run::PrecisionResult& study);

[[nodiscard]] Page page(const run::PrecisionResult& study);

}  // namespace angspec::report
