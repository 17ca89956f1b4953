// A real transform between rows of samples and a tile of halfcomplex spectra, one in each lane.

#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "base/table.h"
#include "kernels/fft/real_pass.h"
#include "planner/radices.h"
#include "transforms/fourier/depth_first.h"

namespace qft::internal {

template <class T>
class RealLaneFft {
 public:
  // The rows of `tiles` consecutive tiles.
  template <class U>
  struct Rows {
    U* data;
    ptrdiff_t stride, distance;
    size_t columns, tiles;
    Ahead ahead;
  };

  // Only padded samples need the number that are `given`.
  RealLaneFft(Target target, const Radices& radices, Samples samples, size_t given = 0)
      : n_(Product(radices)),
        given_(given),
        blocks_(n_ / radices.front()),
        lanes_(RealLanes(target, sizeof(T))),
        forward_(samples != Samples::kWritten),
        columns_(ChooseRealColumns<T>(target, radices.front(), samples)) {
    const Radices rest(radices.begin() + 1, radices.end());
    order_ = DigitReversal(rest);
    size_t span = radices.front();
    for (uint32_t& cell : order_) cell *= static_cast<uint32_t>(span);
    const UnitRoots roots(n_);
    for (const size_t radix : rest) {
      Pass pass{ChooseRealPass<T>(target, radix, forward_), span, span * radix, {}};
      pass.twiddles.reserve(span * (radix - 1));
      for (size_t k = 1; 2 * k < span; ++k) {
        for (size_t leg = 1; leg < radix; ++leg)
          AppendComplex(pass.twiddles, roots(k * leg * (n_ / pass.block)), forward_ ? -1 : 1);
      }
      span = pass.block;
      passes_.push_back(std::move(pass));
    }
  }

  void Forward(const Rows<const T>& rows, const T* window, T* tiles) const noexcept {
    columns_({rows.data, tiles, rows.stride, rows.distance, rows.tiles, blocks_, rows.columns,
              order_.data(), window, rows.ahead, given_});
    RunPasses(tiles, n_ * rows.tiles, VectorsFor(rows.columns, lanes_));
  }

  // Destroys the tiles, whose inner bins come doubled.
  void Backward(T* tiles, const Rows<T>& rows) const noexcept {
    RunPasses(tiles, n_ * rows.tiles, VectorsFor(rows.columns, lanes_));
    columns_({tiles, rows.data, rows.stride, rows.distance, rows.tiles, blocks_, rows.columns,
              order_.data(), nullptr, rows.ahead});
  }

 private:
  struct Pass {
    RealPassKernel<T> kernel;
    size_t span;
    size_t block;
    Table<T> twiddles;
  };

  void RunPasses(T* data, size_t cells, size_t width) const noexcept {
    if (passes_.empty()) return;
    DepthFirst<Pass>(passes_, forward_, data, cells, width * lanes_,
                     [&](const Pass& pass, T* first, size_t count) {
                       const size_t blocks =
                           static_cast<uint32_t>(count) / static_cast<uint32_t>(pass.block);
                       pass.kernel({first, blocks, pass.span, width, pass.twiddles.data()});
                     });
  }

  size_t n_, given_, blocks_, lanes_;
  bool forward_;
  RealColumnKernel<T> columns_;
  std::vector<uint32_t> order_;
  std::vector<Pass> passes_;
};

}  // namespace qft::internal
