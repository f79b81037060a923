#include "property_tests/theorems/generators.hpp"

#include <numeric>

namespace angspec::test {
namespace gen {
namespace {

template <Real T>
void describe(const std::string& name, const Matrix<T>& a) {
    RC_LOG() << name << " =";
    for (Index k = 0; k < a.size(); ++k) {
        RC_LOG() << (k % a.cols() == 0 ? "\n  " : " ") << to_double(a(k / a.cols(), k % a.cols()));
    }
    RC_LOG() << '\n';
}

template <Real T>
MatrixSequence<T> cyclic(const std::vector<Matrix<T>>& table) {
    return [table](Time n) {
        const Index period = std::ssize(table);
        return table[to_size((n % period + period) % period)];
    };
}

template <Real T>
void place(Matrix<T>& target, Index row, Index column, const Matrix<T>& block) {
    for (Index k = 0; k < block.size(); ++k) {
        target(row + k % block.rows(), column + k / block.rows()) = block(k);
    }
}

template <Real T>
Matrix<T> leading(const Matrix<T>& a, Index columns) {
    Matrix<T> result(a.rows(), columns);
    std::copy_n(a.data(), result.size(), result.data());
    return result;
}

template <Real T>
T one_of(std::initializer_list<double> values) {
    return T(values.begin()[draw::integer(0, std::ssize(values) - 1)]);
}

std::vector<Index> draw_bundles(const Shape& shape) {
    const Index d = draw::integer(shape.min_bundles, shape.max_dimension);
    std::vector<Index> dimensions(to_size(d), 1);
    const Index merges =
        draw::integer(0, std::min(d - shape.min_bundles, shape.at_most_one_plane ? 1 : d));
    dimensions.resize(to_size(d - merges));
    for (Index k = 0; k < merges; ++k) {
        ++dimensions[to_size(draw::integer(0, d - merges - 1))];
    }
    return dimensions;
}

}  // namespace

template <Real T>
KnownSystem<T> known_system(Findings& found, const Shape& shape) {
    const std::vector<Index> dimensions = draw_bundles(shape);
    const Index d = std::reduce(dimensions.begin(), dimensions.end());
    const Index period = draw::integer(1, 3);
    const Time first = -draw::integer(0, 2);
    Ced<T> ced{
        one_of<T>({1, 2, 8}), {}, {first, first + draw::integer(1, shape.max_steps) + 1}, {}};
    const T gap = shape.wide_gaps ? one_of<T>({2, 3}) : one_of<T>({2, 1.25, 1 + 0x1p-10});
    const T top = one_of<T>({1, 4, 0.25});

    std::vector<Matrix<T>> frames;
    for (Index n = 0; n < period; ++n) {
        frames.push_back(draw::conditioned<T>(d, ced.constant));
    }
    std::vector<Matrix<T>> turns(to_size(period), Matrix<T>::Zero(d, d));
    Matrix<T> rates = turns.front();
    Index start = 0;
    bool reverses = false;
    for (const Index size : dimensions) {
        ced.rates.push_back(ced.rates.empty() ? top : ced.rates.back() / gap);
        Matrix<T> selector = Matrix<T>::Zero(d, d);
        place(selector, start, start, identity<T>(size));
        rates = added(rates, ced.rates.back(), selector);
        std::vector<Matrix<T>> projectors;
        for (std::size_t n = 0; n < frames.size(); ++n) {
            const Matrix<T> turn = draw::orthogonal<T>(size);
            reverses = reverses || determinant(turn) < 0;
            place(turns[n], start, start, turn);
            projectors.push_back(product(frames[n], selector, inverse(frames[n])));
        }
        ced.projectors.push_back(cyclic(projectors));
        start += size;
        RC_LOG() << "bundle of dimension " << size << ", rate " << to_double(ced.rates.back())
                 << '\n';
    }
    std::vector<Matrix<T>> matrices;
    for (std::size_t n = 0; n < frames.size(); ++n) {
        matrices.push_back(
            product(frames[(n + 1) % frames.size()], rates, turns[n], inverse(frames[n])));
        describe("A_" + std::to_string(n), matrices.back());
    }
    RC_LOG() << "repeated, on the times " << first << " to " << ced.times.end - 1 << '\n';
    found.cover("skew coordinates that change with time", period > 1 && ced.constant > 1 && d > 1);
    found.cover("several bundles, one of them no line",
                1 < dimensions.size() && std::ssize(dimensions) < d);
    found.cover("a negative rate or a reflection", reverses);
    if (!shape.wide_gaps) {
        found.cover("a gap of 0.1%", dimensions.size() > 1 && 8 * gap < 9);
    }
    return {generated_cocycle<T>(d, {}, cyclic(matrices)), ced, dimensions, cyclic(frames),
            cyclic(turns)};
}

template <Real T>
Ged<T> ged(Findings& found, const KnownSystem<T>& system) {
    Ged<T> result = ged_of(system.ced, draw::integer(0, system.bundle_count()));
    result.constant = least_constant(system.cocycle, result);
    found.cover("both slow and fast solutions", result.slow_rate > 0 && result.fast_rate);
    found.cover("nothing slow", result.slow_rate == 0);
    RC_LOG() << "GED with the slow rate " << to_double(result.slow_rate) << '\n';
    return result;
}

template <Real T>
Ged<T> tilted(const Cocycle<T>& cocycle, Ged<T> ged) {
    const MatrixSequence<T> fast = fast_projectors(ged);
    Matrix<T> tilt = draw::matrix<T>(cocycle.dimension(), cocycle.dimension());
    std::vector<Matrix<T>> slow;
    for (Time n = ged.times.begin; n < ged.times.end; ++n) {
        tilt = product(ged.slow(n), tilt, fast(n));
        slow.push_back(added(ged.slow(n), 1, tilt));
        tilt = product(cocycle(n), tilt, inverse(cocycle(n)));
    }
    ged.slow = tabulated(ged.times.begin, slow);
    ged.constant = least_constant(cocycle, ged);
    return ged;
}

template <Real T>
MatrixSequence<T> perturbation(Findings& found, Index dimension, TimeRange times, const T& l1) {
    const Index decay = draw::integer(0, 2);
    found.cover("a perturbation that decays geometrically", decay == 1);
    found.cover("a perturbation that decays like 1/n^2", decay == 2);
    // Rank one reaches the bounds more nearly than full rank.
    const Index rank = draw::integer(0, 1) == 0 ? 1 : dimension;
    const Matrix<T> zero = Matrix<T>::Zero(dimension, dimension);
    std::vector<Matrix<T>> directions;
    for (Index k = draw::integer(1, 2); k > 0; --k) {
        const Matrix<T> left = leading(draw::orthogonal<T>(dimension), rank);
        const Matrix<T> right = leading(draw::orthogonal<T>(dimension), rank);
        directions.push_back(product(left, transposed_product(right, identity<T>(dimension))));
    }
    std::vector<T> weights;
    for (Index k = 0; k + 1 < times.size(); ++k) {
        weights.push_back(decay == 0   ? T(k == 0 ? 1 : 0)
                          : decay == 1 ? ldexp(T(1), -static_cast<int>(k))
                                       : 1 / T((k + 1) * (k + 1)));
    }
    const T scale = l1 / std::accumulate(weights.begin(), weights.end(), T(0));
    const MatrixSequence<T> direction = cyclic(directions);
    MatrixSequence<T> errors = [=](Time n) {
        const Index k = n - times.begin;
        return k < 0 || k >= std::ssize(weights)
                   ? zero
                   : added(zero, scale * weights[to_size(k)], direction(k));
    };
    describe(std::string("the first E, followed by ") +
                 std::array{"none", "halves", "1/n^2"}[to_size(decay)],
             errors(times.begin));
    return errors;
}

template <Real T>
T ratio(Findings& found) {
    const Index sort = draw::integer(0, 2);
    const T part = draw::between<T>(T(1) / 16, T(15) / 16);
    found.cover("q within 0.1% of 1", sort == 2);
    return sort == 0 ? part : sort == 1 ? part / 1024 : 1 - part / 1024;
}

template <Real T>
Subspace<T> subspace(Index d, Index s) {
    return Subspace<T>::from_orthonormal(leading(draw::orthogonal<T>(d), s));
}

template <Real T>
Subspace<T> near(const Subspace<T>& v) {
    const Index d = v.ambient_dimension();
    if (draw::integer(0, 1) == 1) {
        return subspace<T>(d, v.dimension());
    }
    const T size = pow(T(10), -draw::integer(1, decimal_digits<T> + 1));
    return Subspace<T>(added(v.basis(), size, draw::matrix<T>(d, v.dimension())));
}

template <Real T>
TracedSpace<T> traced_space(Findings& found, const KnownSystem<T>& system) {
    const Index d = system.dimension();
    TraceType type;
    for (const Index size : system.dimensions) {
        type.push_back(draw::integer(0, size));
    }
    type.back() = std::max<Index>(type.back(), std::reduce(type.begin(), type.end()) == 0 ? 1 : 0);
    const Index s = std::reduce(type.begin(), type.end());
    TracedSpace<T> space{type, Matrix<T>::Zero(d, s), Matrix<T>::Zero(d, s)};
    const T size = one_of<T>({1, 0x1p-10, 0});
    Index row = 0;
    Index column = 0;
    for (std::size_t k = 0; k < type.size(); ++k) {
        place(space.trace, row, column,
              leading(draw::orthogonal<T>(system.dimensions[k]), type[k]));
        row += system.dimensions[k];
        place(space.lag, row, column, draw::matrix<T>(d - row, type[k]));
        column += type[k];
    }
    space.lag = added<T>(Matrix<T>::Zero(d, s), size, space.lag);
    describe("the trace space, in the bundles' coordinates", space.trace);
    describe("what V adds to it", space.lag);
    found.cover("V is no trace space", max_norm(space.lag) > 0 && s < d);
    found.cover("V misses the fastest bundle", type.front() == 0);
    return space;
}

template <Real T>
Rotation<T> rotation(Findings& found, Index max_denominator) {
    const Index denominator = draw::integer(2, max_denominator);
    const closed_forms::Resonance nearest(draw::integer(1, denominator - 1), denominator);
    const T detuning = one_of<T>({0, 1, 0x1p-20}) * (draw::between<T>(-1, 1) + T(1) / 3) * 2 / 3;
    found.cover("a resonance", detuning == 0);
    found.cover("nearly a resonance", detuning != 0 && abs(detuning) < 0x1p-20);
    RC_LOG() << "phi / pi = " << nearest.p() << " / " << nearest.q() << " + " << to_double(detuning)
             << " / q^2\n";
    return {nearest, detuning == 0,
            nearest.angle<T>() + pi<T>() * detuning / T(nearest.q() * nearest.q())};
}

template <Real T>
SolvedSystem<T> solved_system(Findings& found, Index max_denominator) {
    const Rotation<T> turn = rotation<T>(found, max_denominator);
    const T rho = 1 / draw::between<T>(1, 6);
    const closed_forms::Tilt<T> w{draw::between<T>(0, 1), draw::between<T>(0, 1)};
    const T lambda = one_of<T>({2, -3, 0.5, -0.25});
    const Matrix<T> frame = draw::orthogonal<T>(3);
    const Matrix<T> a =
        product(frame, closed_forms::mixed_form(rho, turn.phi, w, lambda), inverse(frame));
    describe("A", a);
    found.cover("lines that turn over", closed_forms::skewness(rho, turn.phi) > 1);
    return {a,
            abs(lambda) > 1 ? std::vector<Index>{1, 2} : std::vector<Index>{2, 1},
            turn,
            {rho, closed_forms::mixed_rho(rho, w)}};
}

template <Real T>
AngularSpectrum<T> SolvedSystem<T>::spectrum(Index s) const {
    const T& axes = rho[to_size(s - 1)];
    Interval<T> turning(0);
    if (rotation.resonant) {
        const auto range = closed_forms::normal_form_range(axes, rotation.nearest);
        turning = {range.lower, range.upper};
    } else {
        turning = Interval<T>(closed_forms::normal_form_value(axes, rotation.phi));
    }
    AngularSpectrum<T> result;
    for (const Index fast : {std::min(s, dimensions[0]), std::min(s, dimensions[0]) - 1}) {
        const TraceType type{fast, s - fast};
        const bool cuts_plane = type[dimensions[0] == 2 ? 0 : 1] == 1;
        result.components.push_back({type, cuts_plane ? turning : Interval<T>(0)});
    }
    return result;
}

template <Real T>
Index SolvedSystem<T>::draw_steps() const {
    const Index most = std::same_as<T, double> ? 400 : 100;
    return draw::integer(0, 1) == 0 ? rotation.nearest.q() * draw::integer(1, 3)
                                    : most - draw::integer(0, most / 2);
}

template <Real T>
void SolvedSystem<T>::check_spectrum(Findings& found, const char* claim, const Splitting<T>& run,
                                     Index s, const T& drift, const T& condition) const {
    const Index steps = run.window().steps;
    const AngularSpectrum<T> finite = angular_spectrum(run, s);
    const T bound = drift + convergence_bound(s, steps);
    found.cover("a resonance, and a bound below 0.01", rotation.resonant && 100 * bound < 1);
    found.cover("no resonance, and a bound below 0.05", !rotation.resonant && 20 * bound < 1);
    found.theorem<T>().spectra_agree(claim, finite, spectrum(s), bound,
                                     rounding<T>(3, condition * T(steps)));
    // Or a search that gives up would excuse itself.
    found.at_most<T>("the gap that was asked for", stated_gap(finite), SpectrumOptions{}.gap, 0);
}

template <Real T>
T SolvedSystem<T>::oscillation(Index s) const {
    const T& axes = rho[to_size(s - 1)];
    const T half = tan(rotation.phi / 2);
    return 2 * (atan(half / axes) - atan(half * axes));
}

template <Real T>
T SolvedSystem<T>::convergence_bound(Index s, Index steps) const {
    return detail::bounds::convergence_bound<T>(
        rotation.phi, rotation.resonant ? std::optional(rotation.nearest.q()) : std::nullopt, steps,
        2 * oscillation(s), oscillation(s));
}

}  // namespace gen

template <Real T>
Matrix<T> added(const Matrix<T>& a, const std::type_identity_t<T>& factor, const Matrix<T>& b) {
    return a + factor * b;
}

template <Real T>
T stated_error(const AngularSpectrum<T>& spectrum) {
    double greatest = 0;
    for (const Component<T>& component : spectrum.components) {
        greatest = std::max(greatest, component.error);
    }
    // An estimate that gives up half the digits on these systems would hide any fault.
    return std::min<T>(greatest, sqrt(epsilon<T>()));
}

template <Real T>
T stated_gap(const AngularSpectrum<T>& spectrum) {
    double greatest = 0;
    for (const Component<T>& component : spectrum.components) {
        greatest = std::max(greatest, component.gap.value_or(0));
    }
    return greatest;
}

#define ANGSPEC_INSTANTIATE(T)                                                           \
    template gen::KnownSystem<T> gen::known_system<T>(Findings&, const Shape&);          \
    template Ged<T> gen::ged(Findings&, const KnownSystem<T>&);                          \
    template Ged<T> gen::tilted(const Cocycle<T>&, Ged<T>);                              \
    template MatrixSequence<T> gen::perturbation(Findings&, Index, TimeRange, const T&); \
    template T gen::ratio<T>(Findings&);                                                 \
    template Subspace<T> gen::subspace<T>(Index, Index);                                 \
    template Subspace<T> gen::near(const Subspace<T>&);                                  \
    template gen::TracedSpace<T> gen::traced_space(Findings&, const KnownSystem<T>&);    \
    template gen::Rotation<T> gen::rotation<T>(Findings&, Index);                        \
    template struct gen::SolvedSystem<T>;                                                \
    template gen::SolvedSystem<T> gen::solved_system<T>(Findings&, Index);               \
    template Matrix<T> added<T>(const Matrix<T>&, const T&, const Matrix<T>&);           \
    template T stated_error(const AngularSpectrum<T>&);                                  \
    template T stated_gap(const AngularSpectrum<T>&);
ANGSPEC_INSTANTIATE(double)
ANGSPEC_INSTANTIATE(Float50)
#undef ANGSPEC_INSTANTIATE

}  // namespace angspec::test
