// The functions of qft/plan.h that make, run and describe a plan.
//
// qft_execute has three ways, from the fastest to the most general. A single signal whose transform
// is one kernel goes straight to that kernel. Any other usual call passes QuickCheck and runs the
// pipeline. Only what is left goes through the full checks, which also name a call's fault.

#include <algorithm>
#include <bit>

#include "base/failure.h"
#include "plan/plan.h"
#include "planner/factoring.h"
#include "transforms/named/algorithm.h"

using namespace qft::internal;

namespace {

qft_status CheckAndRun(const qft_plan* plan, EntryPoint entry, qft_plan::Buffers buffers) {
  if (plan == nullptr) return QFT_ERROR_NULL_POINTER;
  const qft_status status = plan->Check(entry, buffers);
  if (status == QFT_OK && buffers.count > 0) plan->Run(buffers);
  return status;
}

// It is out of line, so that qft_execute needs no stack frame on its way to a single kernel.
QFT_NOINLINE qft_status ExecutePlain(const qft_plan* plan, const void* in, void* out, size_t count,
                                     void* workspace) {
  if (plan == nullptr || !plan->quick_check.Accepts(in, out, count, workspace))
    return CheckAndRun(plan, EntryPoint::kPlain, UnsplitBuffers(in, out, count, workspace));
  plan->RunPlain(in, out, count, workspace);
  return QFT_OK;
}

}  // namespace

qft_status qft_plan_create(qft_plan** plan, qft_kind kind, qft_precision precision, size_t n,
                           const qft_options* options) {
  return Create(plan, [&] {
    return qft_plan::Create(kind, precision, n, ReadOptions(options, "QFT_OPTIONS_INIT")).release();
  });
}

void qft_plan_destroy(qft_plan* plan) { delete plan; }

size_t qft_plan_workspace_bytes(const qft_plan* plan) {
  return plan != nullptr ? plan->workers.WorkspaceBytes() : 0;
}

qft_status qft_execute(const qft_plan* plan, const void* in, void* out, size_t count,
                       void* workspace) {
  if (plan != nullptr && count == 1 && plan->one_signal.run != nullptr &&
      plan->quick_check.Accepts(in, out, 1, workspace))
    return plan->one_signal.run(plan->one_signal.context, in, out);
  return ExecutePlain(plan, in, out, count, workspace);
}

qft_status qft_execute_split(const qft_plan* plan, const void* in_re, const void* in_im,
                             void* out_re, void* out_im, size_t count, void* workspace) {
  return CheckAndRun(plan, EntryPoint::kSplit,
                     SplitBuffers({in_re, in_im}, {out_re, out_im}, count, workspace));
}

qft_status qft_execute_fixed(const qft_plan* plan, const void* in, void* out, int32_t* exponents,
                             size_t count, void* workspace) {
  return CheckAndRun(plan, EntryPoint::kFixed,
                     UnsplitBuffers(in, out, count, workspace, exponents));
}

double qft_plan_expected_error(const qft_plan* plan) {
  return plan != nullptr ? ExpectedError(plan->job) : 0;
}

size_t qft_plan_stored_constants(const qft_plan* plan) {
  return plan != nullptr ? plan->stored_constants : 0;
}

size_t qft_plan_output_position(const qft_plan* plan, size_t index) {
  if (plan == nullptr || index >= plan->job.OutputScalars()) return SIZE_MAX;
  return plan->job.memory == QFT_MEMORY_IN_PLACE_SCRAMBLED ? ScrambledPosition(plan->job, index)
                                                           : index;
}

size_t qft_plan_input_extent(const qft_plan* plan, size_t count) {
  return plan != nullptr ? plan->input.Extent(count) : 0;
}

size_t qft_plan_output_extent(const qft_plan* plan, size_t count) {
  return plan != nullptr ? plan->output.Extent(count) : 0;
}

qft_isa qft_plan_isa(const qft_plan* plan) { return plan != nullptr ? plan->isa : QFT_ISA_AUTO; }

const char* qft_plan_describe(const qft_plan* plan) {
  return plan != nullptr ? plan->description.c_str() : "";
}

// A long real signal folds on the widest vectors if its length is a multiple of 16. A length with a
// factor of 7 is worth taking if it has at most one 3 beside its twos. With more odd factors, the
// next length that has no 7 is faster. Up to 512 no 7 is offered, because programs for version 1.0
// rely on its answers, such as 480 for 441.
size_t qft_next_fast_length(size_t n) {
  if (n > QFT_MAX_LENGTH) return 0;
  if (n <= 1) return 1;
  const size_t without_seven = NextSmooth(n, n <= 128 ? 2 : 16);
  if (n <= 512) return without_seven;
  const auto power_of_two_times = [n](size_t odd) { return odd * std::bit_ceil(DivideUp(n, odd)); };
  return std::min({without_seven, power_of_two_times(7), power_of_two_times(21)});
}

const char* qft_kind_name(qft_kind kind) {
  static constexpr const char* kNames[] = {
      "r2c",  "c2r",  "c2c-forward", "c2c-backward", "dct0",       "dst0",
      "dct1", "dct2", "dct3",        "dct4",         "dst1",       "dst2",
      "dst3", "dst4", "mdct",        "imdct",        "r2c-packed", "c2r-packed"};
  return NameOf(kind, kNames);
}
