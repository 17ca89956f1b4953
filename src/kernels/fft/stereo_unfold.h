// The last step of an r2c on two interleaved channels: from the spectra of their columns to their
// interleaved bins.
//
// Stereo lies in memory as a complex row does, so it takes the same strips, with the left channel
// for the real parts and the right for the imaginary ones. Here the two lanes never meet, so
// neither channel has any effect on the other.

#pragma once

#include <array>
#include <cstddef>

#include "kernels/fft/complex_unfold.h"

namespace qft::internal {

// The strips and the twiddles are those of ComplexUnfoldArgs.
template <class T>
struct StereoUnfoldArgs {
  const T* strips;
  T* out;
  size_t rows;  // at least a vector's worth of scalars
  const T* twiddles;
  T scale;               // for k = 0, which takes no twiddles
  Portion portion = {};  // of the k from 1 to rows / 2, counted from 0; it must fill a vector
};

template <class T>
using StereoUnfoldKernel = void (*)(const StereoUnfoldArgs<T>&);

inline constexpr std::array<size_t, 2> kStereoColumns = {4, 8};

// A vector must hold a bin of both channels, and the columns must fill their vectors.
constexpr bool CanUnfoldStereo(Target target, size_t scalar_bytes, size_t columns) {
  return RealLanes(target, scalar_bytes) >= 4 && columns >= ComplexLanes(target, scalar_bytes);
}

template <class T>
StereoUnfoldKernel<T> ChooseStereoUnfold(Target target, size_t columns);

}  // namespace qft::internal
