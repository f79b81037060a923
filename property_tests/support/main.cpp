#include <gtest/gtest.h>

#include <cstdlib>
#include <random>
#include <string>

// RapidCheck reads its seed from RC_PARAMS. A default run is repeatable; a long run is fresh.
int main(int argc, char** argv) {
    const auto seed = std::getenv("ANGSPEC_LONG_RUN") == nullptr ? 1U : std::random_device{}();
    setenv("RC_PARAMS", ("seed=" + std::to_string(seed)).c_str(), 0);
    testing::InitGoogleTest(&argc, argv);
    return RUN_ALL_TESTS();
}
