#include "angspec/angular/series/angle_series.hpp"
#include "angspec/geometry/angles.hpp"
#include "angspec/scalar/random.hpp"
#include "property_tests/support/draw.hpp"
#include "property_tests/support/simd_targets.hpp"

namespace angspec::test::series_test {

/// Near 0, near pi / 2 or between.
double any_angle(detail::RandomStream& random) {
    const double small = std::pow(1e-17, random.uniform());
    const Index sort = random.below(3);
    return sort == 0   ? small
           : sort == 1 ? pi<double>() / 2 - small
                       : random.uniform() * pi<double>() / 2;
}

/// Turns each of the first s columns of an orthogonal frame towards one of the others. Several of
/// the angles may be nearly equal.
void turn(Matrix<double>& frame, Index s, detail::RandomStream& random) {
    double angle = any_angle(random);
    for (Index j = 0; j < std::min(s, frame.cols() - s); ++j) {
        angle = random.below(2) == 0 ? any_angle(random) : angle * (1 - 1e-9 * random.uniform());
        const Vector<double> column = frame.col(j);
        frame.col(j) = std::cos(angle) * column + std::sin(angle) * frame.col(s + j);
        frame.col(s + j) = std::cos(angle) * frame.col(s + j) - std::sin(angle) * column;
    }
}

// Rounding a basis moves its span by epsilon times its condition, and so may the kernels.
PROPERTY(AngleSeries, AreAsAccurateAsTheirBasesAllowOnEverySimdTarget, 150) {
    using namespace detail;
    // Planes in R^4 have a kernel of their own, which treats a long shift apart.
    const bool planes = draw::integer(0, 4) == 0;
    const Index d = planes ? 4 : draw::integer(2, 9);
    const Index s = planes ? 2 : draw::integer(1, std::min<Index>(d - 1, 4));
    const Index shift = draw::integer(0, 1) == 0 ? 1 : draw::integer(2, planes ? 300 : max_lanes);
    const Index count = draw::integer(0, 9) == 0 ? draw::integer(100, 130) : draw::integer(1, 20);
    const double condition = s == 1 ? 1 : std::pow(1e6, draw::between<double>(0, 1));
    RandomStream random(to_size(draw::integer(0, 1'000'000)));

    Matrix<double> table = Matrix<double>::Zero(count + shift + max_lanes, s * d);
    std::vector<Matrix<double>> frames;
    std::vector<Subspace<Float50>> spans;
    for (Index n = 0; n < count + shift; ++n) {
        frames.push_back(n < shift ? qr(random.matrix<double>(d, d)).q
                                   : frames[to_size(n - shift)]);
        turn(frames.back(), s, random);
        Matrix<double> mixing = qr(random.matrix<double>(s, s)).q;
        mixing.row(0) /= condition;
        const Matrix<double> basis = product<double>(frames.back().leftCols(s), mixing);
        Matrix<Float50> exact(d, s);
        for (Index e = 0; e < basis.size(); ++e) {
            exact(e) = table(n, e) = basis(e);
        }
        spans.emplace_back(exact);
    }
    std::vector<VectorSeries<double>> vectors;
    for (Index j = 0; j < s; ++j) {
        vectors.push_back({&table(0, j * d), table.rows()});
    }
    std::vector<Float50> expected;
    for (Index n = 0; n < count; ++n) {
        expected.push_back(largest_angle(spans[to_size(n)], spans[to_size(n + shift)]));
    }
    const SpanSeries<double> series{d, vectors, shift};
    Vector<double> angles(count + max_lanes);
    const auto check = [&] {
        for (Index n = 0; n < count; ++n) {
            RC_ASSERT(to_double<Float50>(abs(angles(n) - expected[to_size(n)])) <=
                      (2 + condition * static_cast<double>(s)) * epsilon<double>());
        }
    };
    portable::span_angles_in<OneLane<double>>(series, count, angles.data());
    check();
    on_every_simd_target([&] {
        angles.setConstant(-1);
        span_angles(series, count, angles.data());
        check();
    });
}

}  // namespace angspec::test::series_test
