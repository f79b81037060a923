#pragma once

#include "angspec/angular/limit.hpp"
#include "angspec/angular/limit/pieces.ipp"
#include "angspec/angular/limit/resonance.hpp"
#include "angspec/dichotomy/bundle_tables.hpp"

namespace angspec::detail::limit {

template <Real To, Real From>
Matrix<To> converted(const Matrix<From>& a) {
    Matrix<To> result(a.rows(), a.cols());
    for (Index k = 0; k < a.size(); ++k) {
        result(k) = static_cast<To>(a(k));
    }
    return result;
}

/// The trace spaces of one type over a period. Each is named by a *space*: the rigid coordinates of
/// its free part, with a row for each coordinate of the pieces that are not taken whole.
template <Real T>
class Family {
public:
    /// A pair of rows that one mode turns.
    struct Plane {
        Index row;
        /// The number of that mode among those that turn in this family.
        std::size_t turn;
    };

    template <Real From>
    Family(const std::vector<FloquetBundle<From>>& bundles,
           const std::vector<Piece<From>>& pieces) {
        for (const Piece<From>& piece : pieces) {
            add_piece(bundles[piece.bundle], piece);
        }
        for (std::size_t n = 0; n < bundles[0].bases.size(); ++n) {
            Matrix<From> columns;
            Matrix<From> shapes = Matrix<From>::Zero(size_, size_);
            for (const Piece<From>& piece : pieces) {
                const FloquetBundle<From>& bundle = bundles[piece.bundle];
                QrFactors<From> own{bundle.bases[n], {}};
                if (piece.span.size() > 0) {
                    own = thin_qr(product(bundle.shapes[n], piece.span));
                    own.q = product(bundle.bases[n], own.q);
                }
                if (const Index first = columns.cols() - fixed_; first >= 0) {
                    set_block(shapes, first, first,
                              piece.span.size() > 0 ? own.r : bundle.shapes[n]);
                }
                columns = side_by_side(columns, own.q);
            }
            const auto factors = pivoted_qr(columns);
            shapes = product(submatrix(factors.r, fixed_, fixed_, size_, size_), shapes);
            const Index d = columns.rows();
            shapes_.push_back(converted<T>(shapes));
            frames_.push_back(converted<T>(
                side_by_side(submatrix(factors.q, 0, 0, d, fixed_),
                             product(submatrix(factors.q, 0, fixed_, d, size_), shapes))));
        }
    }

    [[nodiscard]] Time period() const { return std::ssize(frames_) - 1; }
    [[nodiscard]] Index dimension() const { return frames_[0].rows(); }
    [[nodiscard]] Index fixed() const { return fixed_; }
    [[nodiscard]] Index size() const { return size_; }
    [[nodiscard]] const std::vector<FreePart>& parts() const { return parts_; }
    [[nodiscard]] const std::vector<Plane>& planes() const { return planes_; }

    /// The angle by which one period turns.
    [[nodiscard]] const T& rotation(std::size_t turn) const { return rotations_[turn]; }

    /// Whether each part is one rotating plane. Half a turn then leaves every space as it is.
    [[nodiscard]] bool has_only_planes() const {
        return parts_.size() == planes_.size() && size_ == 2 * std::ssize(planes_);
    }
    [[nodiscard]] bool has_reflection() const { return !reflected_.empty(); }

    /// The orthonormal fixed vectors, and then what is left of those of the rigid coordinates.
    [[nodiscard]] const Matrix<T>& frame(Time n) const { return frames_[to_size(n)]; }

    /// The second of these in orthonormal coordinates.
    [[nodiscard]] const Matrix<T>& shape(Time n) const { return shapes_[to_size(n)]; }

    /// A basis that is linear in the space.
    [[nodiscard]] Matrix<T> columns(Time n, const Matrix<T>& space) const {
        return side_by_side(submatrix(frame(n), 0, 0, dimension(), fixed_),
                            product(submatrix(frame(n), 0, fixed_, dimension(), size_), space));
    }

    /// Some rotations: a row for each, with a cosine and a sine for each turn, and last the factor
    /// of the reflected coordinates.
    [[nodiscard]] Matrix<T> no_rotations(Index count) const {
        return Matrix<T>(count, 2 * std::ssize(rotations_) + 1);
    }

    /// Sets one of them: by these angles, after one period if `later`.
    void set_rotation(Matrix<T>& rotations, Index row, const std::vector<T>& angles,
                      bool later) const {
        for (Index j = 0; j < std::ssize(angles); ++j) {
            const T angle =
                later ? T(angles[to_size(j)] + rotations_[to_size(j)]) : angles[to_size(j)];
            rotations(row, 2 * j) = angle == 0 ? T(1) : T(cos(angle));
            rotations(row, 2 * j + 1) = angle == 0 ? T(0) : T(sin(angle));
        }
        rotations(row, rotations.cols() - 1) = later ? -1 : 1;
    }

