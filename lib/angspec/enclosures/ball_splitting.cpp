#include "angspec/enclosures/ball_splitting.hpp"

#include "angspec/enclosures/equal_moduli.hpp"

#include <algorithm>

namespace angspec::detail::balls {
namespace eigen {

class ComplexMatrix {
public:
    ComplexMatrix(Index rows, Index columns) { acb_mat_init(value_, rows, columns); }
    ComplexMatrix(const ComplexMatrix&) = delete;
    ComplexMatrix& operator=(const ComplexMatrix&) = delete;
    ~ComplexMatrix() { acb_mat_clear(value_); }

    acb_mat_struct* get() { return value_; }
    acb_ptr operator()(Index i, Index j) { return acb_mat_entry(value_, i, j); }

private:
    acb_mat_t value_;
};

struct Pair {
    Ball real;
    Ball imaginary;
    Ball modulus;
    /// The real and the imaginary part of an eigenvector, one of whose entries is 1.
    BallMatrix vector;
};

/// All of them; each ball holds exactly one eigenvalue.
std::vector<Pair> pairs_of(const BallMatrix& a) {
    const Index d = a.rows();
    const slong bits = WorkingBits::current();
    ComplexMatrix matrix(d, d);
    ComplexMatrix rough_values(1, d);
    ComplexMatrix rough_vectors(d, d);
    ComplexMatrix values(1, d);
    ComplexMatrix vectors(d, d);
    acb_mat_set_arb_mat(matrix.get(), a.get());
    acb_mat_approx_eig_qr(rough_values(0, 0), nullptr, rough_vectors.get(), matrix.get(), nullptr,
                          0, bits);
    prove(acb_mat_eig_simple(values(0, 0), nullptr, vectors.get(), matrix.get(), rough_values(0, 0),
                             rough_vectors.get(), bits) != 0,
          "the eigenvalues are simple");
    std::vector<Pair> pairs;
    for (Index k = 0; k < d; ++k) {
        Pair pair{Ball::copy_of(acb_realref(values(0, k))),
                  Ball::copy_of(acb_imagref(values(0, k))), Ball(), BallMatrix(d, 2)};
        acb_abs(pair.modulus.get(), values(0, k), bits);
        Index largest = 0;
        Ball size;
        for (Index i = 0; i < d; ++i) {
            Ball entry;
            acb_abs(entry.get(), vectors(i, k), 32);
            if (size < entry.middle()) {
                size = entry.middle();
                largest = i;
            }
        }
        for (Index i = 0; i < d; ++i) {
            acb_ptr entry = rough_vectors(i, k);
            acb_div(entry, vectors(i, k), vectors(largest, k), bits);
            pair.vector.set(i, 0, Ball::copy_of(acb_realref(entry)));
            pair.vector.set(i, 1, Ball::copy_of(acb_imagref(entry)));
        }
        prove(pair.vector.is_finite() && 0 < pair.modulus, "the eigenvalues are not 0");
        pairs.push_back(std::move(pair));
    }
    return pairs;
}

std::vector<BallBundle> simple_bundles(const BallMatrix& monodromy) {
    const std::vector<Pair> pairs = pairs_of(monodromy);
    std::vector<BallBundle> bundles;
    for (const Pair& pair : pairs) {
        // The conjugate has the same modulus. So one that is alone with its modulus is real, and
        // one that is not real and has one companion has it in its conjugate.
        const auto alike = std::count_if(pairs.begin(), pairs.end(), [&](const Pair& other) {
            return !other.modulus.excludes(pair.modulus);
        });
        prove(alike == 1 ? pair.real.excludes(0) : alike == 2 && pair.imaginary.excludes(0),
              "the moduli of the eigenvalues differ, apart from conjugate pairs");
        if (alike == 1) {
            bundles.push_back(
                {pair.modulus, {0 < pair.real ? Ball(0) : Ball::pi()}, {pair.vector.part(0, 1)}});
        } else if (0 < pair.imaginary) {
            bundles.push_back(
                {pair.modulus, {Ball::of(arb_atan2, pair.imaginary, pair.real)}, {pair.vector}});
        }
    }
    std::sort(bundles.begin(), bundles.end(),
              [](const BallBundle& a, const BallBundle& b) { return b.modulus < a.modulus; });
    return bundles;
}

}  // namespace eigen

std::vector<BallBundle> proven_splitting(const BallFormulas& formulas,
                                         const std::vector<BallMatrix>& points) {
    std::vector<BallMatrix> matrices = points.empty() ? formulas.matrices() : points;
    for (std::size_t n = 0; n < points.size(); ++n) {
        matrices[n] = formulas.jacobian(static_cast<Time>(n), points[n]);
    }
    BallMatrix monodromy = BallMatrix::unit(matrices.front().rows());
    for (const BallMatrix& a : matrices) {
        prove(a.is_finite(), "the formulas are defined and smooth");
        prove(a.determinant().excludes(0), "the matrices are invertible");
        monodromy = a * monodromy;
    }
    std::vector<BallBundle> bundles;
    try {
        bundles = eigen::simple_bundles(monodromy);
    } catch (const NotProven& distinct) {
        try {
            ExactProduct exact(formulas, points);
            bundles = bundles_with_equal_moduli(monodromy, exact);
        } catch (const NotProven& equal) {
            throw NotProven(std::string(distinct.what()) + ", and " + equal.what());
        }
    }
    for (BallBundle& bundle : bundles) {
        for (const BallMatrix& a : matrices) {
            bundle.bases.push_back(a * bundle.bases.back());
        }
    }
    return bundles;
}

}  // namespace angspec::detail::balls
