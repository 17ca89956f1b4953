#include "plan/plan.h"

#include <algorithm>
#include <bit>
#include <cmath>

#include "plan/failure.h"
#include "plan/isa.h"

namespace qft::internal {

namespace {

long double Scale(qft_kind kind, size_t n, qft_normalization normalization) {
  RequireKnown(normalization, QFT_NORM_FORWARD, "normalization",
               "QFT_NORM_NONE, _BACKWARD, _ORTHO or _FORWARD");
  const auto length = static_cast<long double>(n);
  if (normalization == QFT_NORM_ORTHO) return 1 / std::sqrt(length);
  return normalization == (Problem::IsBackward(kind) ? QFT_NORM_BACKWARD : QFT_NORM_FORWARD)
             ? 1 / length
             : 1;
}

Problem Pose(qft_kind kind, qft_precision precision, size_t n, const qft_options& options) {
  RequireKnown(kind, QFT_C2C_BACKWARD, "kind",
               "QFT_R2C, QFT_C2R, QFT_C2C_FORWARD or QFT_C2C_BACKWARD");
  RequireLength(n, "length");
  return {.kind = kind,
          .n = n,
          .scalar_bytes = ScalarBytes(precision),
          .scale = Scale(kind, n, options.normalization)};
}

Layout SideLayout(const Problem& problem, const qft_options& options, bool input) {
  const bool complex =
      input ? Problem::HasComplexInput(problem.kind) : Problem::HasComplexOutput(problem.kind);
  const bool split = options.split_complex != 0;
  const size_t length =
      (input ? problem.InputScalars() : problem.OutputScalars()) / (complex ? 2 : 1);
  size_t room = length;
  if (options.in_place != 0)
    room = std::max(problem.InputScalars(), problem.OutputScalars()) / (complex ? 2 : 1);
  const Element element = !complex ? Element::kReal
                          : split  ? Element::kSplit
                                   : Element::kInterleaved;
  const Layout layout(input ? options.input : options.output, length, room, element,
                      problem.scalar_bytes);
  layout.RequireAddressable(input ? "input" : "output");
  return layout;
}

}  // namespace

size_t ScalarBytes(qft_precision precision) {
  RequireKnown(precision, QFT_F64, "precision", "QFT_F32 or QFT_F64");
  return precision == QFT_F32 ? sizeof(float) : sizeof(double);
}

Recipe DesignChecked(Problem problem, const qft_options& options) {
  Require(qft_algorithm_name(options.algorithm) != nullptr, QFT_ERROR_UNKNOWN_ENUM, "algorithm ",
          options.algorithm, " is unknown; use QFT_ALGORITHM_AUTO or _IMPROVED");
  Require(options.reserved == 0, QFT_ERROR_INVALID_ARGUMENT, "options.reserved is ",
          options.reserved, "; it must be 0");
  Require(std::has_single_bit(problem.n), QFT_ERROR_LENGTH, "length ", problem.n,
          " is not a power of two; use ", std::bit_floor(problem.n), " or ",
          std::bit_ceil(problem.n));
  problem.algorithm = options.algorithm;
  if (options.typical_count != 0) problem.typical_count = options.typical_count;
  return Design(problem, AllowedTargets(options.isa));
}

Plan::Plan(qft_kind kind, qft_precision precision, size_t n, const qft_options& options)
    : problem_(Pose(kind, precision, n, options)),
      input_(SideLayout(problem_, options, true)),
      output_(SideLayout(problem_, options, false)),
      workers_(options) {
  Require(options.split_complex == 0 || input_.IsSplit() || output_.IsSplit(),
          QFT_ERROR_UNSUPPORTED, "split_complex needs a transform with a complex side");
  Require(options.in_place == 0 || options.split_complex == 0 || Problem::IsComplex(kind),
          QFT_ERROR_UNSUPPORTED, "in_place with split_complex is for c2c only");
  problem_.input = input_.HowToAccess();
  problem_.output = output_.HowToAccess();
  problem_.typical_count = output_.Channels() != 0 ? output_.Channels() : input_.Channels();
  const Recipe recipe = DesignChecked(problem_, options);
  problem_ = recipe.problem;
  description_ = Describe(recipe);
  precision == QFT_F32 ? Adopt<float>(recipe) : Adopt<double>(recipe);
}

template <class T>
void Plan::Adopt(const Recipe& recipe) {
  TransformPtr<T> transform = Build<T>(recipe);
  thread_bytes_ = transform->WorkspaceScalars() * sizeof(T);
  Require(thread_bytes_ < PTRDIFF_MAX / workers_.Threads(), QFT_ERROR_OVERFLOW, "the workspace of ",
          workers_.Threads(), " threads overflows");
  transform_ = std::move(transform);
}

qft_status Plan::CheckOverlap(Arrays<const void> in, Arrays<void> out, size_t count,
                              void* workspace) const noexcept {
  if (count > output_.MostDisjointSignals()) return QFT_ERROR_OVERLAP;
  const ByteRange scratch = ByteRange::Of(workspace, WorkspaceBytes());
  const auto conflicts = [&](const void* from, const void* to) {
    return !AreApart(input_.Range(from, count), output_.Range(to, count), scratch);
  };
  const bool split = input_.IsSplit() || output_.IsSplit();
  if (output_.IsSplit() && output_.MayCollide(out.first, out.second, count))
    return QFT_ERROR_OVERLAP;
  if (in.first == out.first && in.second == out.second) {
    const bool free = !scratch.Overlaps(input_.Range(in.first, count)) &&
                      !scratch.Overlaps(output_.Range(out.first, count)) &&
                      !scratch.Overlaps(output_.Range(out.second, count));
    const bool alike =
        !split || (input_.IsSplit() && output_.IsSplit() && input_.Stride() == output_.Stride());
    return free && alike && input_.AllowsInPlace(output_, count) ? QFT_OK : QFT_ERROR_OVERLAP;
  }
  const bool conflict =
      conflicts(in.first, out.first) ||
      (split && (conflicts(in.first, out.second) || conflicts(in.second, out.first) ||
                 conflicts(in.second, out.second)));
  return conflict ? QFT_ERROR_OVERLAP : QFT_OK;
}

template <class T>
void Plan::Run(const Transform<T>& transform, Arrays<const void> in, Arrays<void> out, size_t count,
               void* workspace) const noexcept {
  const Batch<T> batch{
      input_.View(static_cast<const T*>(in.first), static_cast<const T*>(in.second)),
      output_.View(static_cast<T*>(out.first), static_cast<T*>(out.second)), count};
  T* const aligned = AlignWorkspace<T>(workspace);
  workers_.Split(count, transform.Group(), problem_.n,
                 [&](size_t thread, size_t begin, size_t end) {
                   transform.Run(batch.Slice(begin, end - begin),
                                 aligned + thread * (thread_bytes_ / sizeof(T)));
                 });
}

qft_status Plan::Execute(Arrays<const void> in, Arrays<void> out, size_t count,
                         void* workspace) const noexcept {
  if (count == 0) return QFT_OK;
  if (workspace == nullptr) return QFT_ERROR_NULL_POINTER;
  if (const qft_status status =
          CheckPointers({in.first, in.second, out.first, out.second}, problem_.scalar_bytes))
    return status;
  if (count > input_.MostSignals() || count > output_.MostSignals()) return QFT_ERROR_OVERFLOW;
  if (const qft_status status = CheckOverlap(in, out, count, workspace)) return status;
  if (const auto* single = std::get_if<TransformPtr<float>>(&transform_)) {
    Run(**single, in, out, count, workspace);
  } else {
    Run(**std::get_if<TransformPtr<double>>(&transform_), in, out, count, workspace);
  }
  return QFT_OK;
}

}  // namespace qft::internal
