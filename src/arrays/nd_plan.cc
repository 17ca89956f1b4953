// The object behind qft_nd_plan, and the functions of qft/nd.h.

#include "arrays/sweep_schedule.h"
#include "base/failure.h"
#include "plan/plan.h"
#include "plan/request.h"

using namespace qft::internal;

struct qft_nd_plan : Pinned {
  qft_nd_plan(Geometry checked, const qft_options& options, bool may_overwrite)
      : geometry(std::move(checked)), workers(options), overwrites_input(may_overwrite) {}

  size_t WorkspaceBytes() const {
    return workers.WorkspaceBytes() + geometry.copy_scalars * geometry.scalar_bytes;
  }
  qft_status Check(SidePointers<const void> in, SidePointers<void> out,
                   const void* workspace) const noexcept;
  virtual void Run(SidePointers<const void> in, SidePointers<void> out,
                   void* workspace) const noexcept = 0;

  const Geometry geometry;
  Workers workers;
  const bool overwrites_input;
  std::string description;
};

qft_status qft_nd_plan::Check(SidePointers<const void> in, SidePointers<void> out,
                              const void* workspace) const noexcept {
  if (workspace == nullptr) return QFT_ERROR_NULL_POINTER;
  if (const qft_status status =
          CheckPointers({in.first, in.second, out.first, out.second}, geometry.scalar_bytes))
    return status;
  const bool in_place = in.first == out.first && in.second == out.second;
  if (geometry.middle == kInput && !in_place && !overwrites_input) return QFT_ERROR_WRONG_CALL;
  const ByteRange scratch = ByteRange::Of(workspace, WorkspaceBytes());
  const auto collide = [&](const void* from, const void* to) {
    const ByteRange read = geometry.Range(kInput, from);
    const ByteRange written = geometry.Range(kOutput, to);
    return read.Overlaps(scratch) || written.Overlaps(scratch) ||
           (in_place ? !geometry.AllowsInPlace() : read.Overlaps(written));
  };
  if (collide(in.first, out.first)) return QFT_ERROR_OVERLAP;
  if (geometry.elements[kInput] != Element::kSplit && geometry.elements[kOutput] != Element::kSplit)
    return QFT_OK;
  const bool apart = !collide(in.first, out.second) && !collide(in.second, out.first) &&
                     !collide(in.second, out.second) &&
                     geometry.AreApart(kOutput, out.first, out.second) &&
                     (geometry.middle != kInput || geometry.AreApart(kInput, in.first, in.second));
  return apart ? QFT_OK : QFT_ERROR_OVERLAP;
}

namespace {

template <class T>
class TypedNdPlan final : public qft_nd_plan {
 public:
  TypedNdPlan(Geometry checked, const qft_options& options, bool may_overwrite)
      : qft_nd_plan(std::move(checked), options, may_overwrite), schedule_(geometry, options) {
    workers.Reserve(schedule_.WorkspaceScalars() * sizeof(T));
    description = schedule_.Description();
  }

  // The threads' shares of the workspace come first, and then the copy.
  void Run(SidePointers<const void> in, SidePointers<void> out,
           void* workspace) const noexcept override {
    const auto scalars = [](const void* data) { return static_cast<T*>(const_cast<void*>(data)); };
    T* const copy = workers.Share<T>(workspace, geometry.middle == kCopy ? workers.Threads() : 0);
    const Origins<T> origins{
        {scalars(in.first), scalars(out.first), copy},
        {scalars(in.second) + (geometry.ScalarsPerElement(kInput) - 1),
         scalars(out.second) + (geometry.ScalarsPerElement(kOutput) - 1), copy + 1}};
    if (workers.Threads() > 1) return schedule_.Run(origins, workers, workspace);
    workers.Divide<T>(1, 1, 1, workspace,
                      [&](size_t, size_t, T* own) { schedule_.Run(origins, own); });
  }

