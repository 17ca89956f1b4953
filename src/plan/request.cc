// The checks of a request, one part of it at a time: its length, its scale and its choice of bins.

#include "plan/request.h"

#include <cmath>
#include <cstring>

#include "base/failure.h"
#include "planner/trig_shape.h"
#include "transforms/named/algorithm.h"
#include "transforms/strategies.h"

namespace qft::internal {

namespace {

bool IsPackedKind(qft_kind kind) { return kind == QFT_R2C_PACKED || kind == QFT_C2R_PACKED; }

// To the planner, packing is a need of an ordinary r2c or c2r.
qft_kind WithoutPacking(qft_kind kind) {
  if (kind == QFT_R2C_PACKED) return QFT_R2C;
  return kind == QFT_C2R_PACKED ? QFT_C2R : kind;
}

void RequireLengthOfKind(qft_kind kind, size_t n) {
  RequireLength(n, "length");
  const bool even_only = kind == QFT_DCT0 || kind == QFT_DST0 || IsMdct(kind) || IsPackedKind(kind);
  size_t shortest = even_only || kind == QFT_DCT1 ? 2 : 1;
  if (kind == QFT_DST0) shortest = 4;  // which has one sample
  Require(n >= shortest && (n % 2 == 0 || !even_only), QFT_ERROR_LENGTH, qft_kind_name(kind),
          " has no length ", n, "; it has ", even_only ? "the even ones" : "all", " from ",
          shortest);
}

// The factor by which a signal comes back from a transform and its inverse, if neither is scaled.
long double RoundTripGain(const Problem& problem) {
  if (IsFourier(problem.kind)) return static_cast<long double>(problem.n);
  if (IsMdct(problem.kind)) return static_cast<long double>(problem.n) / 2;
  return static_cast<long double>(TrigShape::Of(problem).LogicalLength());
}

void SetScale(Problem& problem, qft_normalization normalization) {
  RequireKnown(normalization, QFT_NORM_FORWARD, "normalization",
               "QFT_NORM_NONE, _BACKWARD, _ORTHO or _FORWARD");
  if (normalization == QFT_NORM_NONE) return;
  Require(problem.kind != QFT_DCT0 && problem.kind != QFT_DST0, QFT_ERROR_UNSUPPORTED,
          qft_kind_name(problem.kind), " is a plain sum; use QFT_NORM_NONE, or type I");
  problem.orthonormal = normalization == QFT_NORM_ORTHO;
  if (problem.orthonormal) problem.scale = 1 / std::sqrt(RoundTripGain(problem));
  // Each of the other two names the direction that takes the whole division.
  const qft_normalization divides_this_direction =
      IsBackward(problem.kind) ? QFT_NORM_BACKWARD : QFT_NORM_FORWARD;
  if (normalization == divides_this_direction) problem.scale = 1 / RoundTripGain(problem);
}

Bins ListedBins(const qft_options& options, size_t all_bins) {
  Require(options.first_bin == 0, QFT_ERROR_INVALID_ARGUMENT,
          "both first_bin and bins are set; use one");
  RequireLength(options.bin_count, "bin_count");
  const std::span<const size_t> list(options.bins, options.bin_count);
  for (const size_t bin : list) {
    Require(bin < all_bins, QFT_ERROR_INVALID_ARGUMENT, "bin ", bin, " is out of range; use 0 to ",
            all_bins - 1);
  }
  return {.count = list.size(), .list = list};
}

// A range of all the bins is the same as no choice, and is planned as that.
Bins RangeOfBins(const qft_options& options, size_t all_bins) {
  Require(options.first_bin < all_bins && options.bin_count <= all_bins - options.first_bin,
          QFT_ERROR_INVALID_ARGUMENT, options.bin_count, " bins from bin ", options.first_bin,
          " are out of range; the bins are 0 to ", all_bins - 1);
  if (options.bin_count == all_bins) return {};
  return {.first = options.first_bin, .count = options.bin_count};
}

// A partial spectrum reads fewer samples than the length, or gives only some of the bins.
void SetPartialSpectrum(Problem& problem, const qft_options& options) {
  const bool names_bins = options.first_bin != 0 || options.bins != nullptr;
  if (options.input_length == 0 && options.bin_count == 0 && !names_bins) return;
  Require(HasComplexOutput(problem.kind), QFT_ERROR_UNSUPPORTED, qft_kind_name(problem.kind),
          " has no partial spectra; r2c and c2c have");
  Require(options.input_length <= problem.n, QFT_ERROR_INVALID_ARGUMENT, "input_length ",
          options.input_length, " is out of range; use up to ", problem.n);
  Require(options.bin_count != 0 || !names_bins, QFT_ERROR_INVALID_ARGUMENT,
          "bins are chosen, but bin_count is 0");

  const size_t all_bins = problem.OutputScalars() / 2;
  problem.sink.bins =
      options.bins != nullptr ? ListedBins(options, all_bins) : RangeOfBins(options, all_bins);
  if (options.input_length < problem.n)
    problem.source.scalars = options.input_length * (IsComplex(problem.kind) ? 2 : 1);
}

}  // namespace

size_t ScalarBytes(qft_precision precision) {
  RequireKnown(precision, QFT_Q31, "precision", "QFT_F32, QFT_F64, QFT_Q15 or QFT_Q31");
  Require(QFT_DOUBLE != 0 || precision != QFT_F64, QFT_ERROR_UNSUPPORTED,
          "this build has no double; use QFT_F32, or build with QFT_DOUBLE");
  Require(QFT_FIXED_POINT != 0 || precision <= QFT_F64, QFT_ERROR_UNSUPPORTED,
          "this build has no fixed point; use QFT_F32, or build with QFT_FIXED_POINT");
  if (precision == QFT_Q15) return sizeof(int16_t);
  return precision == QFT_F64 ? sizeof(double) : sizeof(float);
}

void RequireFloating(qft_precision precision, const char* who) {
  ScalarBytes(precision);  // for its checks
  Require(precision <= QFT_F64, QFT_ERROR_UNSUPPORTED, who,
          " has no fixed point; it has QFT_F32 and QFT_F64");
}

// Comparing the bytes also catches any field that is added to the options later.
void RequireOnlyRunOptions(const qft_options& options, const char* also_taken) {
  const qft_options used{.size = options.size,
                         .isa = options.isa,
                         .threads = options.threads,
                         .flush_denormals = options.flush_denormals,
                         .parallel_for = options.parallel_for,
                         .pool = options.pool};
  Require(std::memcmp(&used, &options, sizeof(used)) == 0, QFT_ERROR_UNSUPPORTED,
          "of the options, this takes only isa, threads, parallel_for, pool and flush_denormals",
          also_taken);
}

void RequireOnlyRunOptionsAndLayouts(const qft_options& options) {
  qft_options others = options;
  others.input = others.output = {};
  RequireOnlyRunOptions(others, ", and the layouts");
}

void RequireNoReserved(int reserved) {
  Require(reserved == 0, QFT_ERROR_INVALID_ARGUMENT, "the options' reserved field is ", reserved,
          "; it must be 0");
}

void RequireSplitSuits(qft_kind kind, const qft_options& options) {
  if (options.split_complex == 0) return;
  Require(IsFourier(kind), QFT_ERROR_UNSUPPORTED,
          "split_complex needs a transform with a complex side");
  Require(options.in_place == 0 || IsComplex(kind), QFT_ERROR_UNSUPPORTED,
          "in_place with split_complex is for c2c only");
}

QFT_COLD Problem Pose(qft_kind kind, qft_precision precision, size_t n,
                      const qft_options& options) {
  RequireKnown(kind, QFT_C2R_PACKED, "kind",
               "QFT_R2C, QFT_C2R, QFT_C2C_FORWARD or another qft_kind");
  RequireLengthOfKind(kind, n);
  Problem problem{.kind = WithoutPacking(kind),
                  .n = n,
                  .scalar_bytes = ScalarBytes(precision),
                  .memory = options.memory,
                  .fixed_point = precision == QFT_Q15 || precision == QFT_Q31};
  Require(!problem.fixed_point ||
              (options.normalization != QFT_NORM_ORTHO && options.split_complex == 0),
          QFT_ERROR_UNSUPPORTED,
          "fixed point has neither QFT_NORM_ORTHO nor split_complex; it has the other "
          "normalizations, and interleaved values");
  SetScale(problem, options.normalization);
  SetPartialSpectrum(problem, options);
  problem.source.packed = kind == QFT_C2R_PACKED;
  problem.sink.packed = kind == QFT_R2C_PACKED;
  const bool can_be_packed =
      !problem.fixed_point && !problem.WorksInBuffer() && options.bin_count == 0;
  Require(!problem.IsPacked() || can_be_packed, QFT_ERROR_UNSUPPORTED, qft_kind_name(kind),
          " has no fixed point, in-place QFT or chosen bins; ", qft_kind_name(problem.kind),
          " has");
  return problem;
}

QFT_COLD Design DesignChecked(Problem job, const qft_options& options) {
  job.algorithm = options.algorithm;
  job.memory = options.memory;
  if (options.typical_count != 0) job.typical_count = options.typical_count;
  RequireSupported(job);
  return Planner(kStrategies, AllowedTargets(options.isa, job.scalar_bytes)).Choose(job);
}

}  // namespace qft::internal
