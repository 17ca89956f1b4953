// Brings a problem to its tidy form, splits it into rounds, and hashes it for wisdom.

#include "fftw/guru_problem.h"

#include <algorithm>
#include <cmath>
#include <initializer_list>
#include <stdexcept>

namespace qft::fftw {

namespace {

// Throws unless the count of an array's scalars, and the distance that they span, fit in memory.
void RequireAddressable(const std::vector<Loop>& loops, Side side) {
  ptrdiff_t scalars = 2;  // as if each element were complex
  ptrdiff_t distance = 0;
  for (const Loop& loop : loops) {
    scalars = CheckedProduct(scalars, std::max<ptrdiff_t>(loop.n, 1));
    distance += std::abs(CheckedProduct(loop.n, loop.strides[side]));
    CheckedProduct(distance, 1);
  }
}

// At length 1, a Fourier transform changes nothing, but a DCT or DST scales. A halved axis must
// stay to turn reals into bins, and one axis must stay in any case, to copy the input.
void DropIdleAxes(GuruProblem& problem) {
  std::vector<TransformedAxis>& axes = problem.axes;
  const ptrdiff_t last_that_may_go = std::ssize(axes) - (problem.IsHalved() ? 2 : 1);
  for (ptrdiff_t i = last_that_may_go; i >= 0 && axes.size() > 1; --i) {
    const auto axis = axes.begin() + i;
    if (axis->n == 1 && axis->kind < QFT_DCT1) axes.erase(axis);
  }
}

// The round that transforms the axes for which takes(axis) holds. The others join its batch.
template <class Predicate>
GuruProblem RoundOver(const GuruProblem& tidy, const Predicate& takes, bool reads_output) {
  GuruProblem round = tidy;
  round.axes.clear();
  for (const TransformedAxis& axis : tidy.axes) {
    if (takes(axis)) {
      round.axes.push_back(axis);
    } else {
      round.batch.push_back(static_cast<const Loop&>(axis));
    }
  }
  if (reads_output) {
    for (TransformedAxis& axis : round.axes) axis.strides[kIn] = axis.strides[kOut];
    for (Loop& loop : round.batch) loop.strides[kIn] = loop.strides[kOut];
  }
  round.batch = MergeOutermostFirst(round.batch, kOut);
  return round;
}

// The 64-bit FNV-1a hash of numbers, each taken as eight bytes with the lowest first.
class NumberHash {
 public:
  void Add(std::initializer_list<int64_t> numbers) {
    for (const int64_t number : numbers) {
      for (int shift = 0; shift < 64; shift += 8) {
        const uint64_t byte = (static_cast<uint64_t>(number) >> shift) & 0xff;
        hash_ = (hash_ ^ byte) * kPrime;
      }
    }
  }

  uint64_t Value() const { return hash_; }

 private:
  static constexpr uint64_t kOffsetBasis = 0xcbf29ce484222325;
  static constexpr uint64_t kPrime = 0x100000001b3;

  uint64_t hash_ = kOffsetBasis;
};

}  // namespace

// To the user, a halfcomplex or Hartley array is real, although qft runs an r2c or c2r for it.
bool GuruProblem::IsComplex(Side side) const {
  const Arrangement arrangement = axes.back().arrangement;
  if (arrangement == Arrangement::kHalfcomplex || arrangement == Arrangement::kHartley)
    return false;
  return Kind() == QFT_C2C_FORWARD || Kind() == QFT_C2C_BACKWARD ||
         Kind() == (side == kIn ? QFT_C2R : QFT_R2C);
}

std::vector<Loop> GuruProblem::Loops(Side side) const {
  std::vector<Loop> loops = batch;
  loops.insert(loops.end(), axes.begin(), axes.end());
  if (IsHalved() && IsComplex(side)) loops.back().n = loops.back().n / 2 + 1;
  return loops;
}

ptrdiff_t CheckedProduct(ptrdiff_t a, ptrdiff_t b) {
  constexpr ptrdiff_t kMostScalars = PTRDIFF_MAX / sizeof(double);
  if (std::abs(static_cast<double>(a) * static_cast<double>(b)) > static_cast<double>(kMostScalars))
    throw std::overflow_error("the array is larger than any memory");
  return a * b;
}

std::vector<Loop> MergeOutermostFirst(const std::vector<Loop>& loops, Side sorted_by) {
  std::vector<Loop> merged = loops::MergeLoops({loops.rbegin(), loops.rend()}, sorted_by);
  std::ranges::reverse(merged);
  return merged;
}

GuruProblem Tidied(GuruProblem problem) {
  for (const Side side : {kIn, kOut}) RequireAddressable(problem.Loops(side), side);
  DropIdleAxes(problem);
  // A stride along one element is never applied, so it must not tell two problems apart.
  for (TransformedAxis& axis : problem.axes) {
    if (axis.n == 1)
      axis.strides = {problem.ScalarsPerElement(kIn), problem.ScalarsPerElement(kOut)};
  }
  problem.batch = MergeOutermostFirst(problem.batch, kOut);
  return problem;
}

std::vector<GuruProblem> SplitIntoRounds(const GuruProblem& tidy) {
  const auto is_plain = [](const TransformedAxis& axis) {
    return axis.arrangement == Arrangement::kPlain;
  };
  std::vector<GuruProblem> rounds;
  if (std::ranges::any_of(tidy.axes, is_plain))
    rounds.push_back(RoundOver(tidy, is_plain, /*reads_output=*/false));
  for (const TransformedAxis& axis : tidy.axes) {
    if (is_plain(axis)) continue;
    const auto is_this_axis = [&](const TransformedAxis& other) { return &other == &axis; };
    rounds.push_back(RoundOver(tidy, is_this_axis, /*reads_output=*/!rounds.empty()));
  }
  return rounds;
}

uint64_t Fingerprint(const GuruProblem& tidy, bool in_place) {
  NumberHash hash;
  hash.Add({in_place ? 1 : 0, tidy.split ? 1 : 0, std::ssize(tidy.axes)});
  for (const TransformedAxis& axis : tidy.axes)
    hash.Add({axis.kind, static_cast<int>(axis.arrangement)});
  for (const Loop& loop : tidy.Loops(kIn))
    hash.Add({loop.n, loop.strides[kIn], loop.strides[kOut]});
  hash.Add({tidy.axes.back().n});  // for a c2r, whose count of bins leaves two lengths open
  return hash.Value();
}

}  // namespace qft::fftw
