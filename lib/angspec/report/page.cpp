#include "angspec/report/page.hpp"

#include "angspec/report/escape.hpp"

#include <fmt/format.h>

namespace angspec::report {
namespace {

using detail::html_text;

constexpr const char* style_sheet = R"(
body { font: 16px/1.5 system-ui, sans-serif; color: #1c1c1c; background: #fff;
       max-width: 72rem; margin: 2rem auto; padding: 0 1rem; overflow-wrap: break-word; }
h2 { margin-top: 2.5rem; border-bottom: 1px solid #ccc; }
p, figcaption { max-width: 52rem; }
nav { columns: 18rem; }
nav a { display: block; }
a { color: #005a8c; }
.scroll { overflow-x: auto; }
table { border-collapse: collapse; font-size: 14px; font-variant-numeric: tabular-nums; }
caption { text-align: left; padding: .6rem 0; font-weight: 600; }
th, td { text-align: left; vertical-align: top; padding: .2rem .7rem; white-space: nowrap;
         border-bottom: 1px solid #e2e2e2; }
th { border-bottom: 2px solid #888; }
.prose { white-space: normal; min-width: 16rem; }
.marked, .missing { background: #fff3d6; }
figure { margin: 1.5rem 0; }
img { max-width: 100%; }
figcaption, .files { font-size: 14px; color: #444; }
)";

std::string table_block(OutputFolder& folder, const Table& table) {
    folder.add(table.name + ".csv", to_csv(table));
    folder.add(table.name + ".tex", to_latex(table));
    return fmt::format(
        "<div class=\"scroll\">{0}</div>\n"
        "<p class=\"files\"><a href=\"{1}.csv\">CSV</a> <a href=\"{1}.tex\">LaTeX</a></p>\n",
        to_html(table), html_text(table.name));
}

std::string figure_block(OutputFolder& folder, const Figure& figure,
                         std::vector<std::string>& missing) {
    const std::string name = html_text(figure.name);
    const std::string caption = html_text(figure.caption);
    std::string picture = fmt::format(R"(<img src="{}.svg" alt="{}">)", name, caption);
    if (const auto failure = add_figure(folder, figure)) {
        missing.push_back(*failure);
        picture = "<p class=\"missing\">" + html_text(*failure) + "</p>";
    }
    return fmt::format(
        "<figure>{0}\n<figcaption>{1} <a href=\"{2}.data.csv\">Data</a> "
        "<a href=\"{2}.gp\">gnuplot</a></figcaption></figure>\n",
        picture, caption, name);
}

}  // namespace

std::vector<std::string> add_page(OutputFolder& folder, const Page& page) {
    std::vector<std::string> missing;
    std::string contents;
    std::string body;
    for (std::size_t k = 0; k < page.sections.size(); ++k) {
        const std::string title = html_text(page.sections[k].title);
        contents += fmt::format("<a href=\"#section-{}\">{}</a>\n", k + 1, title);
        body += fmt::format("<h2 id=\"section-{}\">{}</h2>\n", k + 1, title);
        for (const Block& block : page.sections[k].blocks) {
            if (const auto* text = std::get_if<std::string>(&block)) {
                body += "<p>" + html_text(*text) + "</p>\n";
            } else if (const auto* table = std::get_if<Table>(&block)) {
                body += table_block(folder, *table);
            } else {
                body += figure_block(folder, std::get<Figure>(block), missing);
            }
        }
    }
    folder.add(
        "index.html",
        fmt::format("<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
                    "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
                    "<title>{0}</title>\n<style>{1}</style>\n</head>\n<body>\n<h1>{0}</h1>\n"
                    "{2}{3}</body>\n</html>\n",
                    html_text(page.title), style_sheet,
                    page.sections.size() > 3 ? "<nav>\n" + contents + "</nav>\n" : "", body));
    return missing;
}

std::vector<std::string> write_page(const std::filesystem::path& folder, const Page& page) {
    OutputFolder output(folder);
    std::vector<std::string> missing = add_page(output, page);
    output.commit();
    return missing;
}

}  // namespace angspec::report
