// An .npz file is a ZIP archive with one .npy file for each array.

#include "angspec/cocycle/limits.hpp"
#include "angspec/io/stored_array.hpp"
#include "angspec/scalar/error.hpp"

#include <fmt/core.h>
#include <zip.h>

#include <set>

namespace angspec::detail {
namespace npz {

using Archive = std::unique_ptr<zip_t, decltype(&zip_discard)>;

Archive open_archive(std::string_view bytes, const std::string& name) {
    zip_error_t error;
    zip_error_init(&error);
    zip_source_t* source = zip_source_buffer_create(bytes.data(), bytes.size(), 0, &error);
    zip_t* archive = source == nullptr ? nullptr : zip_open_from_source(source, ZIP_RDONLY, &error);
    const std::string cause = zip_error_strerror(&error);
    zip_error_fini(&error);
    if (archive == nullptr) {
        zip_source_free(source);
        throw InputError(fmt::format("{}: the archive is truncated or damaged ({})", name, cause));
    }
    return {archive, zip_discard};
}

/// At most so many bytes of a member. Its checksum is verified if it ends before that.
FileBytes unpack(zip_t* archive, zip_uint64_t index, std::size_t limit, const std::string& place) {
    const std::unique_ptr<zip_file_t, decltype(&zip_fclose)> member(
        zip_fopen_index(archive, index, 0), zip_fclose);
    if (!member) {
        throw InputError(fmt::format("{}: {}", place, zip_strerror(archive)));
    }
    // The content grows with what is really there, whatever size the archive claims.
    std::string content;
    while (content.size() < limit) {
        const std::size_t start = content.size();
        const std::size_t piece = std::min(limit - start, std::size_t{1} << 22U);
        content.resize(start + piece);
        const zip_int64_t count = zip_fread(member.get(), &content[start], piece);
        if (count < 0) {
            throw InputError(fmt::format("{}: the archive is damaged ({})", place,
                                         zip_file_strerror(member.get())));
        }
        content.resize(start + to_size(count));
        if (count == 0) {
            break;
        }
    }
    return owned_bytes(std::move(content));
}

}  // namespace npz

StoredArray parse_npz(const FileBytes& file, const std::string& name,
                      const std::optional<std::string>& variable, bool square) {
    constexpr std::size_t longest_header = 65536 + 12;
    const npz::Archive archive = npz::open_archive(file.bytes, name);
    const auto place_of = [&](const std::string& key) {
        return fmt::format("{}, array {}", name, quote_input(key));
    };
    std::vector<StoredArray> arrays;
    std::vector<zip_uint64_t> members;
    std::set<std::string> keys;
    const auto count = static_cast<zip_uint64_t>(zip_get_num_entries(archive.get(), 0));
    for (zip_uint64_t index = 0; index < count; ++index) {
        const char* member = zip_get_name(archive.get(), index, 0);
        std::string key = member == nullptr ? "" : member;
        if (key.ends_with(".npy")) {
            key.resize(key.size() - 4);
            const FileBytes head = npz::unpack(archive.get(), index, longest_header, place_of(key));
            arrays.push_back(parse_npy_header(head, place_of(key)));
            arrays.back().place = key;
            arrays.back().data = {};
            members.push_back(index);
            keys.insert(key);
        }
    }
    if (arrays.empty()) {
        throw InputError(name + ": this ZIP archive holds no arrays of NumPy; save a spreadsheet " +
                         "as CSV, and unpack anything else");
    }
    if (keys.contains("format") && keys.contains("shape") && keys.contains("data")) {
        throw InputError(name + ": this is a sparse matrix of SciPy; save its .toarray() instead");
    }
    const std::size_t chosen = choose_array(arrays, variable, square, name);
    const std::string place = place_of(arrays[chosen].place);
    const double elements = element_count(arrays[chosen].shape);
    const std::size_t width = to_size(arrays[chosen].type.bytes);
    require_table_fits(elements, width, place.c_str());
    const std::size_t limit = static_cast<std::size_t>(elements) * width + longest_header + 1;
    return parse_npy(npz::unpack(archive.get(), members[chosen], limit, place), place);
}

}  // namespace angspec::detail
