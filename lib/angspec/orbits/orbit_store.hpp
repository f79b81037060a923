#pragma once

// The states and matrices of an orbit, computed when they are read and cached in blocks.

#include "angspec/cocycle/regularity.hpp"
#include "angspec/orbits/forward_orbit.hpp"
#include "angspec/scalar/progress.hpp"

#include <deque>
#include <exception>
#include <map>
#include <mutex>

namespace angspec::detail {

template <Real T>
class OrbitStore {
public:
    /// What is known of one step.
    struct Step {
        std::vector<T> state;
        std::vector<T> next;
        /// Empty if they were not asked for, or would not fit their block.
        std::vector<T> factors;
        Route<T> route;
        bool singular = false;
    };

    explicit OrbitStore(OrbitSetup<T> setup)
        : setup_(std::move(setup)),
          d_(setup_.points.rows()),
          length_(std::clamp<Index>(65536 / (d_ * d_), 16, 256)) {
        const auto walker = lease();
        checkpoints_ = walker->state_at(0, setup_.points.data());
        size_ = std::ssize(checkpoints_);
        // One round settles the modes, which a point on a switching surface leaves open.
        for (Time n = 0; setup_.periodic && setup_.evolution.h && n < setup_.points.cols(); ++n) {
            const std::vector<T> state = checkpoints_;
            walker->advance(n, state.data(), checkpoints_.data(), {});
            accept(n, checkpoints_.data());
        }
    }

    [[nodiscard]] const OrbitSetup<T>& setup() const { return setup_; }
    [[nodiscard]] Index dimension() const { return d_; }

    struct GiveBack {
        OrbitStore* store;

        void operator()(Walker<T>* walker) const {
            const std::lock_guard lock(store->pool_mutex_);
            store->pool_.emplace_back(walker);
        }
    };

    /// A walker for the caller alone, which comes back when it is dropped.
    [[nodiscard]] std::unique_ptr<Walker<T>, GiveBack> lease() {
        const std::lock_guard lock(pool_mutex_);
        if (pool_.empty()) {
            pool_.push_back(make_walker(setup_.evolution));
        }
        std::unique_ptr<Walker<T>, GiveBack> walker(pool_.back().release(), GiveBack{this});
        pool_.pop_back();
        return walker;
    }

    /// The state at time n; it needs only the steps before n.
    [[nodiscard]] std::vector<T> state(Time n) {
        return n == 0 ? checkpoint(0, false) : step(n - 1, false).next;
    }

    /// With factors, it throws what was wrong with them.
    [[nodiscard]] Step step(Time n, bool with_factors) {
        const Index k = n % length_;
        const std::shared_ptr<Block> block = block_at(n / length_);
        const std::lock_guard lock(block->mutex);
        fill(*block, n / length_, k + 1, with_factors);
        const auto state = block->states.begin() + k * size_;
        Step result{{state, state + size_}, {state + size_, state + 2 * size_}, {}, {}};
        if (with_factors) {
            const Entry& entry = block->entries[to_size(k)];
            if (entry.fault) {
                std::rethrow_exception(entry.fault);
            }
            const auto first = block->factors.begin() + entry.offset;
            result.factors.assign(first, first + entry.count * d_ * d_);
            result.singular = entry.singular;
        } else if (k < std::ssize(block->routes)) {
            result.route = block->routes[to_size(k)];
        }
        return result;
    }

    /// As StepSource::read_whole, within one period.
    [[nodiscard]] Index read_whole(Time first, Index count, T* out) {
        for (Index done = 0; done < count;) {
            const Time n = first + done;
            const Index offset = n % length_;
            const Index end = std::min(offset + count - done, length_);
            const std::shared_ptr<Block> block = block_at(n / length_);
            const std::lock_guard lock(block->mutex);
            fill(*block, n / length_, end, true);
            Index k = offset;
            while (k < end && block->entries[to_size(k)].is_whole()) {
                ++k;
            }
            out = std::copy_n(block->factors.data() + block->entries[to_size(offset)].offset,
                              (k - offset) * d_ * d_, out);
            done += k - offset;
            if (k < end) {
                return done;
            }
        }
        return count;
    }

