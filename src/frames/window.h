// The values of a window, and what an overlap-add needs to know of them: whether overlapping frames
// can be added back into their signal, and with which second window.

#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "qft/window.h"

namespace qft::internal {

// Reads the form of qft_window_parse, and writes a window's shape in it. Each throws on a fault.
qft_window ParseWindow(std::string_view text);
std::string WindowText(const qft_window& window);

// The window's n values. Throws for an unknown shape, a bad parameter, or a value of the caller's
// that is not finite.
std::vector<double> WindowValues(const qft_window& window, size_t n);

// The window's shape made symmetric, as scipy has it with fftbins=False. n is at least 2.
std::vector<double> SymmetricWindowValues(const qft_window& window, size_t n);

// Dividing by a sum of squared windows this far below its peak magnifies rounding errors 100 times.
inline constexpr double kLeastWeight = 1e-4;

// The sum of the squared windows at each of a hop's samples, far from the ends. It leaves out any
// gap between the frames.
std::vector<double> OverlapWeights(const std::vector<double>& window, size_t hop);

// Throws, with the reason, if some sample of a hop has too little weight to be recovered.
void RequireInvertible(const std::vector<double>& window, size_t hop);

// The window that undoes `window` in an overlap-add, after a transform that multiplies by `gain`.
// It is 0 at a sample whose weight is no more than `least_weight`.
std::vector<double> SynthesisWindow(std::vector<double> window, size_t hop, double gain,
                                    double least_weight = 0);

}  // namespace qft::internal
