// MATLAB's files, through matio.

#include "angspec/cocycle/limits.hpp"
#include "angspec/io/mat_values.hpp"
#include "angspec/scalar/error.hpp"

#include <fmt/format.h>
#include <matio.h>

#include <mutex>

namespace angspec::detail {
namespace mat {

/// matio and HDF5 keep global state, and so must the function that receives their messages.
std::mutex library_mutex;
std::string first_complaint;

void record_complaint(int level, char* message) {
    if (level <= MATIO_LOG_LEVEL_WARNING && first_complaint.empty()) {
        first_complaint = message == nullptr || *message == 0 ? "no cause given" : message;
    }
}

/// matio fills what is missing of a version 5 file with zeros. After a header of 128 bytes, each
/// variable starts with four bytes of type and four of length, in the order of the header's mark.
void require_complete(std::string_view bytes, const std::string& name) {
    const bool little = bytes.substr(126, 2) == "IM";
    std::size_t at = 128;
    while (at + 8 <= bytes.size()) {
        std::size_t length = 0;
        for (std::size_t k = 0; k < 4; ++k) {
            length =
                256 * length + static_cast<unsigned char>(bytes[at + (little ? 7 - k : 4 + k)]);
        }
        at += 8 + length;
    }
    if (at != bytes.size()) {
        throw InputError(
            fmt::format("{}: the file is truncated: it ends inside a variable, after {} bytes",
                        name, bytes.size()));
    }
}

}  // namespace mat

StoredArray read_mat(const FileBytes& file, const std::filesystem::path& path,
                     const std::optional<std::string>& variable, bool square) {
    const std::string name = path.string();
    const std::lock_guard lock(mat::library_mutex);
    mat::first_complaint.clear();
    Mat_LogInitFunc("angspec", mat::record_complaint);
    const auto require = [&](bool sound) {
        if (!sound || !mat::first_complaint.empty()) {
            throw InputError(name + ": the MATLAB file is truncated or damaged" +
                             (sound ? " (" + quote_input(mat::first_complaint) + ")" : ""));
        }
    };
    if (!std::filesystem::is_regular_file(path)) {
        throw InputError(name + ": a MATLAB file cannot be read from a pipe");
    }
    const std::unique_ptr<mat_t, decltype(&Mat_Close)> source(
        Mat_Open(name.c_str(), MAT_ACC_RDONLY), Mat_Close);
    require(source != nullptr);
    if (Mat_GetVersion(source.get()) == MAT_FT_MAT5) {
        require(file.bytes.size() >= 128);
        mat::require_complete(file.bytes, name);
    }
    mat::Contents contents;
    std::vector<std::shared_ptr<matvar_t>> variables;
    while (matvar_t* info = Mat_VarReadNextInfo(source.get())) {
        variables.emplace_back(info, Mat_VarFree);
        // matio misses the class as h5py spells it. HDF5 converts any real type, or complains.
        if (Mat_GetVersion(source.get()) == MAT_FT_MAT73 && info->class_type == MAT_C_EMPTY &&
            info->rank >= 2) {
            info->class_type = MAT_C_DOUBLE;
            info->data_type = MAT_T_DOUBLE;
        }
    }
    require(!variables.empty() || mat::first_complaint.empty());
    // The variable that holds each array.
    std::vector<matvar_t*> holders;
    for (const std::shared_ptr<matvar_t>& info : variables) {
        try {
            contents.add(info.get(), info->name == nullptr ? "" : info->name,
                         variable.value_or(""));
        } catch (const InputError& error) {
            throw InputError(name + ": " + error.what());
        }
        holders.resize(contents.arrays.size(), info.get());
    }
    const std::size_t chosen = choose_array(contents.arrays, variable, square, name);
    StoredArray array = contents.arrays[chosen];
    locate(array, name, "MATLAB file", "variable");
    const double elements = element_count(array.shape);
    require_table_fits(elements, to_size(array.type.bytes), array.place.c_str());
    if (elements == 0) {
        return array;
    }
    // Complaints about other variables, such as objects, are no concern of this one.
    mat::first_complaint.clear();
    require(Mat_VarReadDataAll(source.get(), holders[chosen]) == 0);
    // A copy, since the variable holds handles that must be closed under the lock.
    array.data = mat::numbers_of(contents.parts[chosen], array);
    return array;
}

}  // namespace angspec::detail