    /// Throws ComputationError unless the point after step n is in range.
    void check_range(Time n, const T* x) const {
        for (Index i = 0; i < d_; ++i) {
            if (!(abs(x[i]) < bound_)) {
                throw_divergence(
                    n + 1, std::string(abs(x[i]) >= bound_ ? "" : ": a value is undefined (NaN)") +
                               (setup_.evolution.substeps > 0 ? "; the step may be too long" : ""));
            }
        }
    }

    /// On the way to infinity Jacobians often go bad first. This throws if the divergence is near.
    void look_ahead(Time n, std::vector<T> state) {
        const auto walker = lease();
        std::vector<T> next(state.size());
        for (Time k = n; k < n + 16 && !setup_.periodic; ++k, state.swap(next)) {
            walker->advance(k, state.data(), next.data(), {});
            check_range(k, next.data());
        }
    }

private:
    struct Entry {
        Index offset = 0;
        Index count = 0;
        bool singular = false;
        /// A useless Jacobian is an error only for those who read it, and not in a transient.
        std::exception_ptr fault = {};

        [[nodiscard]] bool is_whole() const { return count == 1 && !singular && !fault; }
    };

    struct Block {
        std::mutex mutex;
        /// One more than the steps that have been taken.
        std::vector<T> states;
        /// For the first so many steps.
        std::vector<Entry> entries;
        std::vector<T> factors;
        std::vector<Route<T>> routes;
        std::size_t legs = 0;
        /// What the cache has counted for it; nothing once it has left.
        std::optional<std::size_t> bytes = 0;
    };

    void accept(Time n, T* next) const {
        check_range(n, next);
        if (setup_.periodic) {
            std::copy_n(&setup_.points(0, (n + 1) % setup_.points.cols()), d_, next);
        }
    }

    /// Makes the first `wanted` steps of block number k known.
    void fill(Block& block, Index k, Index wanted, bool with_factors) {
        if (block.states.empty()) {
            block.states = checkpoint(k, with_factors);
            block.states.reserve(to_size((length_ + 1) * size_));
        }
        if (with_factors && block.entries.empty()) {
            block.entries.reserve(to_size(length_));
            block.factors.reserve(to_size(length_ * d_ * d_));
        }
        const auto taken = [&] { return std::ssize(block.states) / size_ - 1; };
        const Index first = with_factors ? std::ssize(block.entries) : taken();
        if (first >= wanted) {
            return;
        }
        const auto walker = lease();
        const Index known = taken();
        std::vector<T> next(to_size(size_));
        for (Index i = first; i < wanted; ++i) {
            const Time n = k * length_ + i;
            T* const state = &block.states[to_size(i * size_)];
            if (n == setup_.transient && !setup_.periodic) {
                walker->clear_record(state);
            }
            if (with_factors) {
                block.entries.push_back(form(*walker, n, state, next, block.factors));
            } else {
                // Small systems keep their matrices instead.
                Route<T> route;
                const bool keeps = d_ >= least_matrix_free && std::ssize(block.routes) == i;
                walker->advance(n, state, next.data(), {.route = keeps ? &route : nullptr});
                accept(n, next.data());
                block.legs += route.size();
                if (keeps) {
                    block.routes.push_back(std::move(route));
                }
            }
            if (i >= known) {
                block.states.insert(block.states.end(), next.begin(), next.end());
            }
        }
        count_bytes(block);
        const std::lock_guard lock(checkpoint_mutex_);
        if (taken() == length_ && std::ssize(checkpoints_) == (k + 1) * size_) {
            checkpoints_.insert(checkpoints_.end(), block.states.end() - size_, block.states.end());
        }
    }

