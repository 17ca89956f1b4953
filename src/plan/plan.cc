#include "plan/plan.h"

#include <algorithm>

#include "base/failure.h"
#include "plan/request.h"
#include "transforms/strategies.h"

namespace qft::internal {

namespace {

Layout SideLayout(const Problem& problem, const qft_options& options, bool input) {
  const bool complex = input ? HasComplexInput(problem.kind) : HasComplexOutput(problem.kind);
  const bool split = options.split_complex != 0;
  const size_t length =
      (input ? problem.InputScalars() : problem.OutputScalars()) / (complex ? 2 : 1);
  size_t room = length;
  if (options.in_place != 0 || problem.WorksInBuffer())
    room = RoundUp(std::max(problem.InputScalars(), problem.OutputScalars()),
                   IsFourier(problem.kind) ? 2 : 1) /
           (complex ? 2 : 1);
  const Element element = !complex ? Element::kReal
                          : split  ? Element::kSplit
                                   : Element::kInterleaved;
  const Layout layout(input ? options.input : options.output, length, room, element,
                      problem.scalar_bytes);
  layout.RequireAddressable(input ? "input" : "output");
  return layout;
}

}  // namespace

Plan::Plan(qft_kind kind, qft_precision precision, size_t n, const qft_options& options)
    : problem_(Pose(kind, precision, n, options)),
      input_(SideLayout(problem_, options, true)),
      output_(SideLayout(problem_, options, false)),
      workers_(options) {
  Require(options.split_complex == 0 || input_.IsSplit() || output_.IsSplit(),
          QFT_ERROR_UNSUPPORTED, "split_complex needs a transform with a complex side");
  Require(options.in_place == 0 || options.split_complex == 0 || IsComplex(kind),
          QFT_ERROR_UNSUPPORTED, "in_place with split_complex is for c2c only");
  problem_.input = input_.HowToAccess();
  problem_.output = output_.HowToAccess();
  const bool alike =
      HasComplexInput(kind) == HasComplexOutput(kind) && input_.Stride() == output_.Stride();
  Require(!problem_.WorksInBuffer() || problem_.IsRows() || alike, QFT_ERROR_UNSUPPORTED,
          "the in-place QFT needs one stride on both sides, which for r2c and c2r is 1");
  problem_.typical_count = output_.Channels() != 0 ? output_.Channels() : input_.Channels();
  const Recipe recipe = DesignChecked(problem_, options);
  problem_ = recipe.problem;
  feeder_ = Feeder(recipe);
  description_ = Describe(recipe);
  if (precision == QFT_F32) Adopt(Build<float>(recipe));
  if (precision == QFT_F64) Adopt(Build<double>(recipe));
  if (precision == QFT_Q15) Adopt(BuildFixedPoint<int16_t>(recipe));
  if (precision == QFT_Q31) Adopt(BuildFixedPoint<int32_t>(recipe));
}

template <class T>
void Plan::Adopt(TransformPtr<T> transform) {
  stored_constants_ = transform->StoredConstants();
  thread_bytes_ = workers_.Share<T>(transform->WorkspaceScalars()) * sizeof(T);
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
                      !scratch.Overlaps(input_.Range(in.second, count)) &&
                      !scratch.Overlaps(output_.Range(out.first, count)) &&
                      !scratch.Overlaps(output_.Range(out.second, count));
    const bool alike =
        !split || (input_.IsSplit() && output_.IsSplit() && input_.StepsLike(output_));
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
                   feeder_.Run(transform, batch.Slice(begin, end - begin),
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
  const auto run = [&](const auto* transform) {
    if (transform != nullptr) Run(**transform, call);
  };
  run(std::get_if<0>(&transform_));
  run(std::get_if<1>(&transform_));
  run(std::get_if<2>(&transform_));
  run(std::get_if<3>(&transform_));
  return QFT_OK;
}

}  // namespace qft::internal
