#include "property_tests/fuzz/parsers.hpp"
#include "property_tests/support/draw.hpp"
#include "property_tests/support/scratch.hpp"

#include <set>

namespace angspec::test::mutation_test {

/// The fuzzer's seeds, in the order of their names.
std::vector<std::string> seeds() {
    std::set<std::filesystem::path> paths;
    for (const char* folder :
         {"property_tests/fuzz/seeds", "property_tests/io/samples", "examples"}) {
        for (const auto& entry :
             std::filesystem::directory_iterator(std::filesystem::path(ANGSPEC_SOURCE) / folder)) {
            if (entry.is_regular_file()) {
                paths.insert(entry.path());
            }
        }
    }
    std::vector<std::string> contents;
    std::transform(paths.begin(), paths.end(), std::back_inserter(contents), content_of);
    return contents;
}

PROPERTY(Parsers, AcceptDamagedInputAsOneSortAtMostOrRefuseIt, 2000) {
    static const std::vector<std::string> all = seeds();
    std::string bytes = all[to_size(draw::integer(0, std::ssize(all) - 1))];
    for (Index edits = draw::integer(0, 4); edits > 0 && !bytes.empty(); --edits) {
        const auto place = [&] { return to_size(draw::integer(0, std::ssize(bytes) - 1)); };
        const std::string piece = bytes.substr(place(), to_size(draw::integer(0, 3)));
        const std::size_t start = place();
        bytes.replace(start, to_size(draw::integer(0, 3)), piece);
    }
    const bool is_model = try_model(bytes);
    RC_ASSERT(!(try_matrices(bytes) && is_model));
}

}  // namespace angspec::test::mutation_test