    [[nodiscard]] Matrix<T> turned(Matrix<T> space, const Matrix<T>& rotations, Index row) const {
        for (Index j = 0; j < space.cols(); ++j) {
            turn(&space(0, j), rotations, row);
        }
        return space;
    }

    /// The angles of step n for the space under each of the rotations, padded.
    [[nodiscard]] Vector<T> steps(Time n, const Matrix<T>& space,
                                  const Matrix<T>& rotations) const {
        const Index d = dimension();
        const Index count = rotations.rows();
        const Index s = fixed_ + space.cols();
        // One lane needs no padding, and at many digits each entry costs.
        Matrix<T> table =
            Matrix<T>::Zero(std::floating_point<T> ? padded_rows(2 * count) : 2 * count + 1, d * s);
        Matrix<T> coordinates(count, size_);
        std::vector<T> x(to_size(size_));
        std::vector<VectorSeries<T>> vectors;
        for (Index j = 0; j < s; ++j) {
            for (Index k = 0; k < count && j >= fixed_; ++k) {
                std::copy_n(&space(0, j - fixed_), size_, x.begin());
                turn(x.data(), rotations, k);
                for (Index l = 0; l < size_; ++l) {
                    coordinates(k, l) = x[to_size(l)];
                }
            }
            for (Index e = 0; e < 2 * d; ++e) {
                const Matrix<T>& own = frame(n + e % 2);
                T* const out = &table(e % 2 * count, j * d + e / 2);
                if (j < fixed_) {
                    std::fill_n(out, count, own(e / 2, j));
                }
                for (Index l = 0; l < size_ && j >= fixed_; ++l) {
                    if (moves(space, l, j - fixed_)) {
                        portable::subtract_multiple<OneLane<T>>(out, own(e / 2, fixed_ + l),
                                                                &coordinates(0, l), count);
                    }
                }
            }
            vectors.push_back({&table(0, j * d), table.rows()});
        }
        Vector<T> angles(padded_rows(count));
        span_angles(SpanSeries<T>{d, vectors, count}, count, angles.data());
        return angles;
    }

    /// The mean over the steps of a period and over the rotations.
    [[nodiscard]] T mean(const Matrix<T>& space, const Matrix<T>& rotations) const {
        CompensatedSum<T> sum;
        for (Time n = 0; n < period(); ++n) {
            sum.add(series_sum(steps(n, space, rotations).data(), rotations.rows()));
        }
        return sum.value() / T(period() * rotations.rows());
    }

    /// The space with the first axis of each plane, for a family of planes alone.
    [[nodiscard]] Matrix<T> first_axes() const {
        Matrix<T> space = Matrix<T>::Zero(size_, size_ / 2);
        for (Index j = 0; j < space.cols(); ++j) {
            space(2 * j, j) = 1;
        }
        return space;
    }

private:
    template <Real From>
    void add_piece(const FloquetBundle<From>& bundle, const Piece<From>& piece) {
        if (piece.taken == piece.size) {
            fixed_ += piece.size;
            return;
        }
        parts_.push_back({piece.size, piece.taken});
        for (const PieceMode& own : piece.modes) {
            const FloquetMode<From>& mode = bundle.modes[own.mode];
            for (Index i = 0; i < own.dimension; ++i, ++size_) {
                partners_.push_back(!mode.turns ? size_ : i % 2 == 0 ? size_ + 1 : size_ - 1);
                if (mode.turns && i % 2 == 0) {
                    planes_.push_back({size_, rotations_.size()});
                } else if (!mode.turns && mode.rotation > 0) {
                    reflected_.push_back(size_);
                }
            }
            if (mode.turns) {
                rotations_.push_back(static_cast<T>(mode.rotation));
            }
        }
    }

    /// Whether some rotation makes this entry of the space other than zero.
    [[nodiscard]] bool moves(const Matrix<T>& space, Index row, Index column) const {
        return space(row, column) != 0 || space(partners_[to_size(row)], column) != 0;
    }

    void turn(T* x, const Matrix<T>& rotations, Index row) const {
        for (const Plane& plane : planes_) {
            const T& c = rotations(row, 2 * static_cast<Index>(plane.turn));
            const T& s = rotations(row, 2 * static_cast<Index>(plane.turn) + 1);
            const T first = x[plane.row];
            x[plane.row] = c * first - s * x[plane.row + 1];
            x[plane.row + 1] = s * first + c * x[plane.row + 1];
        }
        for (const Index k : reflected_) {
            x[k] *= rotations(row, rotations.cols() - 1);
        }
    }

    Index fixed_ = 0;
    Index size_ = 0;
    std::vector<FreePart> parts_;
    std::vector<Plane> planes_;
    std::vector<Index> partners_;
    std::vector<Index> reflected_;
    std::vector<T> rotations_;
    std::vector<Matrix<T>> frames_;
    std::vector<Matrix<T>> shapes_;
};

/// The closure of the powers of one period, as it acts on a family: a torus times a finite group.
/// Relations are known modulo pi. That is all that lines in planes can tell. Other spaces see the
/// closure of the even powers, whose angles are twice as large, and its image one period later.
template <Real T>
class Group {
public:
    Group(const Family<T>& family, const OrbitClosure& closure)
        : family_(family),
          closure_(closure),
          whole_(family.has_only_planes() ? pi<T>() : T(2 * pi<T>())),
          cosets_(!family.has_only_planes() && (family.has_reflection() || !closure.orders.empty())
                      ? 2
                      : 1) {}

