#include "plan/request.h"

#include <cmath>

#include "base/failure.h"
#include "planner/trig_shape.h"
#include "transforms/named/algorithm.h"
#include "transforms/strategies.h"

namespace qft::internal {

namespace {

void RequireLengthOfKind(qft_kind kind, size_t n) {
  RequireLength(n, "length");
  const bool even_only = kind == QFT_DCT0 || kind == QFT_DST0 || kind >= QFT_MDCT;
  const size_t shortest = kind == QFT_DST0 ? 4 : (even_only || kind == QFT_DCT1 ? 2 : 1);
  Require(n >= shortest && (n % 2 == 0 || !even_only), QFT_ERROR_LENGTH, qft_kind_name(kind),
          " has no length ", n, "; it has ", even_only ? "the even ones" : "all", " from ",
          shortest);
}

// What a transform and its inverse multiply a signal by.
long double RoundTripGain(const Problem& problem) {
  if (IsFourier(problem.kind)) return static_cast<long double>(problem.n);
  if (problem.kind >= QFT_MDCT) return static_cast<long double>(problem.n) / 2;
  return static_cast<long double>(TrigShape::Of(problem).LogicalLength());
}

void Normalize(Problem& problem, qft_normalization normalization) {
  RequireKnown(normalization, QFT_NORM_FORWARD, "normalization",
               "QFT_NORM_NONE, _BACKWARD, _ORTHO or _FORWARD");
  if (normalization == QFT_NORM_NONE) return;
  Require(problem.kind != QFT_DCT0 && problem.kind != QFT_DST0, QFT_ERROR_UNSUPPORTED,
          qft_kind_name(problem.kind), " is a plain sum; use QFT_NORM_NONE, or type I");
  problem.orthonormal = normalization == QFT_NORM_ORTHO;
  if (problem.orthonormal) problem.scale = 1 / std::sqrt(RoundTripGain(problem));
  if (normalization == (IsBackward(problem.kind) ? QFT_NORM_BACKWARD : QFT_NORM_FORWARD))
    problem.scale = 1 / RoundTripGain(problem);
}

void Crop(Problem& problem, const qft_options& options) {
  if (options.input_length == 0 && options.bin_count == 0 && options.first_bin == 0 &&
      options.bins == nullptr)
    return;
  Require(HasComplexOutput(problem.kind), QFT_ERROR_UNSUPPORTED, qft_kind_name(problem.kind),
          " has no partial spectra; r2c and c2c have");
  Require(options.input_length <= problem.n, QFT_ERROR_INVALID_ARGUMENT, "input_length ",
          options.input_length, " is out of range; use up to ", problem.n);
  Require(options.bin_count != 0 || (options.first_bin == 0 && options.bins == nullptr),
          QFT_ERROR_INVALID_ARGUMENT, "bins are chosen, but bin_count is 0");
  const size_t all = problem.OutputScalars() / 2;
  if (options.bins != nullptr) {
    Require(options.first_bin == 0, QFT_ERROR_INVALID_ARGUMENT,
            "both first_bin and bins are set; use one");
    RequireLength(options.bin_count, "bin_count");
    problem.sink.bins = {0, options.bin_count, {options.bins, options.bin_count}};
    for (const size_t bin : problem.sink.bins.list)
      Require(bin < all, QFT_ERROR_INVALID_ARGUMENT, "bin ", bin, " is out of range; use 0 to ",
              all - 1);
  } else {
    Require(options.first_bin < all && options.bin_count <= all - options.first_bin,
            QFT_ERROR_INVALID_ARGUMENT, options.bin_count, " bins from bin ", options.first_bin,
            " are out of range; the bins are 0 to ", all - 1);
    if (options.bin_count < all) problem.sink.bins = {options.first_bin, options.bin_count};
  }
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
  ScalarBytes(precision);
  Require(precision <= QFT_F64, QFT_ERROR_UNSUPPORTED, who,
          " has no fixed point; it has QFT_F32 and QFT_F64");
}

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

Problem Pose(qft_kind kind, qft_precision precision, size_t n, const qft_options& options) {
  RequireKnown(kind, QFT_C2R_PACKED, "kind",
               "QFT_R2C, QFT_C2R, QFT_C2C_FORWARD or another qft_kind");
  RequireLengthOfKind(kind, n);
  Problem problem{.kind = kind == QFT_R2C_PACKED   ? QFT_R2C
                          : kind == QFT_C2R_PACKED ? QFT_C2R
                                                   : kind,
                  .n = n,
                  .scalar_bytes = ScalarBytes(precision),
                  .memory = options.memory,
                  .fixed_point = precision == QFT_Q15 || precision == QFT_Q31};
  Require(!problem.fixed_point ||
              (options.normalization != QFT_NORM_ORTHO && options.split_complex == 0),
          QFT_ERROR_UNSUPPORTED,
          "fixed point has neither QFT_NORM_ORTHO nor split_complex; it has the other "
          "normalizations, and interleaved values");
  Normalize(problem, options.normalization);
  Crop(problem, options);
  problem.source.packed = kind == QFT_C2R_PACKED;
  problem.sink.packed = kind == QFT_R2C_PACKED;
  Require(!problem.IsPacked() ||
              !(problem.fixed_point || problem.WorksInBuffer() || options.bin_count != 0),
          QFT_ERROR_UNSUPPORTED, qft_kind_name(kind),
          " has no fixed point, in-place QFT or chosen bins; ", qft_kind_name(problem.kind),
          " has");
  return problem;
}

Design DesignChecked(Problem job, const qft_options& options) {
  job.algorithm = options.algorithm;
  job.memory = options.memory;
  if (options.typical_count != 0) job.typical_count = options.typical_count;
  RequireSupported(job);
  return Planner(kStrategies, AllowedTargets(options.isa, job.scalar_bytes)).Choose(job);
}

}  // namespace qft::internal
