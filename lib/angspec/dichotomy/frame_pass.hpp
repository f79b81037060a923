#pragma once

// Moves one frame through a cocycle: A_n Q_n = Q_{n+1} R_n. Ordinary steps go through the kernels
// in blocks; those that are singular, have several factors or have no matrix are taken one by one.

#include "angspec/dichotomy/pass_input.hpp"

#include <map>

namespace angspec::detail {

/// For the steps whose R_n does not fit the range of a double: row i of R_n is 2^grade[i] times the
/// row that is stored.
using Grades = std::map<Time, std::vector<int>>;

struct PassRules {
    Run run = Run::main;
    Handicap handicap = {};
    /// Beyond these times the pass takes the identity.
    TimeRange data = {};
    /// A singular step is refused at these times, and bridged at all others.
    TimeRange window = {};
    /// Here the frame has settled, so that a lost direction shows a lack of precision.
    TimeRange settled = {};
};

/// The caller provides the first of count + 1 frames.
template <Real T>
struct PassSteps {
    Index count;
    T* frames;
    T* triangles;
    /// Direction i grows in step n by 2^exponents[e] diagonals[e], where e = n * columns + i.
    T* diagonals;
    int* exponents;
};

template <Real T>
class FrameDriver {
public:
    FrameDriver(const Cocycle<T>& cocycle, const PassShape& shape, const PassRules& rules);

    /// Throws InputError if a step of the window is singular in the directions that are needed, and
    /// PrecisionError if one is so badly scaled that they are lost.
    void forward(Time first, const PassSteps<T>& steps);

    /// Replaces the frame by the orthonormal factor of A_n^T times it.
    void transposed(Time n, T* frame);

    /// Those of the steps so far.
    [[nodiscard]] Grades& grades() { return grades_; }

private:
    struct Product;

    /// Takes ordinary steps from number `at` on, and returns how many.
    Index take_block(Time first, const PassSteps<T>& steps, Index at, Index count);
    void take_one(Time first, const PassSteps<T>& steps, Index at);
    Product move(Time n, T* frame, bool transposed, bool off_orbit);
    void absorb(Time n, T* frame, Product& product);
    /// Whether the step is singular in the directions that are needed.
    bool is_singular(Time n, const T* frame, const Product& product);

    const Cocycle<T>& cocycle_;
    PassShape shape_;
    PassRules rules_;
    PassReader<T> reader_;
    PassKernels<T> kernels_;
    /// The steps that the next block tries; 0 if there are no matrices.
    Index block_;
    std::vector<T> matrices_;
    std::vector<int> scales_;
    std::vector<T> factor_;
    /// The growth in the last regular step, which stands in for that of a singular one.
    std::vector<T> last_diagonals_;
    std::vector<int> last_exponents_;
    Grades grades_;
};

/// The backward kernel for one run, on steps that begin at the time `first` and may have grades.
template <Real T>
void pass_backward(const PassShape& shape, const BackwardSteps<T>& steps, Time first,
                   const Grades& grades);

/// The frame at the start of the given steps. For the main run it comes from a pass of the
/// transposed matrices, backwards over those steps: its leading columns are then orthogonal to the
/// slower bundles, which is as far from them as a start can be.
template <Real T>
[[nodiscard]] Matrix<T> starting_frame(const Cocycle<T>& cocycle, const PassShape& shape,
                                       TimeRange lead_in, Run run);

}  // namespace angspec::detail
