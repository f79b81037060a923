// Section 3.7: almost periodicity and the uniform Cauchy property.

#include "property_tests/theorems/examples.hpp"
#include "property_tests/theorems/generators.hpp"

#include "angspec/cocycle/periodicity.hpp"

namespace angspec::test::periodicity_theorems {

template <Real T>
std::vector<Subspace<T>> orbit(const Cocycle<T>& cocycle, const Subspace<T>& v, Index length) {
    std::vector<Subspace<T>> spaces{v};
    for (Time n = 0; n + 1 < length; ++n) {
        spaces.push_back(image(cocycle(n), spaces.back()));
    }
    return spaces;
}

template <Real T>
T space_defect(const std::vector<Subspace<T>>& spaces, const AlmostPeriods& window) {
    return almost_periodicity_defect<T>(
        [&](Index n, Index m) {
            return largest_angle(spaces.at(to_size(n)), spaces.at(to_size(m)));
        },
        window);
}

AlmostPeriods any_window(Index slack) {
    return {.slack = slack,
            .shifts = draw::integer(1, 12),
            .first = draw::integer(0, 8),
            .count = draw::integer(1, 6)};
}

/// A line under the normal form: its orbit is almost periodic, with q as an almost period.
template <Real T>
struct TurningLine {
    gen::Rotation<T> rotation;
    T rho;
    Subspace<T> start;

    explicit TurningLine(Findings& found)
        : rotation(gen::rotation<T>(found, 8)),
          rho(1 / draw::between<T>(1, 4)),
          start(gen::subspace<T>(2, 1)) {}

