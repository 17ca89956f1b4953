// What any of FFTW's planners asks for, in the terms of the most general one, the guru interface.
//
// A problem is a list of axes to transform and a list of loops that make a batch of it. It holds no
// address, so plans on different arrays can share one engine and one entry in wisdom. Its strides
// count scalars, which lets a real array and a complex one be compared.

#pragma once

#include <array>
#include <compare>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "loops/loops.h"
#include "qft/plan.h"

namespace qft::fftw {

using loops::BySide;
using loops::kIn;
using loops::kOut;
using loops::Loop;
using loops::Side;

// How a user's array arranges what qft would have as plain samples or bins. The numbers go into
// fingerprints.
enum class Arrangement {
  kPlain = 0,
  // The real parts of the bins, and then their imaginary parts backwards.
  kHalfcomplex = 1,
  // The same order, with re - im in place of a real part and re + im in place of an imaginary one.
  kHartley = 2,
  // Real samples 2 k and 2 k + 1 lie where the two parts of bin k do. No user asks for this, but
  // it lets a real transform work in place when its bins are not contiguous.
  kPaired = 3,
};

// Clang 14 takes the 0 inside a defaulted comparison for a pointer.
// NOLINTBEGIN(modernize-use-nullptr)

// For r2c and c2r, `n` is the length of the real array.
struct TransformedAxis : Loop {
  qft_kind kind;
  Arrangement arrangement = Arrangement::kPlain;

  auto operator<=>(const TransformedAxis&) const = default;
};

struct GuruProblem {
  // There is at least one. In an r2c or c2r, every axis has that kind, and the last is halved.
  std::vector<TransformedAxis> axes = {};
  // The outermost loop comes first. One turn of that loop is a *slice* of the problem.
  std::vector<Loop> batch = {};
  bool split = false;         // Real and imaginary parts are in separate arrays.
  bool spares_input = false;  // A c2r of several dimensions must not work in its input.
  int threads = 1;
  bool uses_callers_loop = false;  // The threads are those of threads_set_callback.

  auto operator<=>(const GuruProblem&) const = default;

  qft_kind Kind() const { return axes.back().kind; }
  bool IsComplex(Side side) const;
  // Whether one side is real, and the other has only n / 2 + 1 bins along the last axis.
  bool IsHalved() const { return IsComplex(kIn) != IsComplex(kOut); }
  bool IsComplexToReal() const { return IsHalved() && IsComplex(kIn); }
  ptrdiff_t ScalarsPerElement(Side side) const { return IsComplex(side) && !split ? 2 : 1; }

  // The batch's loops and then the axes, with the lengths that they have on that side.
  std::vector<Loop> Loops(Side side) const;
};

// NOLINTEND(modernize-use-nullptr)

enum Part : size_t { kRe, kIm };

// The addresses of a call, as arrays[side][part]. Only a split array has two. Any other gives the
// address of its first scalar for both parts.
template <class T>
using UserArrays = BySide<std::array<T*, 2>>;

// Throws if the product is larger than any memory.
ptrdiff_t CheckedProduct(ptrdiff_t a, ptrdiff_t b);

// As loops::MergeLoops, but in the order of FFTW's lists, which has the outermost loop first.
std::vector<Loop> MergeOutermostFirst(const std::vector<Loop>& loops, Side sorted_by);

// The same transform in the *tidy* form that the rest of the drop-in takes. A tidy problem has no
// axis that it can do without, and its batch is merged into one loop or more. This throws if the
// arrays would be larger than any memory.
GuruProblem Tidied(GuruProblem problem);

// The problems that solve this one when they are run in turn. The first takes all the plain axes
// together, and each other axis has a round to itself. All but the first work within the output.
std::vector<GuruProblem> SplitIntoRounds(const GuruProblem& tidy);

// Identifies a problem in wisdom. Users keep it in files, so neither it nor the tidy form may ever
// change. docs/formats.md defines both.
uint64_t Fingerprint(const GuruProblem& tidy, bool in_place);

}  // namespace qft::fftw
