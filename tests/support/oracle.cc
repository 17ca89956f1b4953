#include "support/oracle.h"

#include <bit>
#include <cmath>
#include <map>
#include <numbers>

namespace qft::test {

namespace {

ExactComplex Root(uint64_t index, uint64_t period, int sign) {
  const Exact angle = 2 * std::numbers::pi_v<Exact> * static_cast<Exact>(index % period) /
                      static_cast<Exact>(period);
  return {std::cos(angle), sign * std::sin(angle)};
}

// Sines take most of an emulated test's time, so the latest short tables are kept.
std::vector<ExactComplex> Roots(size_t period, int sign) {
  thread_local std::map<std::pair<size_t, int>, std::vector<ExactComplex>> kept;
  if (const auto known = kept.find({period, sign}); known != kept.end()) return known->second;
  std::vector<ExactComplex> roots(period);
  for (size_t i = 0; i < period; ++i)
    roots[i] = 2 * i > period ? std::conj(roots[period - i]) : Root(i, period, sign);
  if (kept.size() == 64) kept.clear();
  if (period <= 1 << 15) kept[{period, sign}] = roots;
  return roots;
}

// Without the standard operator's slow search for infinities.
ExactComplex Times(ExactComplex a, ExactComplex b) {
  return {a.real() * b.real() - a.imag() * b.imag(), a.real() * b.imag() + a.imag() * b.real()};
}

// The least factor of n up to 7, or 0.
size_t SmallFactor(size_t n) {
  for (const size_t factor : {2, 3, 5, 7}) {
    if (n % factor == 0) return factor;
  }
  return 0;
}

bool HasOnlySmallFactors(size_t n) {
  while (SmallFactor(n) != 0) n /= SmallFactor(n);
  return n == 1;
}

void Decimate(const ExactComplex* x, size_t stride, ExactComplex* y, size_t n,
              const std::vector<ExactComplex>& roots) {
  if (n == 1) {
    y[0] = x[0];
    return;
  }
  const size_t radix = SmallFactor(n);
  const size_t part = n / radix;
  for (size_t j = 0; j < radix; ++j)
    Decimate(x + j * stride, radix * stride, y + j * part, part, roots);
  for (size_t k = 0; radix == 2 && k < part; ++k) {
    const ExactComplex odd = Times(y[k + part], roots[k * stride]);
    y[k + part] = y[k] - odd;
    y[k] += odd;
  }
  for (size_t k = 0; radix > 2 && k < part; ++k) {
    ExactComplex legs[7];
    for (size_t j = 0; j < radix; ++j) legs[j] = y[k + j * part];
    for (size_t bin = k; bin < n; bin += part) {
      y[bin] = legs[0];
      for (size_t j = 1; j < radix; ++j) y[bin] += Times(legs[j], roots[j * bin % n * stride]);
    }
  }
}

// j k = (j^2 + k^2 - (k - j)^2) / 2 turns the sum into a convolution.
std::vector<ExactComplex> ByConvolution(const std::vector<ExactComplex>& x, int sign) {
  const size_t n = x.size();
  const size_t padded = std::bit_ceil(2 * n);
  std::vector<ExactComplex> chirp(n);
  std::vector<ExactComplex> a(padded);
  std::vector<ExactComplex> b(padded);
  for (size_t j = 0; j < n; ++j) {
    chirp[j] = Root(uint64_t{j} * j, 2 * n, sign);
    a[j] = Times(x[j], chirp[j]);
    b[j] = b[(padded - j) % padded] = std::conj(chirp[j]);
  }
  a = Dft(a, -1);
  b = Dft(b, -1);
  for (size_t k = 0; k < padded; ++k) a[k] = Times(a[k], b[k]);
  a = Dft(a, 1);
  for (size_t k = 0; k < n; ++k) chirp[k] = Times(chirp[k], a[k]) / static_cast<Exact>(padded);
  return chirp;
}

// The cosine or sine of (time + j time_step) (harmonic + k harmonic_step) / period of a turn.
struct TrigKernel {
  bool cosine;
  size_t period, time, time_step, harmonic, harmonic_step;
};

// y[k] = sum of x[j] times the kernel, as one part of a DFT of the whole period.
std::vector<Exact> TrigSums(const std::vector<Exact>& x, size_t outputs, TrigKernel kernel) {
  std::vector<ExactComplex> spread(kernel.period);
  for (size_t j = 0; j < x.size(); ++j)
    spread[(kernel.time + j * kernel.time_step) % kernel.period] += x[j];
  spread = Dft(spread, 1);
  std::vector<Exact> y(outputs);
  for (size_t k = 0; k < outputs; ++k) {
    const ExactComplex sum = spread[(kernel.harmonic + k * kernel.harmonic_step) % kernel.period];
    y[k] = kernel.cosine ? sum.real() : sum.imag();
  }
  return y;
}

// The definitions in FFTW's manual: twice the sum, but for the terms that have no mirror image.
std::vector<Exact> ExpectedTrigonometric(qft_kind kind, size_t n, std::vector<Exact> x) {
  if (kind == QFT_DCT0) return TrigSums(x, x.size(), {true, n, 0, 1, 0, 1});
  if (kind == QFT_DST0) return TrigSums(x, x.size(), {false, n, 1, 1, 1, 1});
  if (kind == QFT_MDCT) return TrigSums(x, n, {true, 8 * n, n + 1, 2, 1, 2});
  if (kind == QFT_IMDCT) return TrigSums(x, 2 * n, {true, 8 * n, 1, 2, n + 1, 2});
  for (Exact& value : x) value *= 2;
  if (kind == QFT_DCT1 || kind == QFT_DCT3) x.front() /= 2;
  if (kind == QFT_DCT1 || kind == QFT_DST3) x.back() /= 2;
  const TrigKernel kernels[] = {{true, 2 * (n - 1), 0, 1, 0, 1},  {true, 4 * n, 1, 2, 0, 1},
                                {true, 4 * n, 0, 1, 1, 2},        {true, 8 * n, 1, 2, 1, 2},
                                {false, 2 * (n + 1), 1, 1, 1, 1}, {false, 4 * n, 1, 2, 1, 1},
                                {false, 4 * n, 1, 1, 1, 2},       {false, 8 * n, 1, 2, 1, 2}};
  return TrigSums(x, n, kernels[kind - QFT_DCT1]);
}

}  // namespace

std::vector<ExactComplex> DftByDefinition(const std::vector<ExactComplex>& x, int sign) {
  const size_t n = x.size();
  const std::vector<ExactComplex> roots = Roots(n, sign);
  std::vector<ExactComplex> y(n);
  for (size_t k = 0; k < n; ++k) {
    for (size_t j = 0; j < n; ++j) y[k] += Times(x[j], roots[j * k % n]);
  }
  return y;
}

std::vector<ExactComplex> Dft(const std::vector<ExactComplex>& x, int sign) {
  const size_t n = x.size();
  if (n <= 64) return DftByDefinition(x, sign);
  if (!HasOnlySmallFactors(n)) return ByConvolution(x, sign);
  std::vector<ExactComplex> y(n);
  Decimate(x.data(), 1, y.data(), n, Roots(n, sign));
  return y;
}

size_t InputScalars(qft_kind kind, size_t n) {
  if (kind == QFT_DCT0 || kind == QFT_DST0) return kind == QFT_DCT0 ? n / 2 + 1 : n / 2 - 1;
  if (kind == QFT_C2R) return 2 * (n / 2 + 1);
  return kind == QFT_C2C_FORWARD || kind == QFT_C2C_BACKWARD || kind == QFT_MDCT ? 2 * n : n;
}

size_t OutputScalars(qft_kind kind, size_t n) {
  if (kind == QFT_R2C) return 2 * (n / 2 + 1);
  if (kind == QFT_IMDCT) return 2 * n;
  return kind == QFT_C2R || kind == QFT_MDCT ? n : InputScalars(kind, n);
}

std::vector<Exact> PackBins(std::vector<Exact> bins) {
  bins[1] = bins[bins.size() - 2];
  bins.resize(bins.size() - 2);
  return bins;
}

std::vector<Exact> ExpectedOutput(qft_kind kind, size_t n, const std::vector<Exact>& in) {
  if (kind == QFT_R2C_PACKED) return PackBins(ExpectedOutput(QFT_R2C, n, in));
  if (kind == QFT_C2R_PACKED) {
    std::vector<Exact> bins = in;
    bins.insert(bins.end(), {in[1], 0});
    return ExpectedOutput(QFT_C2R, n, bins);
  }
  if (kind >= QFT_DCT0) return ExpectedTrigonometric(kind, n, in);
  std::vector<ExactComplex> x(n);
  for (size_t j = 0; j < n; ++j) {
    if (kind == QFT_R2C) {
      x[j] = in[j];
    } else if (kind == QFT_C2R && 2 * j > n) {
      x[j] = std::conj(x[n - j]);
    } else {
      const bool real_bin = kind == QFT_C2R && 2 * j % n == 0;
      x[j] = {in[2 * j], real_bin ? 0 : in[2 * j + 1]};
    }
  }
  const std::vector<ExactComplex> y = Dft(x, kind == QFT_R2C || kind == QFT_C2C_FORWARD ? -1 : 1);
  std::vector<Exact> out(OutputScalars(kind, n));
  for (size_t i = 0; i < out.size(); ++i) {
    const ExactComplex value = y[kind == QFT_C2R ? i : i / 2];
    out[i] = kind == QFT_C2R || i % 2 == 0 ? value.real() : value.imag();
  }
  return out;
}

double RelativeError(const std::vector<Exact>& actual, const std::vector<Exact>& expected) {
  constexpr double kInfinity = std::numeric_limits<double>::infinity();
  if (actual.size() != expected.size()) return kInfinity;
  Exact difference = 0;
  Exact norm = 0;
  for (size_t i = 0; i < expected.size(); ++i) {
    difference += (actual[i] - expected[i]) * (actual[i] - expected[i]);
    norm += expected[i] * expected[i];
  }
  if (difference == 0) return 0;
  return std::isfinite(difference) ? static_cast<double>(std::sqrt(difference / norm)) : kInfinity;
}

}  // namespace qft::test
