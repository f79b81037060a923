#pragma once

#include "angspec/io/output_folder.hpp"
#include "angspec/report/result_json.hpp"
#include "angspec/run/certify.hpp"

namespace angspec {

[[nodiscard]] Json as_json(const run::CertifyResult& result);

namespace report {

[[nodiscard]] std::string text(const run::CertifyResult& result);

/// Writes result.json. Throws InputError.
void save(OutputFolder& folder, const run::CertifyResult& result);

}  // namespace report
}  // namespace angspec
