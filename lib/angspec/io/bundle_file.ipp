#pragma once

#include "angspec/dichotomy/bundle_tables.hpp"
#include "angspec/io/bundle_file.hpp"
#include "angspec/scalar/text.hpp"

namespace angspec {

template <Real T>
void add_bundles(OutputFolder& folder, const Splitting<T>& splitting) {
    const detail::BundleSeries<T>& series = splitting.tables().main;
    const Index times = splitting.window().steps + 1;
    const Index d = splitting.dimension();
    const Index vectors = series.shape.kept();
    std::vector<double> values;
    values.reserve(to_size(times * d * vectors));
    for (Index n = 0; n < times; ++n) {
        for (Index i = 0; i < d; ++i) {
            for (Index j = 0; j < vectors; ++j) {
                values.push_back(to_double(series.bases(n, j * d + i)));
            }
        }
    }
    folder.add_npy("bundles.npy", {times, d, vectors}, std::move(values));
    if constexpr (!std::same_as<T, double>) {
        std::string text = "time,bundle";
        for (Index i = 1; i <= d; ++i) {
            text += ",x" + std::to_string(i);
        }
        for (Index n = 0; n < times; ++n) {
            for (Index k = 0; k < splitting.bundle_count(); ++k) {
                for (Index j = series.offset(k); j < series.offset(k + 1); ++j) {
                    text += '\n' + std::to_string(splitting.window().first + n) + ',' +
                            std::to_string(k + 1);
                    for (Index i = 0; i < d; ++i) {
                        text += ',' + to_text(series.bases(n, j * d + i), decimal_digits<T>);
                    }
                }
            }
        }
        folder.add("bundles.csv", text + '\n');
    }
}

template <Real T>
void write_bundles(const std::filesystem::path& folder, const Splitting<T>& splitting) {
    OutputFolder output(folder);
    add_bundles(output, splitting);
    output.commit();
}

}  // namespace angspec
