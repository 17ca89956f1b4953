#include "fftw/permutation.h"

#include <algorithm>
#include <utility>

namespace qft::fftw {

Permutation::Permutation(const GuruProblem& problem)
    : width_(std::min(problem.ScalarsPerElement(kIn), problem.ScalarsPerElement(kOut))) {
  std::vector<Loop> loops = problem.Loops(kIn);
  if (problem.IsHalved()) {
    const auto [n, strides] = static_cast<const Loop&>(problem.axes.back());
    loops.pop_back();
    count_ = n + n % 2;
    padded_row_ = n % 2 * count_;
    for (const Side side : {kIn, kOut}) {
      digits_[side] =
          problem.IsComplex(side)
              ? std::vector<Digit>{{2, 1, 1, 2}, {count_ / 2, strides[side], 2, count_ / 2}}
              : std::vector<Digit>{{n, strides[side], 1, count_}};
    }
  }
  for (const Loop& loop : MergeOutermostFirst(loops, kIn)) {
    for (const Side side : {kIn, kOut})
      digits_[side].push_back({loop.n, loop.strides[side], count_, loop.n});
    count_ *= loop.n;
  }
  std::erase_if(digits_[kIn], [](const Digit& digit) { return digit.n == 1; });
  std::ranges::sort(digits_[kIn], std::greater(),
                    [](const Digit& digit) { return std::abs(digit.stride); });
  for (const Digit& digit : digits_[kIn])
    lowest_ += std::min<ptrdiff_t>(digit.stride, 0) * (digit.n - 1);
  std::vector<loops::Progression> source = {{.count = static_cast<size_t>(width_), .stride = 1}};
  for (const Digit& digit : digits_[kIn]) {
    source.push_back({.count = static_cast<size_t>(digit.n),
                      .stride = static_cast<size_t>(std::abs(digit.stride))});
  }
  is_possible_ = loops::AreNested(source);
}

ptrdiff_t Permutation::Offset(Side side, ptrdiff_t index) const {
  ptrdiff_t offset = 0;
  for (const Digit& digit : digits_[side])
    offset += index / digit.weight % digit.radix * digit.stride;
  return offset;
}

std::optional<ptrdiff_t> Permutation::SourceAt(ptrdiff_t offset) const {
  ptrdiff_t index = 0;
  offset -= lowest_;
  if (offset < 0) return std::nullopt;
  for (const Digit& digit : digits_[kIn]) {
    const ptrdiff_t steps = offset / std::abs(digit.stride);
    if (steps >= digit.n) return std::nullopt;
    offset %= std::abs(digit.stride);
    index += (digit.stride < 0 ? digit.n - 1 - steps : steps) * digit.weight;
  }
  return offset == 0 ? std::optional(index) : std::nullopt;
}

// An element displaces the one at its destination, which goes next, until a place is free.
template <class T>
void Permutation::Execute(T* data, void* workspace) const noexcept {
  auto* const bits = static_cast<uint8_t*>(workspace);
  const auto take = [&](ptrdiff_t index) {
    const auto bit = static_cast<uint8_t>(1 << index % 8);
    return (std::exchange(bits[index / 8], bits[index / 8] | bit) & bit) == 0;
  };
  std::fill_n(bits, WorkspaceBytes(), 0);
  for (ptrdiff_t end = padded_row_; end > 0 && end <= count_; end += padded_row_) take(end - 1);
  for (ptrdiff_t first = 0; first < count_; ++first) {
    if (!take(first)) continue;
    std::array<T, 2> carried = {};
    std::copy_n(data + Offset(kIn, first), width_, carried.begin());
    std::optional<ptrdiff_t> index = first;
    do {
      const ptrdiff_t offset = Offset(kOut, *index);
      index = SourceAt(offset);
      std::swap_ranges(data + offset, data + offset + width_, carried.begin());
    } while (index && take(*index));
  }
}

template void Permutation::Execute(float*, void*) const noexcept;
template void Permutation::Execute(double*, void*) const noexcept;

}  // namespace qft::fftw
