// The spectrum object, which the spectra of whole signals share with their streams.

#pragma once

#include "threads.h"

namespace qft::python {

// The library's spectrum inside a qft._core.Frames.
const qft_spectrum* SpectrumOf(nb::handle frames);

}  // namespace qft::python
