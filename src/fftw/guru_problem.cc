#include "fftw/guru_problem.h"

#include <algorithm>
#include <cmath>
#include <stdexcept>

namespace qft::fftw {

bool GuruProblem::IsComplex(Side side) const {
  const Packing packing = axes.back().packing;
  if (packing == Packing::kHalfcomplex || packing == Packing::kHartley) return false;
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
  if (std::abs(static_cast<double>(a) * static_cast<double>(b)) >
      static_cast<double>(PTRDIFF_MAX / 8))
    throw std::overflow_error("the array is larger than any memory");
  return a * b;
}

std::vector<Loop> MergeOutermostFirst(const std::vector<Loop>& loops, Side sorted_by) {
  std::vector<Loop> merged = loops::MergeLoops({loops.rbegin(), loops.rend()}, sorted_by);
  std::ranges::reverse(merged);
  return merged;
}

GuruProblem Tidied(GuruProblem problem) {
  for (const Side side : {kIn, kOut}) {
    ptrdiff_t count = 2;
    ptrdiff_t span = 0;
    for (const Loop& loop : problem.Loops(side)) {
      count = CheckedProduct(count, std::max<ptrdiff_t>(loop.n, 1));
      span = CheckedProduct(span + std::abs(CheckedProduct(loop.n, loop.strides[side])), 1);
    }
  }
  // Of length 1, only a DCT or DST does anything: it scales.
  const bool keeps_last = problem.IsHalved();
  for (size_t i = problem.axes.size() - (keeps_last ? 1 : 0); i-- > 0;) {
    if (problem.axes[i].n == 1 && problem.axes[i].kind < QFT_DCT1 && problem.axes.size() > 1)
      problem.axes.erase(problem.axes.begin() + static_cast<ptrdiff_t>(i));
  }
  for (TransformedAxis& axis : problem.axes) {
    if (axis.n == 1)
      axis.strides = {problem.ScalarsPerElement(kIn), problem.ScalarsPerElement(kOut)};
  }
  problem.batch = MergeOutermostFirst(problem.batch, kOut);
  return problem;
}

std::vector<GuruProblem> SplitIntoRounds(const GuruProblem& tidy) {
  std::vector<GuruProblem> rounds;
  const auto add_round = [&](auto takes) {
    GuruProblem round = tidy;
    round.axes.clear();
    for (const TransformedAxis& axis : tidy.axes)
      takes(axis) ? round.axes.push_back(axis) : round.batch.push_back(axis);
    if (round.axes.empty()) return;
    if (!rounds.empty()) {
      for (TransformedAxis& axis : round.axes) axis.strides[kIn] = axis.strides[kOut];
      for (Loop& loop : round.batch) loop.strides[kIn] = loop.strides[kOut];
    }
    round.batch = MergeOutermostFirst(round.batch, kOut);
    rounds.push_back(round);
  };
  add_round([](const TransformedAxis& axis) { return axis.packing == Packing::kNone; });
  for (const TransformedAxis& packed : tidy.axes) {
    if (packed.packing != Packing::kNone)
      add_round([&](const TransformedAxis& axis) { return &axis == &packed; });
  }
  return rounds;
}

uint64_t Fingerprint(const GuruProblem& tidy, bool in_place) {
  uint64_t hash = 0xcbf29ce484222325;  // FNV-1a
  const auto add = [&](std::initializer_list<int64_t> numbers) {
    for (const int64_t number : numbers) {
      for (int shift = 0; shift < 64; shift += 8)
        hash = (hash ^ (static_cast<uint64_t>(number) >> shift & 0xff)) * 0x100000001b3;
    }
  };
  add({in_place ? 1 : 0, tidy.split ? 1 : 0, std::ssize(tidy.axes)});
  for (const TransformedAxis& axis : tidy.axes) add({axis.kind, static_cast<int>(axis.packing)});
  for (const Loop& loop : tidy.Loops(kIn)) add({loop.n, loop.strides[kIn], loop.strides[kOut]});
  add({tidy.axes.back().n});
  return hash;
}

}  // namespace qft::fftw
