#include "angspec/enclosures/nature.hpp"

#include <numeric>

namespace angspec::detail::balls {
namespace natures {

using Sort = Nature::Sort;

constexpr double unbounded = std::numeric_limits<double>::infinity();
/// Longer fractions are left to the balls, so that repeated squaring cannot fill the memory.
constexpr double most_bits = 100'000;
constexpr Index most_order = 1'000'000'000;

double bits_of(mpz_srcptr x) {
    return mpz_cmpabs_ui(x, 1) <= 0 ? 0 : static_cast<double>(mpz_sizeinbase(x, 2));
}

Nature exactly(const Rational& x) {
    Nature result{.numerator_bits = bits_of(mpq_numref(x.backend().data())),
                  .denominator_bits = bits_of(mpq_denref(x.backend().data()))};
    if (result.numerator_bits + result.denominator_bits < most_bits) {
        result.rational = x;
    }
    if (x == 0) {
        result.over_pi = x;
    }
    return result;
}

Rational floor_of(const Rational& x) {
    Rational result(0);
    mpz_fdiv_q(mpq_numref(result.backend().data()), mpq_numref(x.backend().data()),
               mpq_denref(x.backend().data()));
    return result;
}

Rational power_of(const Rational& base, long exponent) {
    Rational result(1);
    const auto count = static_cast<unsigned long>(std::abs(exponent));
    mpz_pow_ui(mpq_numref(result.backend().data()), mpq_numref(base.backend().data()), count);
    mpz_pow_ui(mpq_denref(result.backend().data()), mpq_denref(base.backend().data()), count);
    return exponent < 0 ? Rational(1) / result : result;
}

std::optional<long> small_whole(const Nature& x) {
    if (x.rational && x.denominator_bits == 0 && x.numerator_bits <= 12) {
        return mpz_get_si(mpq_numref(x.rational->backend().data()));
    }
    return std::nullopt;
}

std::optional<Rational> folded(Op op, const Rational& a, const Rational& b) {
    // clang-format off
    switch (op) {
        case Op::negate: return -a;
        case Op::abs: return a < 0 ? -a : a;
        case Op::floor: return floor_of(a);
        case Op::add: return a + b;
        case Op::subtract: return a - b;
        case Op::multiply: return a * b;
        case Op::divide: return b == 0 ? std::nullopt : std::optional(a / b);
        case Op::less: return Rational(a < b ? 1 : 0);
        case Op::less_equal: return Rational(a <= b ? 1 : 0);
        case Op::equal: return Rational(a == b ? 1 : 0);
        default: return std::nullopt;
    }
    // clang-format on
}

std::optional<Rational> multiple_of_pi(Op op, const Nature& a, const Nature& b) {
    if ((op == Op::negate || op == Op::add || op == Op::subtract) && a.over_pi && b.over_pi) {
        return folded(op, *a.over_pi, *b.over_pi);
    }
    if ((op == Op::multiply || op == Op::divide) && a.over_pi && b.rational) {
        return folded(op, *a.over_pi, *b.rational);
    }
    return op == Op::multiply && a.rational && b.over_pi ? folded(op, *a.rational, *b.over_pi)
                                                         : std::nullopt;
}

Nature reciprocal(Nature x) {
    std::swap(x.numerator_bits, x.denominator_bits);
    std::swap(x.numerator_degree, x.denominator_degree);
    return x;
}

/// The bounds of a b, which serve for either factor too.
Nature product_of(const Nature& a, const Nature& b) {
    return {.sort = std::max(a.sort, b.sort),
            .numerator_bits = a.numerator_bits + b.numerator_bits,
            .denominator_bits = a.denominator_bits + b.denominator_bits,
            .numerator_degree = a.numerator_degree + b.numerator_degree,
            .denominator_degree = a.denominator_degree + b.denominator_degree,
            .varies = a.varies || b.varies};
}

/// The bounds of a + b, which serve for either term too.
Nature sum_of(const Nature& a, const Nature& b) {
    Nature result = product_of(a, b);
    result.numerator_bits =
        1 + std::max(a.numerator_bits + b.denominator_bits, b.numerator_bits + a.denominator_bits);
    result.numerator_degree = std::max(a.numerator_degree + b.denominator_degree,
                                       b.numerator_degree + a.denominator_degree);
    return result;
}

Nature raised(const Nature& base, long exponent) {
    const auto count = static_cast<double>(std::abs(exponent));
    if (exponent == 0) {
        return exactly(Rational(1));
    }
    if (base.rational && *base.rational != 0 &&
        count * (base.numerator_bits + base.denominator_bits) < most_bits) {
        return exactly(power_of(*base.rational, exponent));
    }
    Nature result = product_of(exponent < 0 ? reciprocal(base) : base, {});
    for (double* bound : {&result.numerator_bits, &result.denominator_bits,
                          &result.numerator_degree, &result.denominator_degree}) {
        *bound *= count;
    }
    return result;
}

Index joined_order(Index a, Index b) {
    return a == 0 || b == 0 || b > most_order || std::lcm(a, b) > most_order ? 0 : std::lcm(a, b);
}

/// Euler's function.
double totient(Index n) {
    Index result = n;
    for (Index p = 2; n > 1; ++p) {
        p = p * p > n ? n : p;
        result -= n % p == 0 ? result / p : 0;
        while (n % p == 0) {
            n /= p;
        }
    }
    return static_cast<double>(result);
}

}  // namespace natures

Rational rational_of(const std::string& spelling) {
    if (const std::size_t slash = spelling.find('/'); slash != std::string::npos) {
        const Rational denominator = rational_of(spelling.substr(slash + 1));
        if (denominator == 0) {
            throw InputError("'" + spelling + "' is not a finite number");
        }
        return rational_of(spelling.substr(0, slash)) / denominator;
    }
    const std::size_t mark = spelling.find_first_of("eEdDp");
    const bool marked = mark != std::string::npos;
    double exponent = marked ? std::strtod(spelling.c_str() + mark + 1, nullptr) : 0;
    std::string digits = spelling.substr(0, mark);
    if (const std::size_t point = digits.find('.'); point != std::string::npos) {
        exponent -= static_cast<double>(digits.size() - point - 1);
    }
    std::erase_if(digits, [](char c) { return c == '.' || c == '+'; });
    Rational result(0);
    if (!(std::abs(exponent) <= natures::most_bits) ||
        mpz_set_str(mpq_numref(result.backend().data()), digits.c_str(), 10) != 0) {
        throw InputError("'" + spelling.substr(0, 40) + "' cannot be held as a fraction");
    }
    return result * natures::power_of(Rational(marked && spelling[mark] == 'p' ? 2 : 10),
                                      static_cast<long>(exponent));
}

Nature Natures::nature_of(NodeId id, Time n, const std::vector<Nature>& known) {
    using namespace natures;
    const FormulaNode& node = system_.graph.nodes()[id];
    if (node.op == Op::number) {
        return exactly(rational_of(system_.graph.spelling(id)));
    }
    if (node.op == Op::input) {
        return id == FormulaGraph::time() ? exactly(Rational(n))
                                          : Nature{.numerator_degree = 1, .varies = true};
    }
    if (node.op == Op::pi) {
        return {.sort = Sort::other, .over_pi = Rational(1)};
    }
    const Nature& a = known[node.a];
    const Nature& b = known[node.b];
    if (a.rational && b.rational) {
        if (const auto value = folded(node.op, *a.rational, *b.rational)) {
            return exactly(*value);
        }
    }
    if (const auto multiple = multiple_of_pi(node.op, a, b);
        multiple && exactly(*multiple).rational) {
        return *multiple == 0 ? exactly(*multiple)
                              : Nature{.sort = Sort::other, .over_pi = multiple};
    }
    Nature result = product_of(a, b);
    switch (node.op) {
        case Op::negate:
        case Op::abs:
        case Op::multiply:
            return result;
        case Op::add:
        case Op::subtract:
            return sum_of(a, b);
        case Op::divide:
            return product_of(a, reciprocal(b));
        case Op::select:
            if (a.rational) {
                result = *a.rational != 0 ? b : known[node.c];
                result.is_exponential = false;
                return result;
            }
            return product_of(b, known[node.c]);
        case Op::floor:
        case Op::less:
        case Op::less_equal:
        case Op::equal:
            // A whole number that the balls must find to be the same throughout.
            return {.numerator_bits = node.op == Op::floor ? unbounded : 0};
        case Op::sqrt:
            // A root of floor(x) may be another at each point of an orbit.
            for (Time m = 0; m < (node.constant || !system_.is_map() ? 1 : system_.period); ++m) {
                roots_.emplace(id, node.constant ? 0 : system_.is_map() ? m : n);
            }
            result.numerator_bits = (a.numerator_bits + a.denominator_bits) / 2;
            result.numerator_degree = a.varies ? unbounded : 0;
            return result;
        case Op::power:
            if (const auto exponent = small_whole(b)) {
                return raised(a, *exponent);
            }
            break;
        case Op::sin:
        case Op::cos:
        case Op::tan:
            if (a.over_pi) {
                // Twice the sine and twice the cosine are sums of two roots of unity.
                const mpz_srcptr q = mpq_denref(a.over_pi->backend().data());
                order_ = joined_order(order_, bits_of(q) < 30 ? 4 * mpz_get_si(q) : 0);
                return {.numerator_bits = 1, .denominator_bits = 1};
            }
            [[fallthrough]];
        case Op::exp:
        case Op::sinh:
        case Op::cosh:
        case Op::tanh:
            if (a.rational && *a.rational == 0) {
                return exactly(Rational(node.op == Op::exp || node.op == Op::cosh ? 1 : 0));
            }
            if (a.sort == Sort::algebraic && !a.varies) {
                return {.sort = Sort::exponential, .is_exponential = true};
            }
            break;
        default:
            break;
    }
    return {.sort = Sort::other, .varies = result.varies};
}

void Natures::gather(const std::vector<Nature>& known, const NodeId* values, Index count) {
    double numerator = 0;
    double denominators = 0;
    for (const NodeId id : std::set<NodeId>(values, values + count)) {
        numerator = std::max(numerator, known[id].numerator_bits);
        denominators += known[id].denominator_bits;
    }
    height_bits_ += numerator + denominators + std::log2(static_cast<double>(system_.dimension));
    for (Index k = 0; k < count; ++k) {
        const Nature& value = known[values[k]];
        sort_ = std::max(sort_, value.sort);
        orbit_bits_ += std::log2(std::max(value.numerator_degree, value.denominator_degree + 1));
    }
}

Natures::Natures(const ExactSystem& system) : system_(system) {
    const std::vector<NodeId>& values = system.formulas.values;
    const bool uses_time = system.graph.needed_by(values)[FormulaGraph::time()];
    const std::size_t size = system.graph.nodes().size();
    const Index tables = uses_time ? system.period : 1;
    require_table_fits(static_cast<double>(tables), 2 * size * sizeof(Nature), "one period");
    for (Time n = 0; n < tables; ++n) {
        std::vector<Nature>& known = tables_.emplace_back();
        known.reserve(size);
        for (NodeId id = 0; id < size; ++id) {
            known.push_back(nature_of(id, n, known));
        }
    }
    const bool listed = system.kind == ExactSystem::Kind::listed;
    const Index count = std::ssize(values) / (listed ? system.period : 1);
    for (Time n = 0; n < system.period; ++n) {
        gather(at(n), &values[to_size(listed ? n * count : 0)], count);
    }
    if (system.is_map()) {
        height_bits_ = natures::unbounded;
    }
}

double Natures::degree_bits(Index order) const {
    const Index joined = natures::joined_order(order_, order);
    return joined == 0 ? natures::unbounded
                       : std::log2(natures::totient(joined)) + static_cast<double>(roots_.size()) +
                             orbit_bits_;
}

}  // namespace angspec::detail::balls
