// The transforms from their definitions, worked out to 64 bits or more and then rounded to Exact.
// It shares no code with the library.

#pragma once

#include <complex>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <span>
#include <type_traits>
#include <vector>

#include "qft/plan.h"

namespace qft::test {

// The type of the expected values. It is long double only on x87: elsewhere that type is either no
// wider than double, or slow.
using Exact =
    std::conditional_t<std::numeric_limits<long double>::digits == 64, long double, double>;
using ExactComplex = std::complex<Exact>;

// Which part of a result to give: its value rounded to Exact, or the rest that the rounding loses.
enum class Part { kRounded, kRest };

// The sum that defines the DFT, in n^2 steps.
std::vector<ExactComplex> DftByDefinition(const std::vector<ExactComplex>& x, int sign);

// The same values in n log n steps; a test holds it to the definition.
std::vector<ExactComplex> Dft(const std::vector<ExactComplex>& x, int sign,
                              Part part = Part::kRounded);

// Scalars per signal, with a complex value as two.
size_t InputScalars(qft_kind kind, size_t n);
size_t OutputScalars(qft_kind kind, size_t n);

// Moves Nyquist to the imaginary part of DC.
std::vector<Exact> PackBins(std::vector<Exact> bins);

// What a plan with default options must give for one signal.
std::vector<Exact> ExpectedOutput(qft_kind kind, size_t n, const std::vector<Exact>& in,
                                  Part part = Part::kRounded);

template <class Values>
std::vector<Exact> Widen(const Values& values) {
  return {values.begin(), values.end()};
}

// The L2 norm of the difference over that of `expected`; infinity if a value is not finite.
double RelativeError(const std::vector<Exact>& actual, const std::vector<Exact>& expected,
                     const std::vector<Exact>& rests = {});

template <class T>
inline constexpr double kRoundoff = std::numeric_limits<T>::epsilon() / 2.0;

// Uniform in [-1, 1) or over all integers, with every bit of T in use, and the same on every
// platform.
template <class T>
std::vector<T> Noise(size_t count, uint64_t seed) {
  std::vector<T> values(count);
  uint64_t state = seed * 0x2545F4914F6CDD1D;
  for (T& value : values) {
    uint64_t bits = state += 0x9E3779B97F4A7C15;
    bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
    bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
    const auto whole = static_cast<int64_t>(bits ^ (bits >> 31));
    if constexpr (std::is_integral_v<T>) {
      value = static_cast<T>(whole >> (64 - 8 * sizeof(T)));
    } else {
      value = static_cast<T>(static_cast<double>(whole) * 0x1p-63);
    }
  }
  return values;
}

}  // namespace qft::test
