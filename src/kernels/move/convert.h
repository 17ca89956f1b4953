// Reads samples of any qft_sample_format as floating point. Spectra and features convert a stretch
// of the signal at a time, so a caller with integers never needs a converted copy of it all.

#pragma once

#include <cstddef>

#include "kernels/simd/target.h"
#include "qft/samples.h"

namespace qft::internal {

// Takes n samples of `parts` numbers each, which lie `stride` samples apart, to one row.
template <class T>
using ConvertKernel = void (*)(const void* in, ptrdiff_t stride, size_t parts, T* out, size_t n);

template <class T>
ConvertKernel<T> ChooseConvert(Target target, qft_sample_format format);

}  // namespace qft::internal
