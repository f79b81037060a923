#pragma once

#include "angspec/scalar/real.hpp"

#include <Eigen/Core>
#include <boost/version.hpp>

#include <type_traits>

// Boost 1.74 takes anything with a const_iterator for a container of bytes, Eigen's types too.
#if BOOST_VERSION < 107700
#include <boost/multiprecision/traits/is_byte_container.hpp>

namespace boost::multiprecision::detail {
template <class C>
    requires std::is_base_of_v<Eigen::EigenBase<C>, C> || requires { typename C::StorageKind; }
struct is_byte_container<C> : boost::false_type {};
}  // namespace boost::multiprecision::detail
#endif

/// Boost's own adaptor is too old for Eigen 3.4 in Boost 1.74.
template <unsigned Digits>
struct Eigen::NumTraits<angspec::Multiprecision<Digits>>
    : Eigen::GenericNumTraits<angspec::Multiprecision<Digits>> {
    using Real = angspec::Multiprecision<Digits>;
    // High costs keep Eigen from unrolling loops, which only slows the compiler.
    enum { ReadCost = 10, AddCost = 100, MulCost = 100 };
    static Real dummy_precision() { return 1000 * std::numeric_limits<Real>::epsilon(); }
};

namespace angspec {

template <Field T>
using Matrix = Eigen::Matrix<T, Eigen::Dynamic, Eigen::Dynamic>;

template <Field T>
using Vector = Eigen::Matrix<T, Eigen::Dynamic, 1>;

}  // namespace angspec
