// An .npz file is a ZIP archive with one .npy file for each array.

#include "angspec/cocycle/limits.hpp"
#include "angspec/io/sparse_matrix.hpp"
#include "angspec/scalar/error.hpp"

#include <fmt/format.h>
#include <zip.h>

#include <functional>
#include <map>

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

/// The matrix of scipy.sparse.save_npz. `load` gives a member by its key.
StoredArray sparse_matrix(const std::string& format, bool has_coords,
                          const std::function<StoredArray(const std::string&)>& load,
                          const std::string& name) {
    const StoredArray shape = load("shape");
    const StoredArray data = load("data");
    const auto size = [&](Index k) {
        const long double value = element_count(shape.shape) == 2 ? element_at(shape, k) : 0;
        return value >= 0 && value < 1e9L ? static_cast<Index>(value) : 0;
    };
    const auto count = static_cast<Index>(element_count(data.shape));
    SparseBuilder builder(size(0), size(1), count, name);
    const auto require = [&](bool sound) {
        if (!sound) {
            throw InputError(name + ": the arrays of the sparse matrix do not match");
        }
    };
    if (format == "csr" || format == "csc") {
        builder.add_lines(load("indptr"), load("indices"), data, format == "csr");
    } else if (format == "coo") {
        const StoredArray rows = load(has_coords ? "coords" : "row");
        const StoredArray columns = has_coords ? rows : load("col");
        require(element_count(rows.shape) == static_cast<double>(has_coords ? 2 * count : count) &&
                rows.shape == columns.shape && !rows.fortran_order);
        for (Index k = 0; k < count; ++k) {
            builder.add(element_at(rows, k), element_at(columns, has_coords ? count + k : k),
                        element_at(data, k));
        }
    } else if (format == "dia") {
        const StoredArray offsets = load("offsets");
        require(data.shape.size() == 2 && offsets.shape == std::vector<Index>{data.shape[0]});
        for (Index k = 0; k < count; ++k) {
            const Index diagonal = data.fortran_order ? k % data.shape[0] : k / data.shape[1];
            const Index column = data.fortran_order ? k / data.shape[0] : k % data.shape[1];
            const long double row =
                static_cast<long double>(column) - element_at(offsets, diagonal);
            if (row >= 0 && row < static_cast<long double>(size(0)) && column < size(1)) {
                builder.add(row, static_cast<long double>(column), element_at(data, k));
            }
        }
    } else {
        const StoredArray starts = load("indptr");
        const StoredArray indices = load("indices");
        require(data.shape.size() == 3 && count > 0 && !data.fortran_order &&
                indices.shape == std::vector<Index>{data.shape[0]});
        const Index height = data.shape[1];
        const Index width = data.shape[2];
        const Index lines = size(0) / height;
        require(starts.shape == std::vector<Index>{lines + 1});
        for (Index k = 0, line = 0; k < count; ++k) {
            const Index block = k / (height * width);
            while (line < lines &&
                   element_at(starts, line + 1) <= static_cast<long double>(block)) {
                ++line;
            }
            const Index row = line * height + k / width % height;
            builder.add(static_cast<long double>(row),
                        element_at(indices, block) * static_cast<long double>(width) +
                            static_cast<long double>(k % width),
                        element_at(data, k));
        }
    }
    StoredArray array = std::move(builder).array();
    locate(array, name, "sparse matrix of SciPy", "");
    return array;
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
    std::map<std::string, std::size_t> keys;
    std::string format;
    const auto count = static_cast<zip_uint64_t>(zip_get_num_entries(archive.get(), 0));
    for (zip_uint64_t index = 0; index < count; ++index) {
        const char* member = zip_get_name(archive.get(), index, 0);
        std::string key = member == nullptr ? "" : member;
        if (key.ends_with(".npy")) {
            key.resize(key.size() - 4);
            const FileBytes head = npz::unpack(archive.get(), index, longest_header, place_of(key));
            arrays.push_back(parse_npy_header(head, place_of(key)));
            arrays.back().place = key;
            if (key == "format" && !arrays.back().unfit.empty()) {
                // Three letters, as bytes or as UTF-32.
                format = arrays.back().data.bytes.substr(0, 16);
                std::erase(format, '\0');
            }
            arrays.back().data = {};
            members.push_back(index);
            keys[key] = arrays.size() - 1;
        }
    }
    if (arrays.empty()) {
        throw InputError(name + ": this ZIP archive holds no arrays of NumPy; save a spreadsheet " +
                         "as CSV, and unpack anything else");
    }
    const auto load = [&](const std::string& key) {
        if (!keys.contains(key)) {
            throw InputError(fmt::format("{}: the sparse matrix lacks its array '{}'", name, key));
        }
        const StoredArray& header = arrays[keys[key]];
        const std::string place = place_of(key);
        const double elements = element_count(header.shape);
        const std::size_t width = to_size(header.type.bytes);
        require_table_fits(elements, width, place.c_str());
        const std::size_t limit = static_cast<std::size_t>(elements) * width + longest_header + 1;
        return parse_npy(npz::unpack(archive.get(), members[keys[key]], limit, place), place);
    };
    const bool has_indices = keys.contains("indptr") || keys.contains("row") ||
                             keys.contains("coords") || keys.contains("offsets");
    if (has_indices && keys.contains("shape") && keys.contains("data") &&
        (format == "csr" || format == "csc" || format == "coo" || format == "dia" ||
         format == "bsr")) {
        if (variable) {
            throw InputError(name +
                             ": this is one sparse matrix of SciPy, so leave out ‹variable›");
        }
        return npz::sparse_matrix(format, keys.contains("coords"), load, name);
    }
    const StoredArray& chosen = arrays[choose_array(arrays, variable, square, name)];
    StoredArray array = load(chosen.place);
    array.place = chosen.place;
    array.left_out = chosen.left_out;
    array.notes = chosen.notes;
    locate(array, name, "NumPy archive", "array");
    return array;
}

}  // namespace angspec::detail
