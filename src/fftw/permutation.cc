// Converts between an element's index and its offset on each side, and follows the chains of moves.

#include "fftw/permutation.h"

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstdlib>
#include <functional>

namespace qft::fftw {

namespace {

// One bit for each index, which is set once that element has been picked up.
class PickedUp {
 public:
  PickedUp(void* memory, size_t bytes) : bits_(static_cast<uint8_t*>(memory)) {
    std::fill_n(bits_, bytes, 0);
  }

  // Sets the bit, and returns false if it was set already.
  bool Mark(ptrdiff_t index) {
    uint8_t& byte = bits_[index / 8];
    const auto bit = static_cast<uint8_t>(1 << (index % 8));
    const bool was_clear = (byte & bit) == 0;
    byte |= bit;
    return was_clear;
  }

 private:
  uint8_t* bits_;
};

}  // namespace

Permutation::Permutation(const GuruProblem& problem)
    : element_scalars_(std::min(problem.ScalarsPerElement(kIn), problem.ScalarsPerElement(kOut))) {
  std::vector<Loop> loops = problem.Loops(kIn);
  if (problem.IsHalved()) {
    AddHalvedAxis(problem);
    loops.pop_back();
  }
  for (const Loop& loop : MergeOutermostFirst(loops, kIn)) AddAxis(loop);
  ReadyInputDigits();
}

// A sample's number along this axis is one digit on the real side. On the complex side it is two:
// the bin whose place the sample takes, and the part of that bin.
void Permutation::AddHalvedAxis(const GuruProblem& problem) {
  const TransformedAxis& axis = problem.axes.back();
  const ptrdiff_t pairs = (axis.n + 1) / 2;
  index_count_ = 2 * pairs;
  if (axis.n % 2 != 0) padded_row_indices_ = 2 * pairs;
  for (const Side side : {kIn, kOut}) {
    const ptrdiff_t stride = axis.strides[side];
    if (problem.IsComplex(side)) {
      digits_[side].push_back({.n = 2, .stride = 1, .weight = 1, .radix = 2});
      digits_[side].push_back({.n = pairs, .stride = stride, .weight = 2, .radix = pairs});
    } else {
      digits_[side].push_back({.n = axis.n, .stride = stride, .weight = 1, .radix = 2 * pairs});
    }
  }
}

void Permutation::AddAxis(const Loop& loop) {
  for (const Side side : {kIn, kOut}) {
    digits_[side].push_back(
        {.n = loop.n, .stride = loop.strides[side], .weight = index_count_, .radix = loop.n});
  }
  index_count_ *= loop.n;
}

// InputIndexAt divides an offset by each stride in turn, which works only if the strides nest.
void Permutation::ReadyInputDigits() {
  std::vector<Digit>& digits = digits_[kIn];
  std::erase_if(digits, [](const Digit& digit) { return digit.n == 1; });
  std::ranges::sort(digits, std::greater(),
                    [](const Digit& digit) { return std::abs(digit.stride); });

  std::vector<loops::Progression> axes = {
      {.count = static_cast<size_t>(element_scalars_), .stride = 1}};
  for (const Digit& digit : digits) {
    if (digit.stride < 0) lowest_input_offset_ += digit.stride * (digit.n - 1);
    axes.push_back({.count = static_cast<size_t>(digit.n),
                    .stride = static_cast<size_t>(std::abs(digit.stride))});
  }
  is_possible_ = loops::AreNested(axes);
}

ptrdiff_t Permutation::OffsetOf(Side side, ptrdiff_t index) const {
  ptrdiff_t offset = 0;
  for (const Digit& digit : digits_[side]) {
    const ptrdiff_t value = index / digit.weight % digit.radix;
    offset += value * digit.stride;
  }
  return offset;
}

std::optional<ptrdiff_t> Permutation::InputIndexAt(ptrdiff_t offset) const {
  ptrdiff_t rest = offset - lowest_input_offset_;
  if (rest < 0) return std::nullopt;
  ptrdiff_t index = 0;
  for (const Digit& digit : digits_[kIn]) {
    const ptrdiff_t strides_from_lowest = rest / std::abs(digit.stride);
    if (strides_from_lowest >= digit.n) return std::nullopt;
    rest %= std::abs(digit.stride);
    const ptrdiff_t value =
        digit.stride < 0 ? digit.n - 1 - strides_from_lowest : strides_from_lowest;
    index += value * digit.weight;
  }
  if (rest != 0) return std::nullopt;  // The offset is in a gap between elements.
  return index;
}

template <class T>
void Permutation::Execute(T* data, void* workspace) const noexcept {
  PickedUp picked_up(workspace, WorkspaceBytes());
  if (padded_row_indices_ > 0) {
    for (ptrdiff_t end = padded_row_indices_; end <= index_count_; end += padded_row_indices_)
      picked_up.Mark(end - 1);
  }
  for (ptrdiff_t first = 0; first < index_count_; ++first) {
    if (!picked_up.Mark(first)) continue;
    std::array<T, 2> carried = {};
    std::copy_n(data + OffsetOf(kIn, first), element_scalars_, carried.begin());
    // The chain ends at a place that never had an element, or whose element has left it.
    std::optional<ptrdiff_t> carried_index = first;
    do {
      const ptrdiff_t destination = OffsetOf(kOut, *carried_index);
      std::swap_ranges(data + destination, data + destination + element_scalars_, carried.begin());
      carried_index = InputIndexAt(destination);
    } while (carried_index && picked_up.Mark(*carried_index));
  }
}

template void Permutation::Execute(float*, void*) const noexcept;
template void Permutation::Execute(double*, void*) const noexcept;

}  // namespace qft::fftw
