// The .npy format, versions 1.0 to 3.0, after the specification in numpy.lib.format.

#include "angspec/io/stored_array.hpp"
#include "angspec/scalar/error.hpp"

#include <fmt/format.h>

#include <bit>
#include <charconv>

namespace angspec::detail {
namespace npy {

/// The header is a Python dictionary with three keys, in any order.
class Header {
public:
    Header(std::string_view text, std::string place) : text_(text), place_(std::move(place)) {}

    /// The text from the value of a key onwards.
    [[nodiscard]] std::string_view value(const std::string& key) const {
        for (const char mark : {'\'', '"'}) {
            const std::size_t at = text_.rfind(mark + key + mark);
            if (at != std::string_view::npos) {
                std::string_view rest = text_.substr(at + key.size() + 2);
                if (take(rest, ':')) {
                    take(rest, ' ');
                    return rest;
                }
            }
        }
        fail(key);
    }

    [[nodiscard]] std::vector<Index> shape() const {
        std::string_view rest = value("shape");
        if (!take(rest, '(')) {
            fail("shape");
        }
        std::vector<Index> sizes;
        while (!take(rest, ')')) {
            Index size = 0;
            const auto [end, error] = std::from_chars(rest.data(), rest.data() + rest.size(), size);
            if (error != std::errc{} || size < 0 || sizes.size() == 64) {
                fail("shape");
            }
            sizes.push_back(size);
            rest.remove_prefix(to_size(end - rest.data()));
            // Python 2 marked long integers.
            take(rest, 'L');
            take(rest, ',');
        }
        return sizes;
    }

    [[noreturn]] void fail(const std::string& key) const {
        throw InputError(fmt::format("{}: the .npy header has no valid '{}'", place_, key));
    }

private:
    /// Skips spaces, and then the character if it is next.
    static bool take(std::string_view& rest, char c) {
        rest.remove_prefix(std::min(rest.find_first_not_of(" \t\n"), rest.size()));
        const bool found = rest.starts_with(c);
        rest.remove_prefix(found ? 1 : 0);
        return found;
    }

    std::string_view text_;
    std::string place_;
};

void read_type(const Header& header, StoredArray& array) {
    std::string_view code = header.value("descr");
    if (code.starts_with('[')) {
        array.unfit = "is a structured array";
        return;
    }
    const std::size_t close = code.empty() ? std::string_view::npos : code.find(code.front(), 1);
    if (close == std::string_view::npos) {
        header.fail("descr");
    }
    code = code.substr(1, close - 1);
    if (code.find_first_of("<>|=") == 0) {
        array.type.swapped = code[0] == (std::endian::native == std::endian::little ? '>' : '<');
        code.remove_prefix(1);
    }
    for (const std::string_view known :
         {"f2", "f4", "f8", "f16", "i1", "i2", "i4", "i8", "u1", "u2", "u4", "u8", "b1"}) {
        if (code == known && (code != "f16" || sizeof(long double) == 16)) {
            array.type.kind = code[0] == 'b' ? 'u' : code[0];
            array.type.bytes = code == "f16" ? 16 : code[1] - '0';
            return;
        }
    }
    array.unfit = code.starts_with('c')   ? "is complex"
                  : code.starts_with('O') ? "holds pickled Python objects"
                                          : "has the type " + quote_input(code);
}

}  // namespace npy

StoredArray parse_npy_header(const FileBytes& file, const std::string& place) {
    const std::string_view bytes = file.bytes;
    const auto byte = [&](std::size_t at) -> std::size_t {
        if (at >= bytes.size()) {
            throw InputError(place + ": the file is truncated inside its .npy header");
        }
        return static_cast<unsigned char>(bytes[at]);
    };
    const std::size_t version = byte(6);
    if (!bytes.starts_with("\x93NUMPY") || version < 1 || version > 3) {
        throw InputError(place + ": this is not a .npy file of version 1, 2 or 3");
    }
    const std::size_t start = version == 1 ? 10 : 12;
    std::size_t length = 0;
    for (std::size_t at = start; at-- > 8;) {
        length = 256 * length + byte(at);
    }
    byte(start + length - 1);
    const npy::Header header(bytes.substr(start, length), place);
    StoredArray array;
    array.place = place;
    array.shape = header.shape();
    const std::string_view order = header.value("fortran_order");
    array.fortran_order = order.starts_with("True");
    if (!array.fortran_order && !order.starts_with("False")) {
        header.fail("fortran_order");
    }
    npy::read_type(header, array);
    array.data = {.bytes = bytes.substr(start + length), .owner = file.owner};
    return array;
}

StoredArray parse_npy(const FileBytes& file, const std::string& place) {
    StoredArray array = parse_npy_header(file, place);
    if (!array.unfit.empty()) {
        throw InputError(
            fmt::format("{}: the array {}; only real arrays can be read", place, array.unfit));
    }
    const double needed = element_count(array.shape) * static_cast<double>(array.type.bytes);
    const auto present = static_cast<double>(array.data.bytes.size());
    if (!(needed <= present)) {
        throw InputError(fmt::format(
            "{}: the file is truncated: an array of {} needs {:.0f} bytes, and {:.0f} are there",
            place, shape_text(array.shape), needed, present));
    }
    if (needed < present) {
        throw InputError(fmt::format(
            "{}: {:.0f} bytes follow the array of {}; if arrays were appended to one file, save "
            "them together with numpy.stack",
            place, present - needed, shape_text(array.shape)));
    }
    return array;
}

}  // namespace angspec::detail
