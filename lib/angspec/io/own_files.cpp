#include "angspec/io/own_files.hpp"

#include "angspec/io/file_bytes.hpp"
#include "angspec/io/output_file.hpp"
#include "angspec/scalar/error.hpp"

#include <algorithm>

namespace angspec::detail {
namespace own_files {

constexpr const char* list_name = ".angspec-files";
constexpr std::string_view list_title = "files that angspec wrote and may replace, format 1\n";

/// Without an owner, unless it is a regular file that can be read.
FileBytes content(const std::filesystem::path& path) {
    std::error_code ignored;
    try {
        return std::filesystem::is_regular_file(path, ignored) ? read_bytes(path) : FileBytes{};
    } catch (const InputError&) {
        return {};
    }
}

bool has(std::string_view text, std::string_view part) {
    return text.find(part) != std::string_view::npos;
}

/// Whether the text has the frame that angspec gives to a file of this name.
bool has_own_frame(std::string_view name, std::string_view text) {
    if (name == "result.json") {
        return text.starts_with("{\n  \"format\": 1,\n") && text.ends_with("\n}\n") &&
               (has(text, "\n  \"angles\": ") ||
                (has(text, "\n  \"version\": ") && has(text, "\n  \"system\": ")));
    }
    if (name == "results.json") {
        return text.starts_with("[\n  {\n    \"table\": ") && has(text, "\n    \"verdict\": ") &&
               text.ends_with("\n    \"format\": 1\n  }\n]\n");
    }
    if (name == "index.html") {
        return text.starts_with("<!DOCTYPE html>\n") && text.ends_with("</body>\n</html>\n") &&
               has(text, "\n.marked, .missing { background: #fff3d6; }\n");
    }
    if (name == "bundles.npy") {
        // NumPy leaves a comma before the brace.
        return text.starts_with("\x93NUMPY\x01") && has(text.substr(0, 128), "{'descr': ") &&
               has(text.substr(0, 128), ")} ");
    }
    if (name.ends_with(".gp")) {
        return text.starts_with("set encoding utf8\nset terminal svg size ") &&
               has(text, " noenhanced font 'sans-serif,13' background '#ffffff'\n") &&
               text.ends_with("\nunset multiplot\n");
    }
    if (name.ends_with(".tex")) {
        return text.starts_with("\\begin{table}\n\\centering\\scriptsize\n\\begin{tabular}{") &&
               has(text, "\\hline\n\\end{tabular}\n\\caption{") &&
               text.ends_with("}\n\\end{table}\n");
    }
    return (name == "bundles.csv" && text.starts_with("time,bundle,x1")) ||
           (name == "subspace.csv" && text.starts_with("n,alpha,trace_alpha\n")) ||
           (name.ends_with(".data.csv") && text.starts_with("panel,series,title,piece,x,y,z\n"));
}

}  // namespace own_files

OwnFiles::OwnFiles(std::filesystem::path folder) : folder_(std::move(folder)) {
    const std::filesystem::path path = folder_ / own_files::list_name;
    if (!is_present(path)) {
        return;
    }
    const FileBytes list = own_files::content(path);
    if (!list.bytes.starts_with(own_files::list_title)) {
        throw InputError(path.string() + " is not angspec's list of its files in format 1; move " +
                         "it away, or choose another folder");
    }
    std::string_view rest = list.bytes.substr(own_files::list_title.size());
    for (std::size_t end = 0; (end = rest.find('\n')) != std::string_view::npos;
         rest.remove_prefix(end + 1)) {
        if (const std::size_t space = rest.substr(0, end).find(' '); space < end) {
            listed_[std::string(rest.substr(space + 1, end - space - 1))].emplace(
                rest.substr(0, space));
        }
    }
}

std::string OwnFiles::checksum_of(const std::string& name) const {
    const FileBytes file = own_files::content(folder_ / name);
    return file.owner ? checksum(file.bytes) : "";
}

bool OwnFiles::is_free(const std::string& name) const {
    if (!is_present(folder_ / name)) {
        return true;
    }
    const auto entry = listed_.find(name);
    return entry == listed_.end() ? is_unlisted_output(name)
                                  : entry->second.contains(checksum_of(name));
}

bool OwnFiles::is_unlisted_output(const std::string& name) const {
    const FileBytes file = own_files::content(folder_ / name);
    if (own_files::has_own_frame(name, file.bytes)) {
        return true;
    }
    // These have no frame of their own, and are known by a file that was written with them.
    const std::string partner = name == "results.json"
                                    ? "index.html"
                                    : std::filesystem::path(name).stem().string() +
                                          (name.ends_with(".svg") ? ".gp" : ".tex");
    const FileBytes other = own_files::content(folder_ / partner);
    if (listed_.contains(partner) || !own_files::has_own_frame(partner, other.bytes)) {
        return false;
    }
    if (name.ends_with(".csv")) {
        constexpr std::ptrdiff_t lines_of_frame = 9;
        return std::ranges::count(file.bytes, '\n') + lines_of_frame ==
               std::ranges::count(other.bytes, '\n');
    }
    return name.ends_with(".svg") ? own_files::has(file.bytes, "<desc>Produced by GNUPLOT ")
                                  : file.bytes == "[]\n";
}

void OwnFiles::announce(const std::map<std::string, std::string>& checksums) {
    for (const auto& [name, sum] : checksums) {
        listed_[name] = {sum, checksum_of(name)};
        listed_[name].erase("");
    }
    store();
}

void OwnFiles::settle(const std::map<std::string, std::string>& checksums) {
    for (const auto& [name, sum] : checksums) {
        listed_[name] = {sum};
        listed_[name].erase("");
    }
    store();
}

void OwnFiles::store() const {
    std::string text(own_files::list_title);
    for (const auto& [name, sums] : listed_) {
        for (const std::string& sum : sums) {
            text += sum + ' ' + name + '\n';
        }
    }
    write_file(folder_ / own_files::list_name, text);
}

}  // namespace angspec::detail
