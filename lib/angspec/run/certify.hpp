#pragma once

#include "angspec/enclosures/certificate.hpp"
#include "angspec/run/request.hpp"
#include "angspec/run/results.hpp"

namespace angspec::run {

struct CertifyRequest {
    SystemRequest system;
    /// As in AnalysisRequest.
    std::vector<Index> dimensions = {};
    /// Its digits are the decimals to which the ends are enclosed; the default is 25.
    Resources resources = {};
};

/// docs/proofs.md describes the members, as the keys of the JSON.
struct CertifyResult : Provenance, Certificate {
    Index digits = 0;

    /// The weakest status of any component.
    [[nodiscard]] Certainty status() const;
};

/// The spectra for infinite time in ball arithmetic, of matrices that are given exactly or of a map
/// at a fixed point, a periodic orbit or a homoclinic one. A decimal is the fraction that it
/// spells. Throws InputError for any other system, and ComputationError, naming the step, if the
/// orbit or the splitting cannot be proven.
///
///     const auto result = run::certify({.system = {"normal-form"}, .dimensions = {1}});
///     std::cout << result.spectra[0].components[0].lower;  // 0.657324306074923214154676993
[[nodiscard]] CertifyResult certify(const CertifyRequest& request);

}  // namespace angspec::run
