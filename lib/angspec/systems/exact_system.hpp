#pragma once

#include "angspec/enclosures/certificate.hpp"
#include "angspec/systems/catalogue.hpp"

namespace angspec::systems::detail {

/// The system of a request that load_system has accepted, without rounding. `period` is that of its
/// cocycle. Throws InputError if it is neither periodic nor a map's homoclinic orbit.
[[nodiscard]] angspec::detail::ExactSystem exact_system(const SystemRequest& request,
                                                        std::optional<Time> period);

}  // namespace angspec::systems::detail
