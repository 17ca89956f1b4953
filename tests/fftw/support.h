// What the tests of the drop-in share.
//
// Those in arrays_test.cc and manual_test.cc are also built against FFTW itself, which shows that
// they read its manual rightly. So nothing here may rest on the drop-in.

#pragma once

#include <fftw3.h>

#include "support/harness.h"

namespace qft::test {

inline bool IsDropIn() { return std::strstr(fftw_version, "qft") != nullptr; }

// FFTW's function of that name for the type T, which must be in scope.
// NOLINTNEXTLINE(bugprone-macro-parentheses): it pastes names
#define FFTW(name) std::get<sizeof(T) / 8>(std::make_pair(&fftwf_##name, &fftw_##name))

template <class T>
auto* AsComplex(T* data) {
  return reinterpret_cast<T(*)[2]>(data);
}

// In halfcomplex order, place k has the real part of bin k, and place n - k its imaginary part.
inline std::vector<Exact> ExpectedHc2r(const std::vector<Exact>& x) {
  const size_t n = x.size();
  std::vector<ExactComplex> bins(x.begin(), x.end());
  for (size_t k = 1; 2 * k < n; ++k) {
    bins[k] = {x[k], x[n - k]};
    bins[n - k] = std::conj(bins[k]);
  }
  std::vector<Exact> samples;
  for (const ExactComplex& sample : Dft(bins, 1)) samples.push_back(sample.real());
  return samples;
}

// The transform of that kind, as FFTW's manual defines it.
inline std::vector<Exact> ExpectedR2r(fftw_r2r_kind kind, const std::vector<Exact>& x) {
  const size_t n = x.size();
  if (kind >= FFTW_REDFT00) {
    constexpr qft_kind kInFftwsOrder[] = {QFT_DCT1, QFT_DCT3, QFT_DCT2, QFT_DCT4,
                                          QFT_DST1, QFT_DST3, QFT_DST2, QFT_DST4};
    return ExpectedOutput(kInFftwsOrder[kind - FFTW_REDFT00], n, x);
  }
  if (kind == FFTW_HC2R) return ExpectedHc2r(x);

  const std::vector<ExactComplex> bins = Dft(std::vector<ExactComplex>(x.begin(), x.end()), -1);
  std::vector<Exact> y(n);
  for (size_t k = 0; k < n; ++k) {
    if (kind == FFTW_DHT) {
      y[k] = bins[k].real() - bins[k].imag();
    } else {
      y[k] = 2 * k <= n ? bins[k].real() : bins[n - k].imag();
    }
  }
  return y;
}

}  // namespace qft::test
