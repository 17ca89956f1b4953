// Moves spectra between a halfcomplex tile of n cells and interleaved channels of n / 2 + 1 bins.

#pragma once

#include <cstddef>

#include "kernels/simd/memory.h"
#include "kernels/simd/target.h"

namespace qft::internal {

// The channels fill the tile's lanes, and their bins are interleaved or split. Both directions
// multiply by `scale`, and gather doubles the inner bins.
template <class T>
struct ChannelBins {
  void (*gather)(const Signals<const T>& bins, size_t n, T scale, const Tile<T>& tile);
  void (*scatter)(const Signals<T>& bins, size_t n, T scale, const Tile<T>& tile);
};

template <class T>
ChannelBins<T> ChooseChannelBins(Target target);

}  // namespace qft::internal