 private:
  SweepSchedule<T> schedule_;
};

qft_nd_plan* NewNdPlan(qft_kind kind, qft_precision precision, std::span<const size_t> shape,
                       const qft_nd_options& nd_options, const qft_options& options) {
  RequireFloating(precision, "a transform over an array");
  RequireKnown(options.normalization, QFT_NORM_FORWARD, "normalization",
               "QFT_NORM_NONE, _BACKWARD, _ORTHO or _FORWARD");
  Require(nd_options.reserved == 0, QFT_ERROR_INVALID_ARGUMENT, "the options' reserved field is ",
          nd_options.reserved, "; it must be 0");
  qft_options rest = options;
  rest.normalization = QFT_NORM_NONE;
  rest.split_complex = rest.in_place = 0;
  RequireOnlyRunOptions(rest, ", and normalization, split_complex and in_place");
  Geometry geometry(kind, ScalarBytes(precision), shape, nd_options, options);
  const bool overwrites = nd_options.overwrite_input != 0;
  return WithReal<qft_nd_plan*>(precision, [&]<class T>(T /*type*/) {
    return new TypedNdPlan<T>(std::move(geometry), options, overwrites);
  });
}

qft_status ExecuteNd(const qft_nd_plan* plan, bool split, SidePointers<const void> in,
                     SidePointers<void> out, void* workspace) {
  if (plan == nullptr) return QFT_ERROR_NULL_POINTER;
  const ByPlace<Element>& elements = plan->geometry.elements;
  if (split != (elements[kInput] == Element::kSplit || elements[kOutput] == Element::kSplit))
    return QFT_ERROR_WRONG_CALL;
  if (plan->geometry.IsEmpty()) return QFT_OK;
  if (elements[kInput] != Element::kSplit) in.second = in.first;
  if (elements[kOutput] != Element::kSplit) out.second = out.first;
  const qft_status status = plan->Check(in, out, workspace);
  if (status == QFT_OK) plan->Run(in, out, workspace);
  return status;
}

}  // namespace

qft_status qft_nd_plan_create(qft_nd_plan** plan, qft_kind kind, qft_precision precision,
                              size_t rank, const size_t* shape, const qft_nd_options* nd_options,
                              const qft_options* options) {
  return Create(plan, [&] {
    Require(rank <= QFT_MAX_RANK, QFT_ERROR_INVALID_ARGUMENT, "rank ", rank,
            " is out of range; use up to ", QFT_MAX_RANK);
    Require(shape != nullptr || rank == 0, QFT_ERROR_NULL_POINTER, "the shape is null");
    return NewNdPlan(kind, precision, {shape, rank}, ReadOptions(nd_options, "QFT_ND_OPTIONS_INIT"),
                     ReadOptions(options, "QFT_OPTIONS_INIT"));
  });
}

void qft_nd_plan_destroy(qft_nd_plan* plan) { delete plan; }

size_t qft_nd_plan_workspace_bytes(const qft_nd_plan* plan) {
  return plan != nullptr ? plan->WorkspaceBytes() : 0;
}

size_t qft_nd_plan_input_extent(const qft_nd_plan* plan) {
  return plan != nullptr ? plan->geometry.Extent(kInput) : 0;
}

size_t qft_nd_plan_output_extent(const qft_nd_plan* plan) {
  return plan != nullptr ? plan->geometry.Extent(kOutput) : 0;
}

size_t qft_nd_plan_input_origin(const qft_nd_plan* plan) {
  return plan != nullptr ? plan->geometry.Origin(kInput) : 0;
}

size_t qft_nd_plan_output_origin(const qft_nd_plan* plan) {
  return plan != nullptr ? plan->geometry.Origin(kOutput) : 0;
}

const char* qft_nd_plan_describe(const qft_nd_plan* plan) {
  return plan != nullptr ? plan->description.c_str() : "";
}

qft_status qft_nd_execute(const qft_nd_plan* plan, const void* in, void* out, void* workspace) {
  return ExecuteNd(plan, false, {in, in}, {out, out}, workspace);
}

qft_status qft_nd_execute_split(const qft_nd_plan* plan, const void* in_re, const void* in_im,
                                void* out_re, void* out_im, void* workspace) {
  return ExecuteNd(plan, true, {in_re, in_im}, {out_re, out_im}, workspace);
}
