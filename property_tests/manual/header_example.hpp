#pragma once

#include "angspec/report/result_text.hpp"
#include "angspec/scalar/linear_algebra.hpp"
#include "property_tests/support/scratch.hpp"

#include <gmock/gmock.h>

#include <iostream>

namespace angspec::test {

/// Runs an example in a folder of its own, and keeps what it prints.
class HeaderExample : public testing::Test {
protected:
    void SetUp() override {
        std::filesystem::current_path(folder_.path());
        testing::internal::CaptureStdout();
    }
    void TearDown() override { std::filesystem::current_path(before_); }

    static void expect(const std::string& text) {
        std::cout.flush();
        EXPECT_THAT(testing::internal::GetCapturedStdout(), testing::HasSubstr(text));
    }

private:
    std::filesystem::path before_ = std::filesystem::current_path();
    Scratch folder_;
};

}  // namespace angspec::test
