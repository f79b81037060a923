#include "angspec/angular/trace_space.hpp"

#include <fmt/format.h>

#include <numeric>

namespace angspec {

std::vector<TraceType> trace_types(const std::vector<Index>& bundles, Index s) {
    const Index total = std::accumulate(bundles.begin(), bundles.end(), Index{0});
    if (s < 1 || s > total) {
        throw InputError(fmt::format("s is {}; it must lie between 1 and {}", s, total));
    }
    // ways[j] counts the types of dimension j from the bundles so far.
    std::vector<double> ways(to_size(s + 1), 0.0);
    ways[0] = 1;
    for (const Index size : bundles) {
        for (Index j = s; j > 0; --j) {
            for (Index taken = 1; taken <= std::min(size, j); ++taken) {
                ways[to_size(j)] = std::min(1e300, ways[to_size(j)] + ways[to_size(j - taken)]);
            }
        }
    }
    if (ways.back() > max_trace_types) {
        throw InputError(fmt::format(
            "s = {} has {:.3g} trace types, and the limit is {}; lower ‹dim›, or use ‹leading›", s,
            ways.back(), max_trace_types));
    }
    detail::require_table_fits(ways.back() * static_cast<double>(bundles.size()), sizeof(Index),
                               "the trace types");

    std::vector<TraceType> types;
    TraceType type(bundles.size(), 0);
    // Fills greedily from `from` on; then the last entry that can pass one on to its right does.
    for (Index from = 0, left = s; from >= 0;) {
        for (std::size_t k = to_size(from); k < type.size(); ++k) {
            type[k] = std::min(left, bundles[k]);
            left -= type[k];
        }
        types.push_back(type);
        Index room = 0;
        for (from = std::ssize(type) - 1; from >= 0; --from) {
            if (type[to_size(from)] > 0 && room > left) {
                --type[to_size(from++)];
                ++left;
                break;
            }
            left += type[to_size(from)];
            room += bundles[to_size(from)];
        }
    }
    return types;
}

}  // namespace angspec
