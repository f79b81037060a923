#include "angspec/enclosures/equal_moduli.hpp"

#include <algorithm>

namespace angspec::detail::balls {
namespace equal_moduli {

using Shape = BallBundle::Shape;

/// A real eigenvalue, or a conjugate pair with a positive imaginary part.
struct Mode {
    Ball real;
    Ball imaginary;
    bool turns = false;
    /// M - real, or (M - real)^2 + imaginary^2.
    BallMatrix factor = BallMatrix();
    /// Of the generalised eigenspace.
    BallMatrix basis = BallMatrix();

    [[nodiscard]] Ball modulus() const { return Ball::of(arb_hypot, real, imaginary); }
    [[nodiscard]] Ball rotation() const {
        return turns ? Ball::of(arb_atan2, imaginary, real) : 0 < real ? Ball(0) : Ball::pi();
    }
};

/// That of p and its derivative, by Sylvester's matrix. It is 0 if p repeats a root.
Ball resultant_of(const Polynomial& p) {
    const Index degree = std::ssize(p) - 1;
    BallMatrix rows(2 * degree - 1, 2 * degree - 1);
    for (Index shift = 0; shift < degree; ++shift) {
        for (Index k = 0; k <= degree; ++k) {
            if (shift + 1 < degree) {
                rows.set(shift, shift + k, p[to_size(k)]);
            }
            if (k > 0) {
                rows.set(degree - 1 + shift, shift + k - 1, Ball::whole(k) * p[to_size(k)]);
            }
        }
    }
    return rows.determinant();
}

/// Proves that the roots of a real polynomial are simple, and which are real.
std::vector<Mode> roots_of(const Polynomial& p) {
    constexpr const char* claim = "eigenvalues that agree are equal";
    const slong degree = std::ssize(p) - 1;
    // With many bits, the iteration takes seconds to fail on a repeated root.
    prove(WorkingBits::current() < 200 * degree || resultant_of(p).excludes(0), claim);
    acb_poly_t poly;
    acb_poly_init(poly);
    acb_ptr values = _acb_vec_init(degree);
    for (slong k = 0; k <= degree; ++k) {
        acb_set_arb(values, (p[to_size(k)] / p.back()).get());
        acb_poly_set_coeff_acb(poly, k, values);
    }
    const slong isolated =
        acb_poly_find_roots(values, poly, nullptr, 1000 + 10 * degree, WorkingBits::current());
    std::vector<Mode> all;
    for (slong k = 0; k < degree; ++k) {
        all.push_back(
            {Ball::copy_of(acb_realref(values + k)), Ball::copy_of(acb_imagref(values + k))});
    }
    _acb_vec_clear(values, degree);
    acb_poly_clear(poly);
    prove(isolated == degree, claim);
    std::vector<Mode> modes;
    for (const Mode& root : all) {
        if (!root.imaginary.excludes(0)) {
            // The conjugate is a root too, and no other ball can hold it.
            const auto mirrored = std::ranges::count_if(all, [&](const Mode& other) {
                return !other.real.excludes(root.real) &&
                       !other.imaginary.excludes(-root.imaginary);
            });
            prove(mirrored == 1, "an eigenvalue is real");
            modes.push_back({root.real, 0});
        } else if (0 < root.imaginary) {
            modes.push_back({root.real, root.imaginary, true});
        }
    }
    return modes;
}

/// The place of the entry that is surely farthest from 0, if any is not 0.
std::optional<std::pair<Index, Index>> pivot_of(const BallMatrix& a) {
    std::optional<std::pair<Index, Index>> place;
    Ball best;
    for (Index k = 0; k < a.rows() * a.columns(); ++k) {
        const Ball size = abs(a(k % a.rows(), k / a.rows())).lower();
        if (best < size) {
            best = size;
            place = {k % a.rows(), k / a.rows()};
        }
    }
    return place;
}

/// Independent vectors in the range, as many as elimination can prove.
BallMatrix part_of_range(BallMatrix a) {
    BallMatrix basis(a.rows(), 0);
    while (const auto place = pivot_of(a)) {
        const auto [row, column] = *place;
        const BallMatrix x = (1 / a(row, column)) * a.part(column, 1);
        basis = basis.beside(x);
        a = a - x * a.transposed().part(row, 1).transposed();
    }
    return basis;
}

/// The factors of all other roots map onto a root's eigenspace. No basis can be too long, so each
/// is complete if they have d vectors together. Roots that are no eigenvalues get none.
std::vector<Mode> eigenspaces(const BallMatrix& m, std::vector<Mode> modes, bool semisimple) {
    const Index d = m.rows();
    const BallMatrix unit = BallMatrix::unit(d);
    for (Mode& mode : modes) {
        mode.factor = m - mode.real * unit;
        if (mode.turns) {
            mode.factor = mode.factor * mode.factor + mode.imaginary * mode.imaginary * unit;
        }
    }
    Index total = 0;
    for (Mode& mode : modes) {
        BallMatrix others = unit;
        for (const Mode& other : modes) {
            others = &other == &mode ? others : others * other.factor;
        }
        for (Index power = 1; !semisimple && power < d; power *= 2) {
            others = others * others;
        }
        mode.basis = part_of_range(others);
        total += mode.basis.columns();
    }
    prove(total == d, "the eigenspaces are complete");
    std::erase_if(modes, [](const Mode& mode) { return mode.basis.columns() == 0; });
    return modes;
}

/// A basis as BallBundle describes it, if the mode is proven to have a single Jordan chain.
std::optional<BallMatrix> chain_of(const BallMatrix& m, const Mode& mode) {
    const Index length = mode.basis.columns() / (mode.turns ? 2 : 1);
    BallMatrix ends = mode.basis;
    for (Index k = 1; k < length; ++k) {
        ends = mode.factor * ends;
    }
    const auto place = pivot_of(ends);
    if (!place) {
        return std::nullopt;
    }
    BallMatrix link = mode.basis.part(place->second, 1);
    if (mode.turns) {
        link = link.beside((1 / mode.imaginary) * (mode.real * link - m * link));
    }
    BallMatrix chain = link;
    for (Index k = 1; k < length; ++k) {
        link = mode.factor * link;
        link = (1 / link.norm()) * link;
        chain = link.beside(chain);
    }
    return chain;
}

BallBundle bundle_of(const BallMatrix& m, std::vector<Mode> modes, bool semisimple) {
    std::ranges::sort(modes, {}, [](const Mode& mode) { return mode.rotation().approximation(); });
    BallBundle bundle{modes[0].modulus(), {}, {BallMatrix(m.rows(), 0)}, Shape::mixed};
    for (const Mode& mode : modes) {
        prove(mode.turns || mode.real.excludes(0), "the eigenvalues are not 0");
        bundle.rotations.push_back(mode.rotation());
        bundle.bases[0] = bundle.bases[0].beside(mode.basis);
    }
    const bool turns = modes[0].turns;
    if (modes.size() > 1) {
        bundle.shape = bundle.dimension() == 2 ? Shape::flip : Shape::mixed;
    } else if (const auto chain = chain_of(m, modes[0])) {
        bundle.bases[0] = *chain;
        bundle.shape = bundle.dimension() == (turns ? 2 : 1) ? Shape::simple
                       : turns                               ? Shape::turning_chain
                                                             : Shape::chain;
    } else if (!turns) {
        bundle.shape = semisimple ? Shape::scalar : Shape::sheared;
    }
    return bundle;
}

}  // namespace equal_moduli

std::vector<BallBundle> bundles_with_equal_moduli(const BallMatrix& product, ExactProduct& exact) {
    using namespace equal_moduli;
    const std::vector<Mode> roots = roots_of(exact.eigenvalue_polynomial());
    const bool semisimple = exact.satisfies_its_polynomial();
    std::vector<Mode> modes = eigenspaces(product, roots, semisimple);
    std::ranges::sort(modes, [](const Mode& a, const Mode& b) {
        return b.modulus().middle() < a.modulus().middle();
    });
    Polynomial products;
    std::vector<BallBundle> bundles;
    for (auto first = modes.begin(), last = first; first != modes.end(); first = last) {
        const Ball modulus = first->modulus();
        for (++last; last != modes.end() && !(last->modulus() < modulus); ++last) {
            if (products.empty()) {
                products = exact.product_polynomial();
            }
            // Both squares are roots, and between two roots the slope would vanish (Rolle).
            const Ball both = hull(modulus, last->modulus());
            prove(centred(products, both * both)[1].excludes(0), "moduli that agree are equal");
        }
        bundles.push_back(bundle_of(product, {first, last}, semisimple));
    }
    return bundles;
}

}  // namespace angspec::detail::balls
