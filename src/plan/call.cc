// The prepared call, with the functions of qft/plan.h for it.

#include "base/failure.h"
#include "plan/plan.h"

using namespace qft::internal;

struct qft_call {
  Shortcut shortcut;
  Buffers buffers;
  const qft_plan* plan;
};

namespace {

qft_status RunPlan(const void* context, const void* /*in*/, void* /*out*/) {
  const auto& call = *static_cast<const qft_call*>(context);
  if (call.buffers.count > 0) call.plan->Run(call.buffers);
  return QFT_OK;
}

qft_status Prepare(qft_call** call, const qft_plan* plan, EntryPoint entry, Buffers buffers) {
  return Create(call, [&] {
    Require(plan != nullptr, QFT_ERROR_NULL_POINTER, "the plan is null");
    const qft_status status = plan->Check(entry, buffers);
    Require(status == QFT_OK, status, "a call with count ", buffers.count,
            " cannot be prepared: ", qft_status_message(status));
    auto* const made = new qft_call{plan->one_signal, buffers, plan};
    if (buffers.count != 1 || made->shortcut.run == nullptr) made->shortcut = {RunPlan, made};
    return made;
  });
}

}  // namespace

qft_status qft_call_create(qft_call** call, const qft_plan* plan, const void* in, void* out,
                           size_t count, void* workspace) {
  return Prepare(call, plan, EntryPoint::kPlain, {{in, in}, {out, out}, count, workspace, nullptr});
}

qft_status qft_call_create_split(qft_call** call, const qft_plan* plan, const void* in_re,
                                 const void* in_im, void* out_re, void* out_im, size_t count,
                                 void* workspace) {
  return Prepare(call, plan, EntryPoint::kSplit,
                 {{in_re, in_im}, {out_re, out_im}, count, workspace, nullptr});
}

qft_status qft_call_create_fixed(qft_call** call, const qft_plan* plan, const void* in, void* out,
                                 int32_t* exponents, size_t count, void* workspace) {
  return Prepare(call, plan, EntryPoint::kFixed,
                 {{in, in}, {out, out}, count, workspace, exponents});
}

void qft_call_run(const qft_call* call) {
  if (call != nullptr)
    call->shortcut.run(call->shortcut.context, call->buffers.in.first, call->buffers.out.first);
}

void qft_call_destroy(qft_call* call) { delete call; }
