// A real transform between rows of samples and a tile of halfcomplex spectra, one in each lane.

#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "base/table.h"
#include "kernels/fft/real_pass.h"
#include "planner/radices.h"

namespace qft::internal {

template <class T>
class RealLaneFft {
 public:
  // The rows of `tiles` consecutive tiles.
  template <class U>
  struct Rows {
    U* data;
    ptrdiff_t stride, distance;
    size_t width, tiles;
    Ahead ahead;
    const T* last_rows = nullptr;
  };

  // Only padded samples need the number of `filled` rows, and only windowed ones a `window`.
  RealLaneFft(Target target, const Radices& radices, Samples samples, size_t filled = 0);

  void Forward(const Rows<const T>& rows, const T* window, T* tiles) const noexcept {
    columns_({rows.data, tiles, rows.stride, rows.distance, rows.tiles, blocks_, rows.width,
              order_.data(), window, rows.ahead, filled_, rows.last_rows});
    if (!passes_.empty()) RunPasses(tiles, n_ * rows.tiles, rows.width);
  }

  // Destroys the tiles, whose inner bins come doubled.
  void Backward(T* tiles, const Rows<T>& rows) const noexcept {
    if (!passes_.empty()) RunPasses(tiles, n_ * rows.tiles, rows.width);
    columns_({tiles, rows.data, rows.stride, rows.distance, rows.tiles, blocks_, rows.width,
              order_.data(), nullptr, rows.ahead});
  }

 private:
  struct Pass {
    RealPassKernel<T> kernel;
    size_t span;
    size_t block;  // a power of two
    Table<T> twiddles;
  };

  void RunPasses(T* data, size_t cells, size_t width) const noexcept;

  size_t n_, filled_, blocks_, lanes_;
  bool forward_;
  RealColumnKernel<T> columns_;
  std::vector<uint32_t> order_;
  std::vector<Pass> passes_;
};

}  // namespace qft::internal
