// What the tests of the drop-in share. They also run on FFTW itself.

#pragma once

#include <fftw3.h>

#include "support/harness.h"

namespace qft::test {

inline bool IsDropIn() { return std::strstr(fftw_version, "qft") != nullptr; }

// NOLINTNEXTLINE(bugprone-macro-parentheses): it pastes names
#define FFTW(name) std::get<sizeof(T) / 8>(std::make_pair(&fftwf_##name, &fftw_##name))

template <class T>
auto* AsComplex(T* data) {
  return reinterpret_cast<T(*)[2]>(data);
}

inline std::vector<Exact> ExpectedR2r(fftw_r2r_kind kind, const std::vector<Exact>& x) {
  const size_t n = x.size();
  if (kind > FFTW_DHT) {
    constexpr qft_kind kKinds[] = {QFT_DCT1, QFT_DCT3, QFT_DCT2, QFT_DCT4,
                                   QFT_DST1, QFT_DST3, QFT_DST2, QFT_DST4};
    return ExpectedOutput(kKinds[kind - FFTW_REDFT00], n, x);
  }
  std::vector<ExactComplex> z(x.begin(), x.end());
  for (size_t k = 1; kind == FFTW_HC2R && 2 * k < n; ++k)
    z[n - k] = std::conj(z[k] = {x[k], x[n - k]});
  z = Dft(z, kind == FFTW_HC2R ? 1 : -1);
  std::vector<Exact> y(n);
  for (size_t k = 0; k < n; ++k)
    y[k] = kind == FFTW_R2HC && 2 * k > n ? z[n - k].imag()
                                          : z[k].real() - (kind == FFTW_DHT ? z[k].imag() : 0);
  return y;
}

}  // namespace qft::test