    [[nodiscard]] Cocycle<T> cocycle() const {
        return autonomous_cocycle(closed_forms::normal_form(rho, rotation.phi));
    }
    [[nodiscard]] T allowed(Index steps) const { return rounding<T>(2, T(steps) / (rho * rho)); }
};

THEOREM(Periodicity, DefectsOfASawtoothAreKnown) {
    // A bound on a defect means little unless the defects themselves are right.
    const Index period = draw::integer(2, 9);
    const T height = draw::between<T>(1, 2);
    std::vector<T> terms;
    for (Index n = 0; n < 8 * period; ++n) {
        terms.push_back(height * T(n % period));
    }
    const T allowed = rounding<T>(period, T(period));
    const auto defect = [&](Index slack) {
        return almost_periodicity_defect(
            terms, {.slack = slack, .shifts = 2 * period, .first = 0, .count = period});
    };
    found.vanishes("defect with room for a period", defect(period - 1), allowed);
    const Index half = (period + 1) / 2;
    found.vanishes<T>("defect without that room", defect(period - 2) - height * T(half), allowed);
    found.vanishes<T>("defect of single terms",
                      shifted_cauchy_defect(terms, 1) - height * T(period - 1), allowed);
    found.vanishes<T>("defect of the means",
                      uniform_cauchy_defect<T>({{T(0)}, terms}, 1) - height * T(period - 1) / 2,
                      allowed);
}

THEOREM(Periodicity, PassesFromSpacesToAngles) {
    const TurningLine<T> line(found);
    const AlmostPeriods window = any_window(draw::integer(0, 1) * line.rotation.nearest.q());
    AlmostPeriods longer = window;
    ++longer.count;
    const T spaces = space_defect(orbit(line.cocycle(), line.start, longer.length()), longer);
    found.at_most("defect of the angles",
                  almost_periodicity_defect(
                      step_angles(line.cocycle(), line.start, 0, window.length()), window),
                  2 * spaces, line.allowed(longer.length()));
}

/// The proof of the Cauchy property with its constants: for terms within an interval of this width
/// and a defect on a window of M terms, the means of N terms differ by at most
/// 2 (defect + (L + P) width / M) + 2 M width / N.
template <Real T>
void check_cauchy(Findings& found, const std::vector<T>& terms, const AlmostPeriods& window,
                  const T& defect, const T& allowed) {
    const auto [least, greatest] = std::minmax_element(terms.begin(), terms.end());
    const T width = *greatest - *least;
    const Index block = window.first + window.count;
    const Index length = window.shifts / 2;
    const T bound = 2 * (defect + T(window.first + window.slack) * width / T(block)) +
                    2 * T(block) * width / T(length);
    found.cover("a bound below half the oscillation", 2 * bound < width);
    found.at_most(
        "Cauchy property",
        shifted_cauchy_defect(std::vector<T>(terms.begin(), terms.begin() + window.shifts), length),
        bound, allowed);
}

THEOREM(Periodicity, GivesTheUniformCauchyProperty) {
    const TurningLine<T> line(found);
    const AlmostPeriods window{
        .slack = line.rotation.nearest.q() - 1, .shifts = 2000, .first = 0, .count = 64};
    const std::vector<T> angles = step_angles(line.cocycle(), line.start, 0, window.length());
    check_cauchy(found, angles, window, almost_periodicity_defect(angles, window),
                 line.allowed(window.length()));
}

THEOREM(Periodicity, TraceSpacesOfASemisimpleMatrixAreAlmostPeriodic) {
    // Planes with the moduli 4, 2, ... and a line in each; then one real eigenvalue.
    const Index planes = draw::integer(1, 3);
    const Index d = 2 * planes + 1;
    const T condition = draw::between<T>(1, 3);
    const Matrix<T> frame = draw::conditioned<T>(d, condition);
    Matrix<T> core = Matrix<T>::Zero(d, d);
    Matrix<T> lines = Matrix<T>::Zero(d, planes);
    std::vector<T> angles;
    for (Index j = 0; j < planes; ++j) {
        angles.push_back(gen::rotation<T>(found, 4).phi);
        const Matrix<T> turn = closed_forms::normal_form<T>(1, angles.back());
        for (Index k = 0; k < 4; ++k) {
            core(2 * j + k % 2, 2 * j + k / 2) = turn(k) * pow(T(2), planes - j);
        }
        lines(2 * j, j) = 1;
    }
    core(d - 1, d - 1) = -1;
    std::vector<Index> dimensions(to_size(planes), 2);
    dimensions.push_back(1);
    const AlmostPeriods window = any_window(12);
    const Splitting<T> splitting = spectral_splitting(
        autonomous_cocycle(product(frame, core, inverse(frame))), {.first = 0,
                                                                   .steps = window.length(),
                                                                   .buffer = 6 * decimal_digits<T>,
                                                                   .bundles = dimensions});
    const auto trace = trace_projection(splitting, Subspace<T>(product(frame, lines)), 0);

    const T torus = almost_periodicity_defect<T>(
        [&](Index n, Index m) {
            T sine = 0;
            for (const T& phi : angles) {
                sine = std::max<T>(sine, abs(sin(T(m - n) * phi)));
            }
            return sine;
        },
        window);
    const T bound = 2 * asin(std::min<T>(1, condition * torus));
    found.cover("several planes and a bound below 0.01", planes > 1 && 100 * bound < 1);
    found.at_most("defect on the torus",
                  almost_periodicity_defect(step_angles(splitting, trace.space), window), bound,
                  rounding<T>(d, T(window.length()) * pow(T(2), planes) * pow(condition, 3)));
}

/// Two transformed spaces differ by at most what the limit of Q_n makes of the original two, and by
/// C_pi times `drift`, the relative distance of Q_n from that limit, for each of them.
template <Real T>
void check_transformed(Findings& found, const Cocycle<T>& cocycle, const Subspace<T>& v,
                       const MatrixSequence<T>& q, const T& condition, const T& drift,
                       const AlmostPeriods& window, const T& allowed) {
    const T before = space_defect(orbit(cocycle, v, window.length()), window);
    const T after = space_defect(
        orbit(kinematic_transform(cocycle, q), image(q(0), v), window.length()), window);
    const T bound = asin(std::min<T>(1, condition * sin(before))) + 2 * angle_constant<T>() * drift;
    found.cover("a bound below 0.01", 100 * bound < 1);
    found.at_most("defect after a transform", after, bound, allowed);
}

THEOREM(Periodicity, SurvivesAConvergentTransform) {
    const TurningLine<T> line(found);
    const AlmostPeriods window = any_window(line.rotation.nearest.q());
    const T condition = draw::between<T>(1, 4);
    const Matrix<T> limit = draw::conditioned<T>(2, condition);
    const auto offsets =
        gen::perturbation<T>(found, 2, {0, window.length() + 1}, gen::ratio<T>(found) / 2);
    const MatrixSequence<T> q = [&](Time n) {
        return product(added(identity<T>(2), 1, offsets(n)), limit);
    };
    check_transformed(found, line.cocycle(), line.start, q, condition,
                      spectral_norm(offsets(window.first)), window,
                      9 * condition * condition * line.allowed(window.length()));
}

GENERIC_TEST(Periodicity, FailsForATransformThatIsMerelyBounded) {
    // The printed form allows any bounded Q_n, and its bound has no term for their drift.
    Findings found;
    check_transformed<T>(found, autonomous_cocycle(identity<T>(2)),
                         Subspace<T>(Matrix<T>{{T(1)}, {T(0)}}), examples::switched_frame<T>, 1, 0,
                         {.slack = 20, .shifts = 60, .first = 16, .count = 8}, rounding<T>(2, 100));
    EXPECT_TRUE(found.violated("defect after a transform"));
}

GENERIC_TEST(Periodicity, FailsForAJordanBlock) {
    // The line that is upright at the start of the window turns by pi/4 then, and never again.
    for (const Index first : {1, 50}) {
        const AlmostPeriods window{.slack = 20, .shifts = 10, .first = first, .count = 1};
        const Subspace<T> v(Matrix<T>{{T(-first)}, {T(1)}});
        const auto angles =
            step_angles(autonomous_cocycle(examples::jordan_block<T>()), v, 0, window.length());
        EXPECT_GT(almost_periodicity_defect(angles, window), pi<T>() / 8);
    }
}

GENERIC_TEST(Periodicity, FailsForTheSwitchingRotationsAndTheShearedPlanes) {
    const AlmostPeriods window{.slack = 1, .shifts = 2000, .first = 0, .count = 64};
    const T allowed = rounding<T>(4, 2000);
    const auto violates = [&](const Cocycle<T>& cocycle) {
        const Subspace<T> v(Matrix<T>::Identity(cocycle.dimension(), 1));
        const std::vector<T> angles = step_angles(cocycle, v, 0, window.length());
        Findings found;
        check_cauchy<T>(found, angles, window, 0, allowed);
        EXPECT_EQ(found.violated("Cauchy property"),
                  uniform_cauchy_defect<T>({angles}, 500) > T(1) / 5);
        return found.violated("Cauchy property");
    };
    EXPECT_TRUE(violates(examples::switching(identity<T>(2), closed_forms::normal_form<T>(1, 1))));
    EXPECT_FALSE(violates(examples::swapped_planes<T>()));
    EXPECT_TRUE(violates(kinematic_transform<T>(
        examples::swapped_planes<T>(), [](Time) { return examples::second_plane_shear<T>(); })));
}

}  // namespace angspec::test::periodicity_theorems
