#pragma once

#include "angspec/orbits/forward_orbit.hpp"
#include "angspec/orbits/regularity.hpp"

#include <deque>
#include <exception>
#include <map>
#include <mutex>

namespace angspec {
namespace detail {

template <Real T>
class OrbitStore {
public:
    OrbitStore(const VectorFunction<T>& map, const Vector<T>& start)
        : map_(map),
          d_(map.dimension),
          length_(std::clamp<Index>(65536 / (d_ * d_), 16, 256)),
          capacity_(
              std::max<std::size_t>(4, (48U << 20U) / (to_size(length_ * d_ * d_) * sizeof(T)))),
          checkpoints_(start.data(), start.data() + start.size()) {}

    [[nodiscard]] Index dimension() const { return d_; }

    void read_points(Time first, Index count, T* out) {
        std::vector<T> x = checkpoint(first / length_);
        for (Time n = first / length_ * length_; n < first + count; ++n) {
            if (n >= first) {
                out = std::copy(x.begin(), x.end(), out);
            }
            if (n + 1 < first + count) {
                advance(n, x, nullptr);
            }
        }
    }

    void read_jacobians(Time first, Index count, T* out) {
        while (count > 0) {
            const Index offset = first % length_;
            const Index run = std::min(count, length_ - offset);
            const std::shared_ptr<Block> block = block_at(first / length_);
            const std::lock_guard lock(block->mutex);
            fill(*block, first - offset, offset + run);
            for (Time n = first; n < first + run; ++n) {
                if (const auto fault = block->faults.find(n); fault != block->faults.end()) {
                    std::rethrow_exception(fault->second);
                }
            }
            out = std::copy_n(block->jacobians.data() + offset * d_ * d_, run * d_ * d_, out);
            first += run;
            count -= run;
        }
    }

private:
    struct Block {
        std::mutex mutex;
        /// The point after the Jacobians that are there so far.
        std::vector<T> x;
        Index filled = 0;
        std::vector<T> jacobians;
        /// A useless Jacobian is an error only for those who read it, and not in a transient.
        std::map<Time, std::exception_ptr> faults;
    };

    /// Leaves x as it was if it throws.
    void advance(Time n, std::vector<T>& x, T* jacobian) const {
        thread_local std::vector<T> image;
        image.resize(x.size());
        map_.evaluate(T(n), x.data(), image.data(), jacobian);
        for (const T& value : image) {
            if (!(abs(value) < bound_)) {
                throw ComputationError(
                    "the orbit diverged at step " + std::to_string(n + 1) +
                    (abs(value) >= bound_ ? "" : ": a value is undefined (NaN)") +
                    "; try another start or other parameters");
            }
        }
        std::copy(image.begin(), image.end(), x.begin());
    }

    void fill(Block& block, Time begin, Index wanted) {
        if (block.x.empty()) {
            block.x = checkpoint(begin / length_);
            block.jacobians.resize(to_size(length_ * d_ * d_));
        }
        const T limit = singular_condition<T>(d_);
        for (; block.filled < wanted; ++block.filled) {
            const Time n = begin + block.filled;
            T* jacobian = &block.jacobians[to_size(block.filled * d_ * d_)];
            try {
                advance(n, block.x, jacobian);
            } catch (const PrecisionError&) {
                advance(n, block.x, nullptr);
                block.faults[n] = divergence_or(std::current_exception(), n + 1, block.x);
                continue;
            }
            if (first_irregular(jacobian, d_, 1, limit) == 0) {
                const InputError error("the Jacobian at step " + std::to_string(n) + " " +
                                       irregularity(jacobian, d_));
                block.faults[n] = divergence_or(std::make_exception_ptr(error), n + 1, block.x);
            }
        }
        if (block.filled == length_) {
            const std::lock_guard lock(checkpoint_mutex_);
            if (std::ssize(checkpoints_) == (begin / length_ + 1) * d_) {
                checkpoints_.insert(checkpoints_.end(), block.x.begin(), block.x.end());
            }
        }
    }

    /// On the way to infinity Jacobians often go bad first; the divergence is then the cause.
    std::exception_ptr divergence_or(const std::exception_ptr& fault, Time n,
                                     std::vector<T> x) const {
        try {
            for (Time k = n; k < n + 16; ++k) {
                advance(k, x, nullptr);
            }
        } catch (const ComputationError&) {
            return std::current_exception();
        }
        return fault;
    }

    std::vector<T> checkpoint(Index k) {
        require_table_fits(static_cast<double>(k), to_size(d_) * sizeof(T), "the orbit's points");
        const std::lock_guard lock(checkpoint_mutex_);
        for (Index last = std::ssize(checkpoints_) / d_ - 1; last < k; ++last) {
            std::vector<T> x(checkpoints_.end() - d_, checkpoints_.end());
            for (Time n = last * length_; n < (last + 1) * length_; ++n) {
                advance(n, x, nullptr);
            }
            checkpoints_.insert(checkpoints_.end(), x.begin(), x.end());
        }
        return {checkpoints_.begin() + k * d_, checkpoints_.begin() + (k + 1) * d_};
    }

    std::shared_ptr<Block> block_at(Index k) {
        const std::lock_guard lock(cache_mutex_);
        if (!cache_.contains(k)) {
            if (arrivals_.size() == capacity_) {
                cache_.erase(arrivals_.front());
                arrivals_.pop_front();
            }
            arrivals_.push_back(k);
            cache_[k] = std::make_shared<Block>();
        }
        return cache_[k];
    }

    VectorFunction<T> map_;
    Index d_;
    /// Steps in a block, and blocks in the cache.
    Index length_;
    std::size_t capacity_;
    /// The same at every precision, with room for squares in double.
    T bound_ = ldexp(T(1), 500);
    std::mutex checkpoint_mutex_;
    /// The first point of each block that has been reached.
    std::vector<T> checkpoints_;
    std::mutex cache_mutex_;
    std::map<Index, std::shared_ptr<Block>> cache_;
    std::deque<Index> arrivals_;
};

}  // namespace detail

template <Real T>
ForwardOrbit<T>::ForwardOrbit(const VectorFunction<T>& map, const Vector<T>& start) {
    if (map.dimension < 1 || start.size() != map.dimension) {
        throw DimensionMismatch("the start has " + std::to_string(start.size()) +
                                " values for a map of dimension " + std::to_string(map.dimension));
    }
    store_ = std::make_shared<detail::OrbitStore<T>>(map, start);
}

template <Real T>
Matrix<T> ForwardOrbit<T>::points(Time first, Index count) const {
    if (first < 0 || count < 0) {
        throw InputError("an orbit has no points before time 0");
    }
    detail::require_table_fits(static_cast<double>(count), to_size(store_->dimension()) * sizeof(T),
                               "the orbit's points");
    Matrix<T> result(store_->dimension(), count);
    store_->read_points(first, count, result.data());
    return result;
}

template <Real T>
Cocycle<T> ForwardOrbit<T>::cocycle(Index transient) const {
    if (transient < 0) {
        throw InputError("a transient cannot be negative");
    }
    return {store_->dimension(),
            {.begin = transient, .end = endless},
            [store = store_](Time first, Index count, T* out) {
                store->read_jacobians(first, count, out);
            }};
}

}  // namespace angspec
