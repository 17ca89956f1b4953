#include "plan/plan.h"

#include <algorithm>
#include <bit>
#include <cmath>

#include "plan/failure.h"
#include "plan/isa.h"
#include "plan/strategies/strategies.h"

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
  Require(qft_kind_name(kind) != nullptr, QFT_ERROR_UNKNOWN_ENUM, "kind ", kind,
          " is unknown; use QFT_R2C, QFT_C2R, QFT_C2C_FORWARD or another qft_kind");
  RequireLength(n, "length");
  const size_t shortest = kind == QFT_DST0 ? 4 : 2;
  Require((kind != QFT_DCT0 && kind != QFT_DST0) || (n % 2 == 0 && n >= shortest), QFT_ERROR_LENGTH,
          qft_kind_name(kind), " has no period ", n, "; it has the even ones from ", shortest);
  Require((kind != QFT_DCT0 && kind != QFT_DST0) || options.normalization == QFT_NORM_NONE,
          QFT_ERROR_UNSUPPORTED, qft_kind_name(kind), " is a plain sum; use QFT_NORM_NONE");
  const bool fixed_point = precision == QFT_Q15 || precision == QFT_Q31;
  Require(!fixed_point || (options.normalization != QFT_NORM_ORTHO && options.split_complex == 0),
          QFT_ERROR_UNSUPPORTED,
          "fixed point has neither QFT_NORM_ORTHO nor split_complex; it has the other "
          "normalizations, and interleaved values");
  return {.kind = kind,
          .n = n,
          .scalar_bytes = ScalarBytes(precision),
          .scale = Scale(kind, n, options.normalization),
          .memory = options.memory,
          .fixed_point = fixed_point};
}

Layout SideLayout(const Problem& problem, const qft_options& options, bool input) {
  const bool complex =
      input ? Problem::HasComplexInput(problem.kind) : Problem::HasComplexOutput(problem.kind);
  const bool split = options.split_complex != 0;
  const size_t length =
      (input ? problem.InputScalars() : problem.OutputScalars()) / (complex ? 2 : 1);
  size_t room = length;
  if (options.in_place != 0 || problem.WorksInBuffer())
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
  RequireKnown(precision, QFT_Q31, "precision", "QFT_F32, QFT_F64, QFT_Q15 or QFT_Q31");
  if (precision == QFT_Q15) return sizeof(int16_t);
  return precision == QFT_F64 ? sizeof(double) : sizeof(float);
}

Recipe DesignChecked(Problem problem, const qft_options& options) {
  problem.memory = options.memory;
  problem.algorithm = options.algorithm;
  RequireSupported(problem);
  Require(std::has_single_bit(problem.n), QFT_ERROR_LENGTH, "length ", problem.n,
          " is not a power of two");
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
  const bool rows = input_.HowToAccess() == Access::kRows && output_.HowToAccess() == Access::kRows;
  const bool alike = Problem::HasComplexInput(kind) == Problem::HasComplexOutput(kind) &&
                     input_.Stride() == output_.Stride();
  Require(!problem_.WorksInBuffer() || rows || alike, QFT_ERROR_UNSUPPORTED,
          "the in-place QFT needs one stride on both sides, which for r2c and c2r is 1");
  problem_.input = input_.HowToAccess();
  problem_.output = output_.HowToAccess();
  problem_.typical_count = output_.Channels() != 0 ? output_.Channels() : input_.Channels();
  const Recipe recipe = DesignChecked(problem_, options);
  problem_ = recipe.problem;
  description_ = Describe(recipe);
  if (precision == QFT_F32) Adopt(Build<float>(recipe));
  if (precision == QFT_F64) Adopt(Build<double>(recipe));
  if (precision == QFT_Q15) Adopt(BuildFixedPoint<int16_t>(recipe));
  if (precision == QFT_Q31) Adopt(BuildFixedPoint<int32_t>(recipe));
}

template <class T>
void Plan::Adopt(TransformPtr<T> transform) {
  stored_constants_ = transform->StoredConstants();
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
void Plan::Run(const Transform<T>& transform, const Call& call) const noexcept {
  const Batch<T> batch{
      input_.View(static_cast<const T*>(call.in.first), static_cast<const T*>(call.in.second)),
      output_.View(static_cast<T*>(call.out.first), static_cast<T*>(call.out.second)), call.count,
      nullptr, call.exponents};
  T* const aligned = AlignWorkspace<T>(call.workspace);
  workers_.Split(call.count, transform.Group(), problem_.n,
                 [&](size_t thread, size_t begin, size_t end) {
                   transform.Run(batch.Slice(begin, end - begin),
                                 aligned + thread * (thread_bytes_ / sizeof(T)));
                 });
}

qft_status Plan::CheckExponents(const Call& call) const noexcept {
  if (const qft_status status = CheckPointers({call.exponents}, sizeof(int32_t))) return status;
  const ByteRange exponents = ByteRange::Of(call.exponents, call.count * sizeof(int32_t));
  const bool overlaps = exponents.Overlaps(input_.Range(call.in.first, call.count)) ||
                        exponents.Overlaps(output_.Range(call.out.first, call.count)) ||
                        exponents.Overlaps(ByteRange::Of(call.workspace, WorkspaceBytes()));
  return overlaps ? QFT_ERROR_OVERLAP : QFT_OK;
}

qft_status Plan::Execute(const Call& call) const noexcept {
  const auto& [in, out, count, workspace, exponents] = call;
  if (count == 0) return QFT_OK;
  if (workspace == nullptr) return QFT_ERROR_NULL_POINTER;
  if (const qft_status status =
          CheckPointers({in.first, in.second, out.first, out.second}, problem_.scalar_bytes))
    return status;
  if (count > input_.MostSignals() || count > output_.MostSignals()) return QFT_ERROR_OVERFLOW;
  if (const qft_status status = CheckOverlap(in, out, count, workspace)) return status;
  if (problem_.WorksInBuffer() && in.first != out.first) return QFT_ERROR_WRONG_CALL;
  if (const qft_status status = problem_.fixed_point ? CheckExponents(call) : QFT_OK) return status;
  std::visit([&](const auto& transform) { Run(*transform, call); }, transform_);
  return QFT_OK;
}

}  // namespace qft::internal
