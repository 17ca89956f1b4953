// A complex transform along the cells of a tile, in place: the engine of every default shape.

#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "base/table.h"
#include "kernels/fft/pass.h"
#include "planner/radices.h"

namespace qft::internal {

template <class T>
class LaneFft {
 public:
  // The caller runs the first `done` passes itself, and leaves at least one.
  LaneFft(Target target, const Radices& radices, int sign, size_t done = 0);

  size_t Length() const { return n_; }

  // DigitReversal of the radices.
  const uint32_t* Order() const { return order_.data(); }

  // Transforms `tiles` consecutive tiles. The last pass writes them `out_distance` scalars apart,
  // and prefetches from `ahead`.
  void Run(T* data, size_t width, size_t tiles, T* out, ptrdiff_t out_distance,
           uintptr_t ahead) const noexcept;

  void Run(T* data, size_t width) const noexcept { Run(data, width, 1, data, 0, 0); }

 private:
  struct Pass {
    PassKernel<T> kernel;
    size_t radix, span, block;
    Table<T> twiddles;
    Table<T> circle;
  };

  size_t n_;
  size_t vector_scalars_;
  T sign_;
  std::vector<Pass> passes_;
  std::vector<uint32_t> order_;
};

}  // namespace qft::internal