    Entry form(Walker<T>& walker, Time n, const T* state, std::vector<T>& next,
               std::vector<T>& factors) {
        Entry entry{.offset = std::ssize(factors)};
        // Beyond this, the steps of a stiff flow are integrated again for each reader.
        const bool fits = entry.offset < length_ * d_ * d_ + (Index{1} << 21);
        try {
            if (fits && n >= setup_.transient) {
                walker.append_factors(n, state, next.data(), factors);
            } else {
                walker.advance(n, state, next.data(), {});
            }
        } catch (const PrecisionError&) {
            entry.fault = std::current_exception();
            walker.advance(n, state, next.data(), {});
        }
        accept(n, next.data());
        entry.count = (std::ssize(factors) - entry.offset) / (d_ * d_);
        const T* const a = factors.data() + entry.offset;
        if (!setup_.evolution.h && entry.count == 1 && first_irregular(a, d_, 1, limit_) == 0) {
            entry.singular = true;
            if (!std::all_of(a, a + d_ * d_, [](const T& x) { return isfinite(x); })) {
                entry.fault = std::make_exception_ptr(InputError(
                    "the Jacobian at step " + std::to_string(n) + " " + irregularity(a, d_)));
            }
        }
        try {
            if (entry.fault) {
                look_ahead(n + 1, next);
            }
        } catch (const ComputationError&) {
            entry.fault = std::current_exception();
        }
        return entry;
    }

    /// The first state of block k. Locks are taken on earlier blocks only, so none waits in a
    /// circle.
    std::vector<T> checkpoint(Index k, bool with_factors) {
        require_table_fits(static_cast<double>(k), to_size(size_) * sizeof(T),
                           "the orbit's points");
        while (true) {
            Index last = 0;
            {
                const std::lock_guard lock(checkpoint_mutex_);
                last = std::ssize(checkpoints_) / size_ - 1;
                if (last >= k) {
                    return {checkpoints_.begin() + k * size_,
                            checkpoints_.begin() + (k + 1) * size_};
                }
            }
            const Progress* const progress = AmbientProgress::current();
            if (progress != nullptr && k - last > 64) {
                notify(*progress, "following the orbit",
                       static_cast<double>(last) / static_cast<double>(k));
            }
            // A reader that skips a little will come back for the matrices in between.
            const bool is_near = (k - last) * length_ * d_ * d_ <= (Index{1} << 21);
            const std::shared_ptr<Block> block = block_at(last);
            const std::lock_guard lock(block->mutex);
            fill(*block, last, length_, with_factors && is_near);
        }
    }

    std::shared_ptr<Block> block_at(Index k) {
        // The bundles of a larger system take far more than its matrices.
        const std::size_t capacity = (d_ <= 8 ? 48U : 160U) << 20U;
        const std::lock_guard lock(cache_mutex_);
        if (const auto found = cache_.find(k); found != cache_.end()) {
            return found->second;
        }
        while (cached_bytes_ > capacity && arrivals_.size() >= 4) {
            std::optional<std::size_t>& bytes = cache_[arrivals_.front()]->bytes;
            cached_bytes_ -= bytes.value_or(0);
            bytes.reset();
            cache_.erase(arrivals_.front());
            arrivals_.pop_front();
        }
        arrivals_.push_back(k);
        return cache_[k] = std::make_shared<Block>();
    }

    void count_bytes(Block& block) {
        const std::size_t bytes = (block.states.capacity() + block.factors.capacity()) * sizeof(T) +
                                  block.entries.capacity() * sizeof(Entry) +
                                  block.legs * sizeof(Leg<T>);
        const std::lock_guard lock(cache_mutex_);
        if (block.bytes) {
            cached_bytes_ += bytes - *block.bytes;
            block.bytes = bytes;
        }
    }

    OrbitSetup<T> setup_;
    Index d_;
    /// The numbers in a state, and the steps in a block.
    Index size_ = 0;
    Index length_;
    /// The same at every precision, with room for squares in double.
    T bound_ = ldexp(T(1), 500);
    T limit_ = singular_condition<T>(d_);
    std::mutex pool_mutex_;
    std::vector<std::unique_ptr<Walker<T>>> pool_;
    std::mutex checkpoint_mutex_;
    /// The first state of each block that has been reached.
    std::vector<T> checkpoints_;
    std::mutex cache_mutex_;
    std::map<Index, std::shared_ptr<Block>> cache_;
    std::deque<Index> arrivals_;
    std::size_t cached_bytes_ = 0;
};

}  // namespace angspec::detail
