#include "angspec/run/angles.hpp"

#include "angspec/geometry/angles.hpp"
#include "angspec/run/recorder.hpp"
#include "angspec/run/workflow.hpp"

namespace angspec {

run::AnglesResult run::angles(const AnglesRequest& request) {
    AnglesResult result;
    on_threads(request.resources, [&] {
        with_precision(
            detail::wanted_digits(request.resources), [&]<Real T>(std::type_identity<T>) {
                const Matrix<T> first = request.first.read<T>();
                const Subspace<T> v = detail::span_of(first, request.first.name);
                const Matrix<T> second = request.second.read<T>();
                const Subspace<T> w = detail::span_of(second, request.second.name);
                result = {decimal_digits<T>, detail::Recorder<T>().numbers(principal_angles(v, w)),
                          to_double<T>(span_error(first) + span_error(second))};
            });
    });
    return result;
}

}  // namespace angspec
