#pragma once

// Files for one test, and the messages of refusals.

#include "angspec/scalar/error.hpp"

#include <gtest/gtest.h>

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <functional>
#include <sstream>

namespace angspec::test {

[[nodiscard]] inline std::string content_of(const std::filesystem::path& path) {
    std::ostringstream content;
    content << std::ifstream(path, std::ios::binary).rdbuf();
    return content.str();
}

/// A fresh folder that is removed with this object.
class Scratch {
public:
    Scratch() {
        std::string name = (std::filesystem::temp_directory_path() / "angspec-XXXXXX").string();
        if (mkdtemp(name.data()) == nullptr) {
            throw std::runtime_error("cannot create " + name);
        }
        path_ = name;
    }
    Scratch(const Scratch&) = delete;
    Scratch& operator=(const Scratch&) = delete;
    ~Scratch() {
        std::error_code ignored;
        std::filesystem::remove_all(path_, ignored);
    }

    [[nodiscard]] const std::filesystem::path& path() const { return path_; }

    [[nodiscard]] std::filesystem::path file(const std::string& name,
                                             std::string_view content) const {
        std::filesystem::remove(path_ / name);
        std::ofstream(path_ / name, std::ios::binary) << content;
        return path_ / name;
    }

private:
    std::filesystem::path path_;
};

/// Whether the job throws an Error whose message contains the text.
template <class Error>
[[nodiscard]] testing::AssertionResult throws_with(const std::function<void()>& job,
                                                   std::string_view text) {
    try {
        job();
    } catch (const Error& error) {
        return std::string_view(error.what()).find(text) != std::string_view::npos
                   ? testing::AssertionSuccess()
                   : testing::AssertionFailure() << "the message is: " << error.what();
    }
    return testing::AssertionFailure() << "nothing was thrown; expected: " << text;
}

}  // namespace angspec::test

#define EXPECT_REFUSED(expression, text) \
    EXPECT_TRUE(                         \
        ::angspec::test::throws_with<::angspec::InputError>([&] { (void)(expression); }, text))

#define EXPECT_FAILS(expression, text)                                     \
    EXPECT_TRUE(::angspec::test::throws_with<::angspec::ComputationError>( \
        [&] { (void)(expression); }, text))
