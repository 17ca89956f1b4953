// The spectrum of I/Q samples from those of I and of Q, which are two real signals. With A and B
// their bins k, the whole has A + i B at bin k, and the conjugate of A - i B at bin -k.
//
// There are kernels for frames that are rows and for frames in lanes, and a frame gets the same
// bits from both.

#pragma once

#include <cstddef>

#include "kernels/frames/lane_fft.h"

namespace qft::internal {

// Each of the two spectra has the n / 2 + 1 bins of a real signal of length n, as rows of
// interleaved complex values, or as cells in the form of LaneBins::kComplex.
template <class T>
struct IqArgs {
  const T *of_i, *of_q;
  size_t n;
  bool centred;  // The negative frequencies come first.
  T* out;
};

template <class T>
using IqKernel = void (*)(const IqArgs<T>&);

// For rows, on a target with vectors. The spectra have a vector's worth of inner bins at least.
template <class T>
IqKernel<T> ChooseIqRows(Target target, bool powers);

template <class T>
IqKernel<T> ChooseIqLanes(Target target, LaneBins bins);

}  // namespace qft::internal
