#pragma once

#include "angspec/dichotomy/bundle_tables.hpp"
#include "angspec/io/bundle_file.hpp"
#include "angspec/scalar/text.hpp"

namespace angspec {

template <Real T>
void add_bundles(OutputFolder& folder, const Splitting<T>& splitting) {
    add_bundles(folder, splitting, splitting.window());
}

template <Real T>
void add_bundles(OutputFolder& folder, const Splitting<T>& splitting, const Window& whole) {
    const detail::BundleSeries<T>& series = splitting.tables().main;
    const Index times =
        splitting.window().steps + (splitting.window().last() == whole.last() ? 1 : 0);
    const Index d = splitting.dimension();
    const Index vectors = series.shape.kept();
    std::vector<double> values;
    values.reserve(to_size(times * d * vectors));
    detail::append_bases(series, times, values);
    const bool starts = splitting.window().first == whole.first;
    if (starts) {
        folder.start_npy("bundles.npy", {whole.steps + 1, d, vectors});
    }
    folder.append("bundles.npy", values);
    if (const Index pairs = splitting.bundle_count() - 1; pairs > 0) {
        if (starts) {
            folder.start_npy("bundle-angles.npy", {whole.steps + 1, pairs});
        }
        const Matrix<double> angles = bundle_angles(splitting).transpose();
        folder.append("bundle-angles.npy", std::span(angles.data(), to_size(times * pairs)));
    }
    if constexpr (!std::same_as<T, double>) {
        std::string text;
        if (starts) {
            text = "time,bundle";
            for (Index i = 1; i <= d; ++i) {
                text += ",x" + std::to_string(i);
            }
            folder.add("bundles.csv", std::exchange(text, "") + '\n');
        }
        for (Index n = 0; n < times; ++n) {
            for (Index k = 0; k < splitting.bundle_count(); ++k) {
                for (Index j = series.offset(k); j < series.offset(k + 1); ++j) {
                    text +=
                        std::to_string(splitting.window().first + n) + ',' + std::to_string(k + 1);
                    for (Index i = 0; i < d; ++i) {
                        text += ',' + to_text(series.bases(n, j * d + i), decimal_digits<T>);
                    }
                    text += '\n';
                }
            }
        }
        folder.append("bundles.csv", text);
    }
}

template <Real T>
void write_bundles(const std::filesystem::path& folder, const Splitting<T>& splitting) {
    OutputFolder output(folder);
    add_bundles(output, splitting);
    output.commit();
}

}  // namespace angspec
