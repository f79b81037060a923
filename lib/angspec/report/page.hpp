#pragma once

#include "angspec/report/figure.hpp"
#include "angspec/report/table.hpp"

#include <variant>

namespace angspec::report {

/// A string is a paragraph of plain text.
using Block = std::variant<std::string, Table, Figure>;

struct Section {
    std::string title;
    std::vector<Block> blocks = {};
};

struct Page {
    std::string title;
    std::vector<Section> sections = {};
};

/// Adds index.html, which needs no network and no script, with NAME.csv and NAME.tex for each table
/// and the files of add_figure for each figure. Returns what is missing, which the page says too.
[[nodiscard]] std::vector<std::string> add_page(OutputFolder& folder, const Page& page);

/// Writes the files of add_page at once. Throws InputError as OutputFolder does.
[[nodiscard]] std::vector<std::string> write_page(const std::filesystem::path& folder,
                                                  const Page& page);

}  // namespace angspec::report
