#include "angspec/scalar/simd.hpp"

#include "angspec/scalar/error.hpp"

#include <hwy/targets.h>

namespace angspec {
namespace detail {

const std::vector<std::int64_t>& runnable_targets() {
    static const std::vector<std::int64_t> targets = hwy::SupportedAndGeneratedTargets();
    return targets;
}

}  // namespace detail

std::vector<std::string> simd_targets() {
    std::vector<std::string> names;
    for (const std::int64_t target : detail::runnable_targets()) {
        names.emplace_back(hwy::TargetName(target));
    }
    return names;
}

void use_simd_target(const std::string& name) {
    for (const std::int64_t target : detail::runnable_targets()) {
        if (name == hwy::TargetName(target)) {
            hwy::SetSupportedTargetsForTest(target);
            return;
        }
    }
    throw InputError("this processor or build has no SIMD target '" + name + "'");
}

}  // namespace angspec
