// Gathers signals from the caller's layout into the lanes of a tile, and scatters them back. A
// transform that has one signal in each lane meets the caller's strides only here.

#pragma once

#include <cstddef>

#include "kernels/simd/memory.h"
#include "kernels/simd/target.h"

namespace qft::internal {

// What one signal occupies in a vector. Fixed point has complex lanes only.
enum class Lane { kReal, kComplex };

// Each moves `scalars` scalars of `count` signals, which reach into the tile's last vector. Gather
// fills the spare lanes with zeros or with the last signal. Only a complex Gather uses Tile::order.
template <class T>
struct TileIo {
  void (*gather)(const Signals<const T>& in, size_t scalars, size_t count, const Tile<T>& tile);
  void (*scatter)(const Signals<T>& out, size_t scalars, size_t count, const Tile<T>& tile);
};

template <class T>
TileIo<T> ChooseTileIo(Target target, Lane lane);

// Between `width` halfcomplex strips of n vectors and interleaved channels of n / 2 + 1 bins, which
// fill their lanes. The bins are interleaved or split. Both directions multiply by `scale`, and
// gather doubles the inner bins.
template <class T>
struct ChannelBins {
  void (*gather)(const Signals<const T>& bins, size_t n, T scale, const Tile<T>& tile);
  void (*scatter)(const Signals<T>& bins, size_t n, T scale, const Tile<T>& tile);
};

template <class T>
ChannelBins<T> ChooseChannelBins(Target target);

}  // namespace qft::internal
