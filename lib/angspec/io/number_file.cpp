#include "angspec/io/number_file.hpp"

#include "angspec/io/text_tree.hpp"
#include "angspec/scalar/error.hpp"

namespace angspec::detail {

std::variant<StoredArray, FileBytes> open_numbers(const FileBytes& file,
                                                  const std::filesystem::path& path,
                                                  const ReadOptions& options, bool square) {
    const std::string name = path.string();
    const std::string_view bytes = file.bytes;
    const bool is_binary = bytes.substr(0, 128).find('\0') != std::string_view::npos;
    if (bytes.empty()) {
        throw InputError(name + ": the file is empty");
    }
    if (bytes.starts_with("PK") && is_binary) {
        return parse_npz(file, name, options.variable, square);
    }
    if (bytes.starts_with("\x89HDF") || bytes.starts_with("Octave-1-")) {
        throw InputError(name + ": plain HDF5 and Octave's binary format cannot be read; write " +
                         "the file with save -v7 or numpy.save");
    }
    if (bytes.starts_with("\x1F\x8B")) {
        throw InputError(name + ": the file is compressed with gzip; unpack it first");
    }
    // Version 4 has no signature.
    if (path.extension() == ".mat" ? is_binary || bytes.starts_with("MATLAB")
                                   : is_binary && bytes.starts_with("MATLAB")) {
        return read_mat(file, path, options.variable, square);
    }
    const bool is_npy = bytes.starts_with("\x93N");
    const FileBytes text = is_npy ? FileBytes{} : decoded_text(file, name);
    for (const auto parse :
         {parse_matrix_market, parse_octave_text, parse_display, parse_literals}) {
        if (std::optional<ParsedText> parsed = parse(text.bytes, name)) {
            return array_in(std::move(*parsed), name, options.variable, square);
        }
    }
    if (options.variable) {
        throw InputError(name + ": ‹variable› needs a file whose arrays have names");
    }
    if (is_npy) {
        return parse_npy(file, name);
    }
    return text;
}

}  // namespace angspec::detail