    [[nodiscard]] const Family<T>& family() const { return family_; }
    [[nodiscard]] const OrbitClosure& closure() const { return closure_; }
    [[nodiscard]] std::size_t axes() const { return closure_.axes.size(); }
    [[nodiscard]] std::size_t circles() const { return axes() - closure_.orders.size(); }
    [[nodiscard]] Index cosets() const { return cosets_; }
    /// The angle that a coordinate of 1 along an axis stands for.
    [[nodiscard]] const T& whole() const { return whole_; }

    /// The steps of a period times the order of the finite group.
    [[nodiscard]] double finite_steps() const {
        auto count = static_cast<double>(cosets_ * family_.period());
        for (const Index order : closure_.orders) {
            count *= static_cast<double>(order);
        }
        return count;
    }

    /// The angle by which the fastest plane turns along a whole axis.
    [[nodiscard]] double speed(std::size_t axis) const {
        return to_double(whole_) *
               static_cast<double>(std::abs(std::ranges::max(
                   closure_.axes[axis], {}, [](Index entry) { return std::abs(entry); })));
    }

    /// Sets a rotation from its coordinates along the axes, each of which has the period 1.
    void set(Matrix<T>& rotations, Index row, const std::vector<T>& y, bool later) const {
        std::vector<T> angles(axes(), T(0));
        for (std::size_t j = 0; j < axes(); ++j) {
            for (std::size_t i = 0; i < axes(); ++i) {
                angles[j] += y[i] * T(closure_.axes[i][j]);
            }
            angles[j] = whole_ * (angles[j] - floor(angles[j]));
        }
        family_.set_rotation(rotations, row, angles, later);
    }

    /// So many equally spaced points on each of the first axes, in each coset.
    [[nodiscard]] Matrix<T> grid(const std::vector<Index>& counts) const {
        Matrix<T> rotations = family_.no_rotations(
            std::accumulate(counts.begin(), counts.end(), cosets_, std::multiplies<>()));
        std::vector<T> y(axes(), T(0));
        for (Index row = 0; row < rotations.rows(); ++row) {
            Index rest = row;
            for (std::size_t i = 0; i < counts.size(); rest /= counts[i++]) {
                y[i] = T(rest % counts[i]) / T(counts[i]);
            }
            set(rotations, row, y, rest > 0);
        }
        return rotations;
    }

private:
    const Family<T>& family_;
    const OrbitClosure& closure_;
    T whole_;
    Index cosets_;
};

/// A mean over a group, with the error of the method alone.
template <Real T>
struct Integral {
    T value;
    double error = 0;
};

/// The space of a point of the search. Nothing if its chains are so nearly
/// dependent that rounding would decide their span.
template <Real T, Real From>
std::optional<Matrix<T>> space_of(const std::vector<FloquetBundle<From>>& bundles,
                                  const std::vector<Piece<From>>& pieces, const Stratum& stratum,
                                  const Point& point, const double* chart, double independence) {
    std::vector<Matrix<T>> columns(pieces.size());
    for (std::size_t k = 0; k < stratum.size(); ++k) {
        const Generators& own = stratum[k];
        const FloquetBundle<From>& bundle = bundles[pieces[own.piece].bundle];
        Matrix<T> x = converted<T>(point.parts[k].displaced(chart));
        if (pieces[own.piece].constrained) {
            x = product(converted<T>(bundle.kernels[to_size(own.length - 1)]), x);
        }
        columns[own.piece] = side_by_side(columns[own.piece], x);
        for (Index power = 1; power < own.length; ++power) {
            x = times<T>(static_cast<T>(1 / max_norm(bundle.nilpotent)),
                         product(converted<T>(bundle.nilpotent), x));
            columns[own.piece] = side_by_side(columns[own.piece], x);
        }
    }
    Matrix<T> space;
    for (std::size_t k = 0; k < pieces.size(); ++k) {
        if (columns[k].size() == 0) {
            continue;
        }
        if (pieces[k].constrained) {
            const QrFactors<T> factors = thin_qr(columns[k]);
            if (singular_values(factors.r)(factors.r.cols() - 1) < T(independence)) {
                return std::nullopt;
            }
            columns[k] = factors.q;
        }
        Matrix<T> larger =
            Matrix<T>::Zero(space.rows() + pieces[k].size, space.cols() + pieces[k].taken);
        set_block(larger, 0, 0, space);
        set_block(larger, space.rows(), space.cols(), columns[k]);
        space = std::move(larger);
    }
    return space;
}

}  // namespace angspec::detail::limit
