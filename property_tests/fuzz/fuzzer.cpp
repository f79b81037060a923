#include "property_tests/fuzz/parsers.hpp"

#include <cstdint>
#include <string>

// Each input is tried as a file of matrices, as a model, and as a formula inside a model.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    const std::string_view bytes(reinterpret_cast<const char*>(data), size);
    angspec::test::try_matrices(bytes);
    angspec::test::try_model(bytes);
    angspec::test::try_model("variables = ['x', 'y']\nstart = [1, 2]\nmap = ['x', '''" +
                             std::string(bytes) + "''']");
    return 0;
}
