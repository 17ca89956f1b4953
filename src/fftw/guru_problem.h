// What any of FFTW's planners asks for, in the terms of its guru interface.

#pragma once

#include <array>
#include <compare>
#include <vector>

#include "loops/loops.h"
#include "qft/plan.h"

namespace qft::fftw {

using loops::BySide;
using loops::kIn;
using loops::kOut;
using loops::Loop;
using loops::Side;

// How an array holds what qft would have as plain samples or bins.
enum class Packing {
  kNone,
  kHalfcomplex,  // the real parts of the bins, and then the imaginary ones backwards
  kHartley,      // the same of their differences and sums
  kPaired,       // samples 2 k and 2 k + 1 lie where the two parts of bin k do
};

// Clang 14 takes the 0 inside a defaulted comparison for a pointer.
// NOLINTBEGIN(modernize-use-nullptr)

struct TransformedAxis : Loop {
  qft_kind kind;
  Packing packing = Packing::kNone;

  auto operator<=>(const TransformedAxis&) const = default;
};

struct GuruProblem {
  // Every axis of an r2c or c2r has that kind, and the last is halved.
  std::vector<TransformedAxis> axes = {};
  std::vector<Loop> batch = {};
  bool split = false;
  bool spares_input = false;
  int threads = 1;
  bool uses_callers_loop = false;

  auto operator<=>(const GuruProblem&) const = default;

  qft_kind Kind() const { return axes.back().kind; }
  bool IsHalved() const { return IsComplex(kIn) != IsComplex(kOut); }
  bool IsComplex(Side side) const;
  ptrdiff_t ScalarsPerElement(Side side) const { return IsComplex(side) && !split ? 2 : 1; }
  // The batch's loops and then the axes, with the lengths that they have on that side.
  std::vector<Loop> Loops(Side side) const;
};

// NOLINTEND(modernize-use-nullptr)

// The real parts and then the imaginary ones, by Side. A real array is given twice.
template <class T>
using UserArrays = std::array<std::array<T*, 2>, 2>;

// Throws if the product is past all memory.
ptrdiff_t CheckedProduct(ptrdiff_t a, ptrdiff_t b);

// As loops::MergeLoops, but in the order of FFTW's lists, which has the outermost loop first.
std::vector<Loop> MergeOutermostFirst(const std::vector<Loop>& loops, Side sorted_by);

// The same transform without idle axes, and with one loop or more in its batch. Throws if it is
// past all memory.
GuruProblem Tidied(GuruProblem problem);

// Problems with one packed axis or none, of which all but the first work in the output.
std::vector<GuruProblem> SplitIntoRounds(const GuruProblem& tidy);

// Identifies a problem in wisdom. Users keep it in files, so it must never change.
uint64_t Fingerprint(const GuruProblem& tidy, bool in_place);

}  // namespace qft::fftw
