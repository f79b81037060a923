#include "angspec/angular/search/simplex.hpp"

#include <algorithm>

namespace angspec::detail {

Vertex simplex_maximum(const std::function<double(const std::vector<double>&)>& height,
                       Index variables, double size, double tolerance, Index& evaluations) {
    const std::size_t n = to_size(variables);
    const auto evaluate = [&](std::vector<double> position) {
        --evaluations;
        const double value = height(position);
        return Vertex{std::move(position), value};
    };
    const auto along = [&](const std::vector<double>& from, const std::vector<double>& to,
                           double t) {
        std::vector<double> position(n);
        for (std::size_t i = 0; i < n; ++i) {
            position[i] = from[i] + t * (to[i] - from[i]);
        }
        return evaluate(std::move(position));
    };
    std::vector<Vertex> simplex;
    for (std::size_t k = 0; k <= n; ++k) {
        std::vector<double> position(n, 0.0);
        if (k < n) {
            position[k] = size;
        }
        simplex.push_back(evaluate(std::move(position)));
    }
    const double share = 1 / static_cast<double>(std::max<std::size_t>(n, 2));
    while (true) {
        std::stable_sort(simplex.begin(), simplex.end(),
                         [](const Vertex& a, const Vertex& b) { return a.height > b.height; });
        Vertex& worst = simplex.back();
        if (evaluations <= 0 || !(simplex.front().height - worst.height > tolerance)) {
            return simplex.front();
        }
        std::vector<double> centre(n, 0.0);
        for (std::size_t k = 0; k < n; ++k) {
            for (std::size_t i = 0; i < n; ++i) {
                centre[i] += simplex[k].position[i] / static_cast<double>(n);
            }
        }
        const Vertex reflected = along(centre, worst.position, -1);
        if (reflected.height > simplex.front().height) {
            const Vertex expanded = along(centre, worst.position, -1 - 2 * share);
            worst = expanded.height > reflected.height ? expanded : reflected;
        } else if (reflected.height > simplex[n - 1].height) {
            worst = reflected;
        } else {
            const Vertex& better = reflected.height > worst.height ? reflected : worst;
            const Vertex contracted = along(centre, better.position, 0.75 - share / 2);
            if (contracted.height > better.height) {
                worst = contracted;
                continue;
            }
            for (std::size_t k = 1; k <= n; ++k) {
                simplex[k] = along(simplex.front().position, simplex[k].position, 1 - share);
            }
        }
    }
}

}  // namespace angspec::detail
