#pragma once

#include "angspec/io/output_folder.hpp"
#include "angspec/report/result_json.hpp"
#include "angspec/run/verify.hpp"

namespace angspec {

[[nodiscard]] Json as_json(const run::VerifyResult& result);

namespace report {

[[nodiscard]] std::string text(const run::VerifyResult& result);

/// Writes result.json and a page with plots. Throws InputError.
void save(OutputFolder& folder, run::VerifyResult& result);

}  // namespace report
}  // namespace angspec
