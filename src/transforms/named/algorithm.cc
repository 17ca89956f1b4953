// The limits of each named algorithm, memory mode and fixed-point precision, with the messages that
// refuse what lies beyond them, and the model of the error that a plan reports.

#include "transforms/named/algorithm.h"

#include <algorithm>
#include <bit>
#include <cmath>

#include "algorithms/scrambled_order.h"
#include "base/failure.h"
#include "planner/factoring.h"
#include "planner/trig_shape.h"

namespace qft::internal {

namespace {

// Each doubling of the length costs about 1 dB of the signal-to-noise ratio, and at this length Q15
// is down to some 55 dB.
constexpr size_t kLongestFixedPoint = 65536;

// The time of the any-length QFT grows as the square of the length. At this length, one vector of
// signals takes seconds.
constexpr size_t kLongestDirectSums = 65536;

bool IsQftFamily(qft_algorithm algorithm) {
  return algorithm >= QFT_ALGORITHM_AM1 && algorithm <= QFT_ALGORITHM_CLASSICAL;
}

void RequirePowerOfTwo(const Problem& problem, const char* who, size_t least, size_t most) {
  Require(std::has_single_bit(problem.n) && problem.n >= least && problem.n <= most,
          QFT_ERROR_LENGTH, who, " has no length ", problem.n, "; it has the powers of two from ",
          least, " to ", most);
}

void RequireFixedPoint(const Problem& problem) {
  Require(problem.algorithm == QFT_ALGORITHM_AUTO, QFT_ERROR_UNSUPPORTED, "algorithm ",
          qft_algorithm_name(problem.algorithm),
          " has no fixed point; it has QFT_F32 and QFT_F64, and QFT_ALGORITHM_AUTO has QFT_Q15 and "
          "QFT_Q31");
  Require(IsFourier(problem.kind), QFT_ERROR_UNSUPPORTED, "fixed point has no ",
          qft_kind_name(problem.kind), "; it has r2c, c2r and c2c");
  RequirePowerOfTwo(problem, "fixed point", 2, kLongestFixedPoint);
}

void RequireMemoryMode(const Problem& problem) {
  RequireKnown(problem.memory, QFT_MEMORY_IN_PLACE_SCRAMBLED, "memory",
               "QFT_MEMORY_FAST, _NO_TABLE, _IN_PLACE or _IN_PLACE_SCRAMBLED");
  const char* const name = qft_algorithm_name(problem.algorithm);
  if (problem.memory == QFT_MEMORY_NO_TABLE) {
    Require(
        IsQftFamily(problem.algorithm) && VariantOf(problem.algorithm).link == Link::kRecurrence,
        QFT_ERROR_UNSUPPORTED, "algorithm ", name,
        " needs its table; QFT_MEMORY_NO_TABLE is for am1, am3, am5 and am7");
  } else if (problem.memory != QFT_MEMORY_FAST) {
    Require(problem.algorithm == QFT_ALGORITHM_IMPROVED, QFT_ERROR_UNSUPPORTED, "algorithm ", name,
            " needs a workspace; QFT_MEMORY_IN_PLACE is for am4, the improved QFT");
    RequirePowerOfTwo(problem, "the in-place QFT", 2, QFT_MAX_LENGTH);
  }
}

}  // namespace

qft_algorithm WholeQftAlgorithm(const Problem& problem) {
  if (problem.algorithm != QFT_ALGORITHM_AUTO) return problem.algorithm;
  if (TrigType(problem.kind) > 1) return QFT_ALGORITHM_AUTO;
  static_assert(kCodeletVariant == AmVariant(2));
  return IsFourier(problem.kind) && !std::has_single_bit(problem.n) ? QFT_ALGORITHM_ANY_LENGTH
                                                                    : QFT_ALGORITHM_AM2;
}

Variant VariantOf(qft_algorithm algorithm) {
  return algorithm == QFT_ALGORITHM_CLASSICAL ? kClassicalQft : AmVariant(algorithm);
}

void RequireSupported(const Problem& problem) {
  Require(qft_algorithm_name(problem.algorithm) != nullptr, QFT_ERROR_UNKNOWN_ENUM, "algorithm ",
          problem.algorithm,
          " is unknown; use QFT_ALGORITHM_AUTO, _CLASSICAL, _AM1 to _AM8, or _ANY_LENGTH");
  Require(QFT_VARIANTS != 0 || problem.algorithm == QFT_ALGORITHM_AUTO, QFT_ERROR_UNSUPPORTED,
          "this build has no named algorithms; use QFT_ALGORITHM_AUTO, or build with QFT_VARIANTS");
  RequireMemoryMode(problem);
  Require(!problem.IsPartial() || (!problem.fixed_point && !problem.WorksInBuffer()),
          QFT_ERROR_UNSUPPORTED, "fixed point and the in-place QFT have whole spectra only");
  if (problem.fixed_point) {
    RequireFixedPoint(problem);
    return;
  }
  if (problem.algorithm == QFT_ALGORITHM_ANY_LENGTH) {
    Require(IsFourier(problem.kind), QFT_ERROR_UNSUPPORTED, "algorithm any-length has no ",
            qft_kind_name(problem.kind), "; it has r2c, c2r and c2c");
    Require(problem.n <= kLongestDirectSums, QFT_ERROR_LENGTH,
            "algorithm any-length has no length ", problem.n, "; it has 1 to ", kLongestDirectSums);
  }
  if (IsQftFamily(problem.algorithm)) {
    const std::string who = Text("algorithm ", qft_algorithm_name(problem.algorithm));
    // An AM variant also has the inner transforms of its own recursion.
    const Variant variant = VariantOf(problem.algorithm);
    const int inner = variant.side == Side::kInput ? 2 : 3;
    const bool has_inner = !variant.classical && !problem.WorksInBuffer();
    const int type = TrigType(problem.kind);
    Require(problem.kind <= QFT_DST0 || (has_inner && (type == inner || type == 4)),
            QFT_ERROR_UNSUPPORTED, who, " has no ", qft_kind_name(problem.kind),
            "; it has r2c, c2r, c2c, dct0, dst0",
            has_inner ? Text(", dct", inner, ", dst", inner, ", dct4, dst4") : "");
    RequirePowerOfTwo(problem, who.c_str(), 1, QFT_MAX_LENGTH);
  }
}

// Curves fitted to what qft_papers measures.
double ExpectedError(const Problem& problem) {
  const double n = static_cast<double>(problem.n);
  const double log = std::log2(n);
  if (problem.fixed_point)
    return std::ldexp(3.2 * log, 1 - 8 * static_cast<int>(problem.scalar_bytes));
  const double roundoff = std::ldexp(1.0, problem.scalar_bytes == sizeof(float) ? -24 : -53);
  const double joined = (IsSmooth(problem.n) ? 0.6 : 1.1) * std::sqrt(log);
  if (problem.algorithm == QFT_ALGORITHM_AUTO) return roundoff * joined;
  if (problem.algorithm == QFT_ALGORITHM_ANY_LENGTH)
    return roundoff * std::max(0.22 * std::sqrt(n), 0.55 * std::sqrt(log));
  const Variant variant = VariantOf(problem.algorithm);
  const double period =
      problem.kind > QFT_DST0 ? 2 * static_cast<double>(TrigShape::Of(problem).period) : n;
  const double levels = std::log2(period);
  double whole = (variant.classical ? 0.5 : 0.42) * std::sqrt(period) - 1;
  // Each level of a sine variant divides by a small sine again, so the losses multiply.
  if (variant.carrier == Basis::kSin && levels > 5)
    whole = std::max(whole, std::exp2(0.5 * (levels - 3.7) * (levels - 3.7) - 0.7));
  return roundoff * std::max(whole, 0.8 * joined);
}

std::string DescribeError(const Problem& problem) {
  const double error = ExpectedError(problem);
  return Text("expected error: ", error, error > 0.1 ? " (no digit is reliable)\n" : "\n");
}

size_t ScrambledPosition(const Problem& problem, size_t index) {
  const size_t n = problem.n;
  switch (problem.kind) {
    case QFT_R2C:
      if (index % 2 == 0) return RealPartPosition(n, index / 2);
      // The imaginary parts of DC and Nyquist are zeros, in the two places after the samples.
      if (index == 1) return n;
      if (index == n + 1) return n + 1;
      return ImaginaryPartPosition(n, index / 2);
    case QFT_C2R:
      return SamplePosition(n, index);
    case QFT_DCT0:
      return Type0Position(Basis::kCos, n / 2, index);
    case QFT_DST0:
      return Type0Position(Basis::kSin, n / 2, index);
    default:
      return 2 * ComplexPosition(n, index / 2) + index % 2;
  }
}

}  // namespace qft::internal

const char* qft_algorithm_name(qft_algorithm algorithm) {
  static constexpr const char* kNames[] = {"auto", "am1", "am2", "am3",       "am4",       "am5",
                                           "am6",  "am7", "am8", "classical", "any-length"};
  return qft::internal::NameOf(algorithm, kNames);
}
