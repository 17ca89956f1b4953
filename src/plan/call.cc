// The prepared call, and the functions of qft/plan.h for it.
//
// A prepared call is checked once, when it is made. Running it is then a single jump through a
// pointer: to the kernel if one kernel is the whole transform, and otherwise to the plan's
// pipeline.

#include "base/failure.h"
#include "plan/plan.h"

using namespace qft::internal;

struct qft_call {
  Shortcut shortcut;
  Buffers buffers;
  const qft_plan* plan;
};

namespace {

// The shortcut of a call that has no kernel to go straight to. Its context is the call itself.
qft_status RunPlan(const void* context, const void* /*in*/, void* /*out*/) {
  const auto& call = *static_cast<const qft_call*>(context);
  if (call.buffers.count > 0) call.plan->Run(call.buffers);
  return QFT_OK;
}

qft_status PrepareCall(qft_call** call, const qft_plan* plan, EntryPoint entry, Buffers buffers) {
  return Create(call, [&] {
    Require(plan != nullptr, QFT_ERROR_NULL_POINTER, "the plan is null");
    const qft_status status = plan->Check(entry, buffers);
    Require(status == QFT_OK, status, "a call with count ", buffers.count,
            " cannot be prepared: ", qft_status_message(status));
    auto* const made = new qft_call{.shortcut = plan->one_signal, .buffers = buffers, .plan = plan};
    const bool is_one_kernel = buffers.count == 1 && plan->one_signal.run != nullptr;
    if (!is_one_kernel) made->shortcut = {.run = RunPlan, .context = made};
    return made;
  });
}

}  // namespace

qft_status qft_call_create(qft_call** call, const qft_plan* plan, const void* in, void* out,
                           size_t count, void* workspace) {
  return PrepareCall(call, plan, EntryPoint::kPlain, UnsplitBuffers(in, out, count, workspace));
}

qft_status qft_call_create_split(qft_call** call, const qft_plan* plan, const void* in_re,
                                 const void* in_im, void* out_re, void* out_im, size_t count,
                                 void* workspace) {
  return PrepareCall(call, plan, EntryPoint::kSplit,
                     SplitBuffers({in_re, in_im}, {out_re, out_im}, count, workspace));
}

qft_status qft_call_create_fixed(qft_call** call, const qft_plan* plan, const void* in, void* out,
                                 int32_t* exponents, size_t count, void* workspace) {
  return PrepareCall(call, plan, EntryPoint::kFixed,
                     UnsplitBuffers(in, out, count, workspace, exponents));
}

void qft_call_run(const qft_call* call) {
  if (call != nullptr)
    call->shortcut.run(call->shortcut.context, call->buffers.in.first, call->buffers.out.first);
}

void qft_call_destroy(qft_call* call) { delete call; }
