#pragma once

// Arrays as the files hold them.

#include "angspec/io/file_bytes.hpp"
#include "angspec/scalar/real.hpp"

#include <optional>
#include <vector>

namespace angspec::detail {

/// Of brackets, cells and structs.
inline constexpr int max_nesting = 64;

struct ElementType {
    /// NumPy's letter: 'f' for floating point, 'i' for signed and 'u' for unsigned integers.
    char kind = 'f';
    Index bytes = 8;
    /// Its byte order is not this machine's.
    bool swapped = false;
};

struct StoredArray {
    /// The file and, in an archive, the variable.
    std::string place;
    std::vector<Index> shape;
    /// The first index runs fastest.
    bool fortran_order = false;
    /// The format's convention for a sequence of matrices is d x d x N, and not N x d x d.
    bool time_last = false;
    ElementType type;
    FileBytes data;
    /// Why it holds no real numbers, such as "is complex"; empty if it does.
    std::string unfit;
    /// From text, the numbers in their plain spelling in place of `data`, and the columns' names.
    std::shared_ptr<const std::vector<std::string>> spelled;
    std::vector<std::string> names;
    /// It was a list of matrices, so `time_last` is no mere convention.
    bool is_list = false;
    /// It was stored as one matrix, and not as a table.
    bool is_matrix = false;
    /// It was sparse, or inside a cell or a struct.
    bool is_part = false;
    /// For the user: its format and name, the file's other arrays, and warnings.
    std::string source = "NumPy file";
    std::vector<std::string> left_out;
    std::vector<std::string> notes;
};

/// The number of elements, in a type that cannot overflow.
[[nodiscard]] double element_count(const std::vector<Index>& shape);

/// Such as "5 x 3 x 3".
[[nodiscard]] std::string shape_text(const std::vector<Index>& shape);

/// One element, exactly. long double holds every 64-bit integer on the machines that we build for.
[[nodiscard]] long double element_at(const StoredArray& array, Index position);

/// One element to about double precision, whether it is spelled or not.
[[nodiscard]] double rough_element(const StoredArray& array, Index position);

/// The array that `variable` names or, without it, the only one that fits. Throws InputError.
/// Each array has its name for a `place`, and needs no data. The one chosen learns of the others.
[[nodiscard]] std::size_t choose_array(std::vector<StoredArray>& arrays,
                                       const std::optional<std::string>& variable, bool square,
                                       const std::string& file);

/// Turns the name in `place` into the whole place and the source. `word` is the format's for it.
void locate(StoredArray& array, const std::string& file, const std::string& format,
            const char* word);

/// Reads the header; `data` is all that follows it, and may be too short. Throws InputError.
[[nodiscard]] StoredArray parse_npy_header(const FileBytes& file, const std::string& place);

/// These throw InputError unless the array is real and complete. With `square`, only matrices of a
/// system count as fitting when the variable is chosen.
[[nodiscard]] StoredArray parse_npy(const FileBytes& file, const std::string& place);
[[nodiscard]] StoredArray parse_npz(const FileBytes& file, const std::string& name,
                                    const std::optional<std::string>& variable, bool square);
[[nodiscard]] StoredArray read_mat(const FileBytes& file, const std::filesystem::path& path,
                                   const std::optional<std::string>& variable, bool square);

}  // namespace angspec::detail
