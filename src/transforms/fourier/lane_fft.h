// A complex transform along the cells of a tile, in place, as a series of passes. It holds each
// pass's kernel and twiddles. The strategies for complex signals differ in how they fill a tile,
// and all transform it with this.

#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "base/table.h"
#include "kernels/fft/pass.h"
#include "planner/radices.h"
#include "transforms/fourier/depth_first.h"

namespace qft::internal {

template <class T>
class LaneFft {
 public:
  // The caller runs the first `done` passes itself, and leaves at least one.
  LaneFft(Target target, const Radices& radices, int sign, size_t done = 0)
      : n_(Product(radices)),
        vector_scalars_(2 * ComplexLanes(target, sizeof(T))),
        sign_(static_cast<T>(sign)),
        order_(DigitReversal(radices)) {
    const UnitRoots roots(n_);
    size_t span = 1;
    for (const size_t radix : radices) {
      const PassKernel<T> kernel = ChoosePass<T>(target, radix, span > 1);
      Pass pass{.kernel = kernel,
                .radix = radix,
                .span = span,
                .block = radix * span,
                .twiddles = {},
                .circle = CircleTable<T>(radix)};
      pass.twiddles.reserve(2 * span * (radix - 1));
      for (size_t k = 0; k < span; ++k) {
        for (size_t leg = 1; leg < radix; ++leg)
          AppendComplex(pass.twiddles, roots(k * leg * (n_ / (span * radix))), sign);
      }
      passes_.push_back(std::move(pass));
      span *= radix;
    }
    passes_.erase(passes_.begin(), passes_.begin() + static_cast<ptrdiff_t>(done));
  }

  size_t Length() const { return n_; }

  // The cell in which each input value must start: the DigitReversal of the radices.
  const uint32_t* Order() const { return order_.data(); }

  // Transforms `tiles` consecutive tiles. The last pass writes them `out_distance` scalars apart.
  // The first prefetches from `ahead`.
  void Run(T* data, size_t width, size_t tiles, T* out, ptrdiff_t out_distance,
           uintptr_t ahead) const noexcept {
    const Pass& last = passes_.back();
    const auto in_place = [&](const Pass& pass, T* first, size_t cells) {
      const size_t blocks = static_cast<uint32_t>(cells) / static_cast<uint32_t>(pass.block);
      const bool prefetches = &pass == passes_.data();
      pass.kernel(ArgsOf(pass, first, blocks, width, prefetches ? ahead : 0));
      if (prefetches && ahead != 0) ahead += cells * width * vector_scalars_ * sizeof(T);
    };
    if (passes_.size() > 1) {
      const std::span<const Pass> all_but_last(passes_.data(), &last);
      DepthFirst(all_but_last, /*forward=*/true, data, n_ * tiles, width * vector_scalars_,
                 in_place);
    }
    const ptrdiff_t gap =
        tiles > 1 ? out_distance - static_cast<ptrdiff_t>(n_ * width * vector_scalars_) : 0;
    PassArgs<T> args = ArgsOf(last, data, tiles, width, passes_.size() == 1 ? ahead : 0);
    args.out = out;
    args.out_gap = gap;
    last.kernel(args);
  }

  // Transforms one tile in place.
  void Run(T* data, size_t width) const noexcept { Run(data, width, 1, data, 0, 0); }

  // Runs the passes between the first and the last, for a caller that runs those two itself.
  void RunMiddle(T* data, size_t width) const noexcept {
    const auto in_place = [&](const Pass& pass, T* first, size_t cells) {
      pass.kernel(ArgsOf(pass, first, cells / pass.block, width, /*ahead=*/0));
    };
    if (passes_.size() > 2) {
      const std::span<const Pass> middle(passes_.data() + 1, &passes_.back());
      DepthFirst(middle, /*forward=*/true, data, n_, width * vector_scalars_, in_place);
    }
  }
  const T* LastTwiddles() const { return passes_.back().twiddles.data(); }

 private:
  struct Pass {
    PassKernel<T> kernel;
    size_t radix, span, block;
    Table<T> twiddles;
    Table<T> circle;
  };

  // The arguments that run a pass in place.
  PassArgs<T> ArgsOf(const Pass& pass, T* data, size_t blocks, size_t width,
                     uintptr_t ahead) const {
    return {.in = data,
            .out = data,
            .out_gap = 0,
            .blocks = blocks,
            .span = pass.span,
            .width = width,
            .twiddles = pass.twiddles.data(),
            .sign = sign_,
            .radix = pass.radix,
            .circle = pass.circle.data(),
            .ahead = ahead};
  }

  size_t n_;
  size_t vector_scalars_;
  T sign_;
  std::vector<Pass> passes_;
  Table<uint32_t> order_;
};

}  // namespace qft::internal
