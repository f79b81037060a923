#include "angspec/orbits/jacobian_check.hpp"

#include <fmt/format.h>

namespace angspec {
namespace detail::jacobian_check {

constexpr Index most_columns = 64;

/// A column of difference quotients, and how far each may be from the derivative.
struct Quotients {
    Vector<double> values;
    Vector<double> doubts;
};

/// Three step lengths show truncation, rounding and jumps in their scatter. `terms` is the size of
/// what each value of the function is summed from.
Quotients quotients(const VectorFunction<double>& f, double t, Vector<double> x, Index j, double h,
                    const Vector<double>& terms) {
    const double centre = x(j);
    Quotients result{{}, 1e4 * epsilon<double>() / h * terms};
    Vector<double> above(x.size());
    Vector<double> below(x.size());
    for (const double step : {h, 2.3 * h, 5.1 * h}) {
        x(j) = centre + step;
        f.evaluate(t, x.data(), above.data(), nullptr);
        x(j) = centre - step;
        f.evaluate(t, x.data(), below.data(), nullptr);
        for (Index i = 0; i < x.size(); ++i) {
            // Some array libraries work in float unless told otherwise.
            if (static_cast<float>(above(i)) == above(i) &&
                static_cast<float>(below(i)) == below(i) && above(i) != below(i)) {
                result.doubts(i) += std::numeric_limits<float>::epsilon() / step * terms(i);
            }
            above(i) = (above(i) - below(i)) / (2 * step);
            result.doubts(i) +=
                step == h ? 1e-3 * std::abs(above(i)) : 30 * std::abs(above(i) - result.values(i));
        }
        result.values = step == h ? above : result.values;
    }
    return result;
}

/// Names an entry of the Jacobian that no quotient bears out, and one contradicts.
std::optional<std::string> wrong_entry(const VectorFunction<double>& f, double t,
                                       const Vector<double>& x) {
    const Index d = x.size();
    Matrix<double> a(d, d);
    Vector<double> terms(d);
    f.evaluate(t, x.data(), terms.data(), a.data());
    for (Index i = 0; i < d; ++i) {
        terms(i) = std::abs(terms(i));
        for (Index j = 0; j < d; ++j) {
            terms(i) += std::abs(a(i, j) * x(j));
        }
    }
    for (Index j = 0; j < d; j += (d + most_columns - 1) / most_columns) {
        // A small variable may be small by its unit, or by chance.
        const double size = x(j) == 0 ? 1 : std::abs(x(j));
        const std::array tries{quotients(f, t, x, j, 1e-4 * size, terms),
                               quotients(f, t, x, j, 1e-4 * std::max(size, 1.0), terms)};
        for (Index i = 0; i < d; ++i) {
            const auto distance = [&](const Quotients& q) {
                return std::abs(q.values(i) - a(i, j));
            };
            const auto agrees = [&](const Quotients& q) {
                return distance(q) <= 2e-3 * std::abs(a(i, j));
            };
            // Steps that are far too short or too long give quotients near 0, which say nothing.
            const bool is_absent = tries[0].values(i) == 0 && tries[1].values(i) == 0 &&
                                   std::abs(a(i, j)) * size > 1e-3 * terms(i);
            for (const Quotients& q : tries) {
                if ((is_absent || 10 * q.doubts(i) < std::abs(q.values(i))) &&
                    distance(q) > q.doubts(i) && std::ranges::none_of(tries, agrees)) {
                    return fmt::format(
                        "row {}, column {} (counted from 0) is {:.5g}, but differences give "
                        "{:.5g}{}",
                        i, j, a(i, j), q.values(i),
                        i != j && std::abs(q.values(i) - a(j, i)) <= q.doubts(i)
                            ? ", as for its transpose"
                            : "");
                }
            }
        }
    }
    return std::nullopt;
}

/// One point alone may lie on a kink.
std::optional<std::string> verdict(const System<double>& system, const VectorFunction<double>& f) {
    int failures = 0;
    for (const Time offset : {0, 1, 7, 31}) {
        const Time n = std::max<Time>(system.cocycle.range().begin, 0) + offset;
        try {
            const double t = static_cast<double>(n) * system.time_step.value_or(1);
            if (const auto entry = wrong_entry(f, t, system.point(n)); entry && ++failures == 2) {
                return fmt::format(
                    "the Jacobian is not the derivative of the function: at step {}, {}. The "
                    "results are those of the Jacobian as given",
                    n, *entry);
            }
        } catch (const std::exception&) {
            continue;
        }
    }
    return std::nullopt;
}

}  // namespace detail::jacobian_check

System<double> with_checked_jacobian(System<double> system, VectorFunction<double> function) {
    if (!system.point || function.dimension != system.cocycle.dimension()) {
        throw InputError("a Jacobian can be checked only along an orbit of its function");
    }
    system.remarks = [plain = system, f = std::move(function)] {
        std::vector<std::string> remarks =
            plain.remarks ? plain.remarks() : std::vector<std::string>();
        if (const auto remark = detail::jacobian_check::verdict(plain, f)) {
            remarks.insert(remarks.begin(), *remark);
        }
        return remarks;
    };
    return system;
}

}  // namespace angspec
