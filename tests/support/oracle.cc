#include "support/oracle.h"

#include <bit>
#include <cmath>
#include <map>

#include "support/precise.h"

namespace qft::test {

namespace {

struct Phasor {
  Precise re{}, im{};

  Phasor operator+(const Phasor& b) const { return {re + b.re, im + b.im}; }
  Phasor operator-(const Phasor& b) const { return {re - b.re, im - b.im}; }
  Phasor operator*(const Phasor& b) const { return {re * b.re - im * b.im, re * b.im + im * b.re}; }
  Phasor operator/(size_t divisor) const {
    const Precise by = static_cast<double>(divisor);
    return {re / by, im / by};
  }
  Phasor Conjugate() const { return {re, -im}; }
};
using Phasors = std::vector<Phasor>;

// By the exponential's series, about the nearest quarter turn.
Phasor Root(uint64_t index, uint64_t period, int sign) {
  const uint64_t quarters = (8 * index + period) / (2 * period);
  const Precise quarter = Precise(1.5707963267948966) + Precise(6.123233995736766e-17);
  const Precise angle =
      quarter * Precise(static_cast<double>(4 * index) - static_cast<double>(quarters * period)) /
      Precise(static_cast<double>(period));
  const Phasor one{Precise(1), {}};
  Phasor root = one;
  for (size_t term = 22; term > 0; --term) root = one + root * Phasor{{}, angle} / term;
  for (uint64_t i = 0; i < quarters; ++i) root = {-root.im, root.re};
  return sign > 0 ? root : root.Conjugate();
}

// They take most of an emulated test's time, so the latest short tables are kept.
Phasors Roots(size_t period, int sign) {
  thread_local std::map<std::pair<size_t, int>, Phasors> kept;
  if (const auto known = kept.find({period, sign}); known != kept.end()) return known->second;
  constexpr size_t kRun = 32;
  Phasors roots(period);
  for (size_t i = 0; i < period; ++i) {
    roots[i] = 2 * i > period              ? roots[period - i].Conjugate()
               : i < kRun || i % kRun == 0 ? Root(i, period, sign)
                                           : roots[i - i % kRun] * roots[i % kRun];
  }
  if (kept.size() == 64) kept.clear();
  if (period <= 1 << 15) kept[{period, sign}] = roots;
  return roots;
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

void Decimate(const Phasor* x, size_t stride, Phasor* y, size_t n, const Phasors& roots) {
  if (n == 1) {
    y[0] = x[0];
    return;
  }
  const size_t radix = SmallFactor(n);
  const size_t part = n / radix;
  for (size_t j = 0; j < radix; ++j)
    Decimate(x + j * stride, radix * stride, y + j * part, part, roots);
  for (size_t k = 0; radix == 2 && k < part; ++k) {
    const Phasor odd = y[k + part] * roots[k * stride];
    y[k + part] = y[k] - odd;
    y[k] = y[k] + odd;
  }
  for (size_t k = 0; radix > 2 && k < part; ++k) {
    Phasor legs[7];
    for (size_t j = 0; j < radix; ++j) legs[j] = y[k + j * part];
    for (size_t bin = k; bin < n; bin += part) {
      y[bin] = legs[0];
      for (size_t j = 1; j < radix; ++j) y[bin] = y[bin] + legs[j] * roots[j * bin % n * stride];
    }
  }
}

Phasors BySums(const Phasors& x, int sign) {
  const size_t n = x.size();
  const Phasors roots = Roots(n, sign);
  Phasors y(n);
  for (size_t k = 0; k < n; ++k) {
    for (size_t j = 0; j < n; ++j) y[k] = y[k] + x[j] * roots[j * k % n];
  }
  return y;
}

Phasors ByFactors(const Phasors& x, int sign) {
  Phasors y(x.size());
  Decimate(x.data(), 1, y.data(), x.size(), Roots(x.size(), sign));
  return y;
}

// j k = (j^2 + k^2 - (k - j)^2) / 2 turns the sum into a convolution.
Phasors ByConvolution(const Phasors& x, int sign) {
  const size_t n = x.size();
  const size_t padded = std::bit_ceil(2 * n);
  const Phasors roots = Roots(2 * n, sign);
  Phasors chirp(n);
  Phasors a(padded);
  Phasors b(padded);
  for (size_t j = 0; j < n; ++j) {
    chirp[j] = roots[static_cast<size_t>(uint64_t{j} * j % (2 * n))];
    a[j] = x[j] * chirp[j];
    b[j] = b[(padded - j) % padded] = chirp[j].Conjugate();
  }
  a = ByFactors(a, -1);
  b = ByFactors(b, -1);
  for (size_t k = 0; k < padded; ++k) a[k] = a[k] * b[k];
  a = ByFactors(a, 1);
  for (size_t k = 0; k < n; ++k) chirp[k] = chirp[k] * a[k] / padded;
  return chirp;
}

// Only the result is rounded.
std::vector<ExactComplex> Apply(Phasors (*method)(const Phasors&, int),
                                const std::vector<ExactComplex>& x, int sign, Part part) {
  Phasors values(x.size());
  for (size_t j = 0; j < x.size(); ++j) values[j] = {x[j].real(), x[j].imag()};
  values = method(values, sign);
  std::vector<ExactComplex> y(x.size());
  const auto take = [part](Precise value) {
    const auto rounded = static_cast<Exact>(value);
    return part == Part::kRounded ? rounded : static_cast<Exact>(value - Precise(rounded));
  };
  for (size_t k = 0; k < y.size(); ++k) y[k] = {take(values[k].re), take(values[k].im)};
  return y;
}

// The cosine or sine of (time + j time_step) (harmonic + k harmonic_step) / period of a turn.
struct TrigKernel {
  bool cosine;
  size_t period, time, time_step, harmonic, harmonic_step;
};

// y[k] = sum of x[j] times the kernel, as one part of a DFT of the whole period.
std::vector<Exact> TrigSums(const std::vector<Exact>& x, size_t outputs, TrigKernel kernel,
                            Part part) {
  std::vector<ExactComplex> spread(kernel.period);
  for (size_t j = 0; j < x.size(); ++j)
    spread[(kernel.time + j * kernel.time_step) % kernel.period] += x[j];
  spread = Dft(spread, 1, part);
  std::vector<Exact> y(outputs);
  for (size_t k = 0; k < outputs; ++k) {
    const ExactComplex sum = spread[(kernel.harmonic + k * kernel.harmonic_step) % kernel.period];
    y[k] = kernel.cosine ? sum.real() : sum.imag();
  }
  return y;
}

// The definitions in FFTW's manual: twice the sum, but for the terms that have no mirror image.
std::vector<Exact> ExpectedTrigonometric(qft_kind kind, size_t n, std::vector<Exact> x, Part part) {
  if (kind == QFT_DCT0) return TrigSums(x, x.size(), {true, n, 0, 1, 0, 1}, part);
  if (kind == QFT_DST0) return TrigSums(x, x.size(), {false, n, 1, 1, 1, 1}, part);
  if (kind == QFT_MDCT) return TrigSums(x, n, {true, 8 * n, n + 1, 2, 1, 2}, part);
  if (kind == QFT_IMDCT) return TrigSums(x, 2 * n, {true, 8 * n, 1, 2, n + 1, 2}, part);
  for (Exact& value : x) value *= 2;
  if (kind == QFT_DCT1 || kind == QFT_DCT3) x.front() /= 2;
  if (kind == QFT_DCT1 || kind == QFT_DST3) x.back() /= 2;
  const TrigKernel kernels[] = {{true, 2 * (n - 1), 0, 1, 0, 1},  {true, 4 * n, 1, 2, 0, 1},
                                {true, 4 * n, 0, 1, 1, 2},        {true, 8 * n, 1, 2, 1, 2},
                                {false, 2 * (n + 1), 1, 1, 1, 1}, {false, 4 * n, 1, 2, 1, 1},
                                {false, 4 * n, 1, 1, 1, 2},       {false, 8 * n, 1, 2, 1, 2}};
  return TrigSums(x, n, kernels[kind - QFT_DCT1], part);
}

}  // namespace

std::vector<ExactComplex> DftByDefinition(const std::vector<ExactComplex>& x, int sign) {
  return Apply(BySums, x, sign, Part::kRounded);
}

std::vector<ExactComplex> Dft(const std::vector<ExactComplex>& x, int sign, Part part) {
  const size_t n = x.size();
  return Apply(n <= 16                  ? BySums
               : HasOnlySmallFactors(n) ? ByFactors
                                        : ByConvolution,
               x, sign, part);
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

std::vector<Exact> ExpectedOutput(qft_kind kind, size_t n, const std::vector<Exact>& in,
                                  Part part) {
  if (kind == QFT_R2C_PACKED) return PackBins(ExpectedOutput(QFT_R2C, n, in, part));
  if (kind == QFT_C2R_PACKED) {
    std::vector<Exact> bins = in;
    bins.insert(bins.end(), {in[1], 0});
    return ExpectedOutput(QFT_C2R, n, bins, part);
  }
  if (kind >= QFT_DCT0) return ExpectedTrigonometric(kind, n, in, part);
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
  const std::vector<ExactComplex> y =
      Dft(x, kind == QFT_R2C || kind == QFT_C2C_FORWARD ? -1 : 1, part);
  std::vector<Exact> out(OutputScalars(kind, n));
  for (size_t i = 0; i < out.size(); ++i) {
    const ExactComplex value = y[kind == QFT_C2R ? i : i / 2];
    out[i] = kind == QFT_C2R || i % 2 == 0 ? value.real() : value.imag();
  }
  return out;
}

double RelativeError(const std::vector<Exact>& actual, const std::vector<Exact>& expected,
                     const std::vector<Exact>& rests) {
  constexpr double kInfinity = std::numeric_limits<double>::infinity();
  if (actual.size() != expected.size()) return kInfinity;
  Exact difference = 0;
  Exact norm = 0;
  for (size_t i = 0; i < expected.size(); ++i) {
    const Exact error = actual[i] - expected[i] - (rests.empty() ? 0 : rests[i]);
    difference += error * error;
    norm += expected[i] * expected[i];
  }
  if (difference == 0) return 0;
  return std::isfinite(difference) ? static_cast<double>(std::sqrt(difference / norm)) : kInfinity;
}

}  // namespace qft::test
