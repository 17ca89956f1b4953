// The object behind qft_nd_plan, and the functions of qft/nd.h.
//
// A plan is a geometry, which says where the elements lie, and a schedule of sweeps over it. The
// checks of a call are the same in every precision, so only a subclass is a template.

#include <span>
#include <string>
#include <utility>

#include "arrays/sweep_schedule.h"
#include "base/failure.h"
#include "plan/plan.h"
#include "plan/request.h"

using namespace qft::internal;

struct qft_nd_plan : Pinned {
  using Input = SidePointers<const void>;
  using Output = SidePointers<void>;

  qft_nd_plan(Geometry checked, const qft_options& options, bool may_overwrite)
      : geometry(std::move(checked)), workers(options), may_overwrite_input(may_overwrite) {}

  // The threads' shares of the workspace come first, and then the copy of a c2r's input.
  size_t WorkspaceBytes() const {
    return workers.WorkspaceBytes() + geometry.copy_scalars * geometry.scalar_bytes;
  }

  qft_status Check(Input in, Output out, const void* workspace) const noexcept;

  // The buffers must have passed Check.
  virtual void Run(Input in, Output out, void* workspace) const noexcept = 0;

  const Geometry geometry;
  Workers workers;
  const bool may_overwrite_input;
  std::string description;
};

qft_status qft_nd_plan::Check(Input in, Output out, const void* workspace) const noexcept {
  if (workspace == nullptr) return QFT_ERROR_NULL_POINTER;
  if (const qft_status status =
          CheckPointers({in.first, in.second, out.first, out.second}, geometry.scalar_bytes))
    return status;

  // The option in_place lets a c2r work in its input, which is right only if the call is in place.
  const bool in_place = in.first == out.first && in.second == out.second;
  const bool works_in_input = geometry.middle == kInput;
  if (works_in_input && !in_place && !may_overwrite_input) return QFT_ERROR_WRONG_CALL;

  const ByteRange scratch = ByteRange::Of(workspace, WorkspaceBytes());
  const auto collide = [&](const void* from, const void* to) {
    const ByteRange read = geometry.Range(kInput, from);
    const ByteRange written = geometry.Range(kOutput, to);
    if (read.Overlaps(scratch) || written.Overlaps(scratch)) return true;
    return in_place ? !geometry.AllowsInPlace() : read.Overlaps(written);
  };
  if (collide(in.first, out.first)) return QFT_ERROR_OVERLAP;
  if (!geometry.IsSplit(kInput) && !geometry.IsSplit(kOutput)) return QFT_OK;

  if (collide(in.first, out.second) || collide(in.second, out.first) ||
      collide(in.second, out.second))
    return QFT_ERROR_OVERLAP;
  // The two parts of an array may share elements only if nothing writes to it.
  if (!geometry.ArePartsApart(kOutput, out.first, out.second)) return QFT_ERROR_OVERLAP;
  if (works_in_input && !geometry.ArePartsApart(kInput, in.first, in.second))
    return QFT_ERROR_OVERLAP;
  return QFT_OK;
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

  void Run(Input in, Output out, void* workspace) const noexcept override {
    const Origins<T> origins = OriginsOf(in, out, workspace);
    if (workers.Threads() > 1) return schedule_.Run(origins, workers, workspace);
    // Even a single item goes through the workers, which set the floating-point modes.
    const auto run = [&](size_t /*begin*/, size_t /*end*/, T* own_workspace) {
      schedule_.Run(origins, own_workspace);
    };
    workers.Divide<T>(1, 1, 1, workspace, run);
  }

 private:
  Origins<T> OriginsOf(Input in, Output out, void* workspace) const {
    // The input is written only if the caller has allowed that.
    const auto writable = [](const void* data) { return static_cast<T*>(const_cast<void*>(data)); };
    // Unless a side is split, `second` repeats `first`, and an imaginary part is the next scalar.
    const auto imaginary = [&](Place place, const void* second) {
      return writable(second) + (geometry.ScalarsPerElement(place) - 1);
    };
    // A plan without a copy never uses this address, but it must still be a valid one.
    T* const copy = workers.Share<T>(workspace, geometry.middle == kCopy ? workers.Threads() : 0);
    return {.re = {writable(in.first), writable(out.first), copy},
            .im = {imaginary(kInput, in.second), imaginary(kOutput, out.second), copy + 1}};
  }

  SweepSchedule<T> schedule_;
};

void RequireOptionsOfArray(const qft_nd_options& nd_options, const qft_options& options) {
  RequireKnown(options.normalization, QFT_NORM_FORWARD, "normalization",
               "QFT_NORM_NONE, _BACKWARD, _ORTHO or _FORWARD");
  RequireNoReserved(nd_options.reserved);
  qft_options others = options;
  others.normalization = QFT_NORM_NONE;
  others.split_complex = 0;
  others.in_place = 0;
  RequireOnlyRunOptions(others, ", and normalization, split_complex and in_place");
}

QFT_COLD qft_nd_plan* NewNdPlan(qft_kind kind, qft_precision precision,
                                std::span<const size_t> shape, const qft_nd_options& nd_options,
                                const qft_options& options) {
  RequireFloating(precision, "a transform over an array");
  RequireOptionsOfArray(nd_options, options);
  Geometry geometry(kind, ScalarBytes(precision), shape, nd_options, options);
  const bool may_overwrite = nd_options.overwrite_input != 0;
  return WithReal<qft_nd_plan*>(precision, [&]<class T>(T /*type*/) {
    return new TypedNdPlan<T>(std::move(geometry), options, may_overwrite);
  });
}

qft_status ExecuteNd(const qft_nd_plan* plan, EntryPoint entry, qft_nd_plan::Input in,
                     qft_nd_plan::Output out, void* workspace) {
  if (plan == nullptr) return QFT_ERROR_NULL_POINTER;
  const Geometry& geometry = plan->geometry;
  const bool is_split = geometry.IsSplit(kInput) || geometry.IsSplit(kOutput);
  if (is_split != (entry == EntryPoint::kSplit)) return QFT_ERROR_WRONG_CALL;
  if (geometry.IsEmpty()) return QFT_OK;
  if (!geometry.IsSplit(kInput)) in.second = in.first;
  if (!geometry.IsSplit(kOutput)) out.second = out.first;
  const qft_status status = plan->Check(in, out, workspace);
  if (status == QFT_OK) plan->Run(in, out, workspace);
  return status;
}

}  // namespace

qft_status qft_nd_plan_create(qft_nd_plan** plan, qft_kind kind, qft_precision precision,
                              size_t rank, const size_t* shape, const qft_nd_options* nd_options,
                              const qft_options* options) {
  return Create(plan, [&] {
    RequireRank(rank);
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
  return ExecuteNd(plan, EntryPoint::kPlain, {in, in}, {out, out}, workspace);
}

qft_status qft_nd_execute_split(const qft_nd_plan* plan, const void* in_re, const void* in_im,
                                void* out_re, void* out_im, void* workspace) {
  return ExecuteNd(plan, EntryPoint::kSplit, {in_re, in_im}, {out_re, out_im}, workspace);
}
