#pragma once

// Takes the steps of a map or of a flow's time-h map, for the point and for tangent vectors.

#include "angspec/cocycle/cocycle.hpp"
#include "angspec/orbits/dynamics.hpp"

namespace angspec::detail {

/// One step of the integrator, or, with dt = 0, the jump at a switching surface.
template <Real T>
struct Leg {
    T t;
    T dt;
    /// A factor of the matrix ends here.
    bool cut = false;
    /// The state at the start, if it was asked for; for a jump, u and w of I + u w^T.
    std::vector<T> data = {};
};

template <Real T>
using Route = std::vector<Leg<T>>;

/// What a step does besides advancing the state.
template <Real T>
struct Passengers {
    Tangents<T>* tangents = nullptr;
    /// Called after each factor of the step's matrix, the last one too.
    const std::function<void()>* cut = nullptr;
    /// Receives the legs of a flow.
    Route<T>* route = nullptr;
};

/// How the integrator has fared along an orbit.
struct IntegrationRecord {
    /// The largest estimated error of one time-h map and its derivative.
    double error = 0;
    double shortest_step = HUGE_VAL;
    double longest_step = 0;
};

/// A walker serves one thread at a time. A step depends on the state alone, whose first entries are
/// the point; so the orbit is the same whatever moves with it.
template <Real T>
class Walker {
public:
    virtual ~Walker() = default;

    /// The state of an orbit that starts at x at step n.
    [[nodiscard]] virtual std::vector<T> state_at(Time n, const T* x) = 0;

    /// Throws ComputationError if the orbit cannot be continued.
    virtual void advance(Time n, const T* state, T* next, const Passengers<T>& passengers) = 0;

    /// Moves tangents through step n once more, or through its transpose. A route that `advance`
    /// has left saves the error control; it may be empty.
    virtual void repeat(Time n, const T* state, const Route<T>& route,
                        const Passengers<T>& passengers, bool transposed) = 0;

    /// Advances the state, and appends the factors of the step's matrix, earliest first.
    virtual void append_factors(Time n, const T* state, T* next, std::vector<T>& factors) = 0;

    [[nodiscard]] virtual IntegrationRecord record(const T* /*state*/) const { return {}; }
    virtual void clear_record(T* /*state*/) const {}
};

/// A map, or a flow with the way to integrate it.
template <Real T>
struct Evolution {
    SharedDynamics<T> dynamics;
    /// Nothing for a map.
    std::optional<T> h = {};
    /// So many equal steps in each h; 0 lets the error choose them.
    Index substeps = 0;
    /// Without estimates, equal steps cost less, but their matrix is always a single factor.
    bool estimates = true;
};

template <Real T>
[[nodiscard]] std::unique_ptr<Walker<T>> make_walker(const Evolution<T>& evolution);

/// Multiplies the factors of step n of a flow. Throws PrecisionError if the product keeps fewer
/// than five digits of its slowest direction.
template <Real T>
void multiply_factors(const std::vector<T>& factors, Index dimension, Time n, const T& h, T* out);

/// The error of one time-h map that the steps aim to stay below.
inline constexpr double flow_tolerance = 1e-9;

/// Sentences for the user.
[[nodiscard]] std::vector<std::string> describe(const IntegrationRecord& record, double h,
                                                bool is_given);

[[noreturn]] void throw_divergence(Time step, const std::string& how);

}  // namespace angspec::detail
