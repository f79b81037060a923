#include "angspec/enclosures/ball_formulas.hpp"

#include "angspec/enclosures/symbols.hpp"

namespace angspec::detail::balls {
namespace formulas {

/// Exact where the sine or the cosine is 0, 1/2 or 1 up to its sign.
Ball wave(Op op, const Rational& over_pi) {
    Ball result;
    (op == Op::sin ? arb_sin_pi_fmpq : arb_cos_pi_fmpq)(result.get(), Fraction(over_pi).get(),
                                                        WorkingBits::current());
    return result;
}

Ball truth(int surely, int surely_not) {
    return surely != 0 ? Ball(1) : surely_not != 0 ? Ball(0) : Ball::unknown();
}

Ball whole_part(const Ball& a) {
    const Ball low = Ball::of(arb_floor, a.lower());
    return arb_eq(low.get(), Ball::of(arb_floor, a.upper()).get()) != 0 ? low : Ball::unknown();
}

Ball apply(Op op, const Ball& a, const Ball& b) {
    // clang-format off
    switch (op) {
        case Op::negate: return -a;
        case Op::sin: return sin(a);
        case Op::cos: return cos(a);
        case Op::tan: return Ball::of(arb_tan, a);
        case Op::asin: return Ball::of(arb_asin, a);
        case Op::acos: return Ball::of(arb_acos, a);
        case Op::atan: return Ball::of(arb_atan, a);
        case Op::sinh: return Ball::of(arb_sinh, a);
        case Op::cosh: return Ball::of(arb_cosh, a);
        case Op::tanh: return Ball::of(arb_tanh, a);
        case Op::exp: return Ball::of(arb_exp, a);
        case Op::log: return Ball::of(arb_log, a);
        case Op::sqrt: return sqrt(a);
        case Op::abs: return abs(a);
        case Op::floor: return whole_part(a);
        case Op::add: return a + b;
        case Op::subtract: return a - b;
        case Op::multiply: return a * b;
        case Op::divide: return a / b;
        case Op::power: return Ball::of(arb_pow, a, b);
        case Op::atan2: return Ball::of(arb_atan2, a, b);
        case Op::less: return truth(arb_lt(a.get(), b.get()), arb_ge(a.get(), b.get()));
        case Op::less_equal: return truth(arb_le(a.get(), b.get()), arb_gt(a.get(), b.get()));
        case Op::equal: return truth(arb_eq(a.get(), b.get()), arb_ne(a.get(), b.get()));
        default: return Ball::pi();
    }
    // clang-format on
}

}  // namespace formulas

BallFormulas::BallFormulas(const ExactSystem& system, const Natures& natures, Ball stretch)
    : system_(system), natures_(natures), stretch_(std::move(stretch)) {}

std::vector<Ball> BallFormulas::nodes_at(Time n, const BallMatrix& x) const {
    const std::vector<FormulaNode>& nodes = system_.graph.nodes();
    const std::vector<Nature>& natures = natures_.at(n);
    std::vector<Ball> values(nodes.size());
    for (NodeId id = 0; id < nodes.size(); ++id) {
        const FormulaNode& node = nodes[id];
        const Ball& a = values[node.a];
        const Ball& b = values[node.b];
        if (natures[id].rational) {
            values[id] = Fraction(*natures[id].rational).ball();
        } else if (node.op == Op::number) {
            values[id] = Fraction(rational_of(system_.graph.spelling(id))).ball();
        } else if ((node.op == Op::sin || node.op == Op::cos) && natures[node.a].over_pi &&
                   mpz_sizeinbase(mpq_denref(natures[node.a].over_pi->backend().data()), 2) < 4) {
            values[id] = formulas::wave(node.op, *natures[node.a].over_pi);
        } else if (node.op == Op::input) {
            values[id] = x(id - FormulaGraph::variable(0), 0);
        } else if (node.op == Op::select) {
            values[id] = arb_is_zero(a.get()) != 0        ? values[node.c]
                         : a.is_finite() && a.excludes(0) ? b
                                                          : Ball::unknown();
        } else if (!a.is_finite() || !b.is_finite() ||
                   (node.op == Op::atan2 && natures[id].varies && !a.excludes(0) && !(0 < b))) {
            values[id] = Ball::unknown();
        } else {
            values[id] = formulas::apply(node.op, natures[id].is_exponential ? a * stretch_ : a, b);
        }
    }
    return values;
}

std::vector<BallMatrix> BallFormulas::matrices() const {
    const Index d = system_.dimension;
    const bool listed = system_.kind == ExactSystem::Kind::listed;
    std::vector<BallMatrix> result;
    std::vector<Ball> values;
    for (Time n = 0; n < system_.period; ++n) {
        if (n == 0 || !listed) {
            values = nodes_at(n, BallMatrix());
        }
        const NodeId* entries = &system_.formulas.values[to_size(listed ? n * d * d : 0)];
        BallMatrix& a = result.emplace_back(d, d);
        for (Index k = 0; k < d * d; ++k) {
            a.set(k % d, k / d, values[entries[k]]);
        }
    }
    return result;
}

BallMatrix BallFormulas::image(Time n, const BallMatrix& x) const {
    const std::vector<Ball> values = nodes_at(n, x);
    BallMatrix result(x.rows(), 1);
    for (Index i = 0; i < x.rows(); ++i) {
        result.set(i, 0, values[system_.formulas.values[to_size(i)]]);
    }
    return result;
}

BallMatrix BallFormulas::jacobian(Time n, const BallMatrix& x) const {
    const std::vector<Ball> values = nodes_at(n, x);
    const Index d = x.rows();
    const std::vector<Ball> entries = jacobian_entries(
        system_.formulas.pattern, Ball(0), Ball(1), [&](std::size_t slot) -> const Ball& {
            return values[system_.formulas.coefficients[slot]];
        });
    BallMatrix result(d, d);
    for (Index k = 0; k < d * d; ++k) {
        // A jump shows in the value alone.
        const bool smooth = values[system_.formulas.values[to_size(k % d)]].is_finite();
        result.set(k % d, k / d, smooth ? entries[to_size(k)] : Ball::unknown());
    }
    return result;
}

}  // namespace angspec::detail::balls
