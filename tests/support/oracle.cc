// The oracle's transforms. One complex DFT, in the type Precise, serves them all: a real transform
// fills in the missing half, and a DCT, DST or MDCT is a part of the DFT of its whole period. That
// DFT is summed directly if it is short, factored if it can be, and otherwise done as a
// convolution.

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

// All the roots of unity of a period. They take most of an emulated test's time, so the latest
// short tables are kept.
Phasors Roots(size_t period, int sign) {
  thread_local std::map<std::pair<size_t, int>, Phasors> kept;
  if (const auto known = kept.find({period, sign}); known != kept.end()) return known->second;
  constexpr size_t kRun = 32;
  Phasors roots(period);
  for (size_t i = 0; i < period; ++i) {
    if (2 * i > period) {
      roots[i] = roots[period - i].Conjugate();
    } else if (i < kRun || i % kRun == 0) {
      roots[i] = Root(i, period, sign);
    } else {
      roots[i] = roots[i - i % kRun] * roots[i % kRun];
    }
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
  if (radix == 2) {
    for (size_t k = 0; k < part; ++k) {
      const Phasor odd = y[k + part] * roots[k * stride];
      y[k + part] = y[k] - odd;
      y[k] = y[k] + odd;
    }
    return;
  }
  for (size_t k = 0; k < part; ++k) {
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

// The numbers first + i step, for i = 0, 1, 2 and so on.
struct Series {
  size_t first, step;
};

// The cosine or the sine of times[j] harmonics[k] / period of a turn.
struct TrigKernel {
  bool cosine;
  size_t period;
  Series times, harmonics;
};

TrigKernel KernelOf(qft_kind kind, size_t n) {
  constexpr Series kFromZero{.first = 0, .step = 1};
  constexpr Series kFromOne{.first = 1, .step = 1};
  constexpr Series kOdd{.first = 1, .step = 2};
  const Series shifted{.first = n + 1, .step = 2};
  switch (kind) {
    case QFT_DCT0:
      return {.cosine = true, .period = n, .times = kFromZero, .harmonics = kFromZero};
    case QFT_DST0:
      return {.cosine = false, .period = n, .times = kFromOne, .harmonics = kFromOne};
    case QFT_DCT1:
      return {.cosine = true, .period = 2 * (n - 1), .times = kFromZero, .harmonics = kFromZero};
    case QFT_DCT2:
      return {.cosine = true, .period = 4 * n, .times = kOdd, .harmonics = kFromZero};
    case QFT_DCT3:
      return {.cosine = true, .period = 4 * n, .times = kFromZero, .harmonics = kOdd};
    case QFT_DCT4:
      return {.cosine = true, .period = 8 * n, .times = kOdd, .harmonics = kOdd};
    case QFT_DST1:
      return {.cosine = false, .period = 2 * (n + 1), .times = kFromOne, .harmonics = kFromOne};
    case QFT_DST2:
      return {.cosine = false, .period = 4 * n, .times = kOdd, .harmonics = kFromOne};
    case QFT_DST3:
      return {.cosine = false, .period = 4 * n, .times = kFromOne, .harmonics = kOdd};
    case QFT_DST4:
      return {.cosine = false, .period = 8 * n, .times = kOdd, .harmonics = kOdd};
    case QFT_MDCT:
      return {.cosine = true, .period = 8 * n, .times = shifted, .harmonics = kOdd};
    default:  // QFT_IMDCT
      return {.cosine = true, .period = 8 * n, .times = kOdd, .harmonics = shifted};
  }
}

// y[k] = sum of x[j] times the kernel, as one part of a DFT of the whole period.
std::vector<Exact> TrigSums(const std::vector<Exact>& x, size_t outputs, TrigKernel kernel,
                            Part part) {
  std::vector<ExactComplex> spread(kernel.period);
  for (size_t j = 0; j < x.size(); ++j)
    spread[(kernel.times.first + j * kernel.times.step) % kernel.period] += x[j];
  spread = Dft(spread, 1, part);
  std::vector<Exact> y(outputs);
  for (size_t k = 0; k < outputs; ++k) {
    const ExactComplex sum =
        spread[(kernel.harmonics.first + k * kernel.harmonics.step) % kernel.period];
    y[k] = kernel.cosine ? sum.real() : sum.imag();
  }
  return y;
}

std::vector<Exact> ExpectedTrigonometric(qft_kind kind, size_t n, std::vector<Exact> x, Part part) {
  // Types I to IV are defined as in FFTW's manual: each term counts twice, unless it has no mirror
  // image. The other kinds are plain sums.
  if (kind >= QFT_DCT1 && kind <= QFT_DST4) {
    for (Exact& value : x) value *= 2;
    if (kind == QFT_DCT1 || kind == QFT_DCT3) x.front() /= 2;
    if (kind == QFT_DCT1 || kind == QFT_DST3) x.back() /= 2;
  }
  return TrigSums(x, OutputScalars(kind, n), KernelOf(kind, n), part);
}

}  // namespace

std::vector<ExactComplex> DftByDefinition(const std::vector<ExactComplex>& x, int sign) {
  return Apply(BySums, x, sign, Part::kRounded);
}

std::vector<ExactComplex> Dft(const std::vector<ExactComplex>& x, int sign, Part part) {
  const size_t n = x.size();
  if (n <= 16) return Apply(BySums, x, sign, part);
  return Apply(HasOnlySmallFactors(n) ? ByFactors : ByConvolution, x, sign, part);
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
