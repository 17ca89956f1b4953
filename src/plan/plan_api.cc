// The functions of qft/plan.h.

#include <array>

#include "base/failure.h"
#include "plan/isa.h"
#include "plan/plan.h"
#include "planner/factoring.h"
#include "transforms/named/algorithm.h"

struct qft_plan : qft::internal::Plan {
  using Plan::Plan;
};

qft_status qft_plan_create(qft_plan** plan, qft_kind kind, qft_precision precision, size_t n,
                           const qft_options* options) {
  using qft::internal::ReadOptions;
  return qft::internal::Create(plan, [&] {
    return new qft_plan(kind, precision, n, ReadOptions(options, "QFT_OPTIONS_INIT"));
  });
}

void qft_plan_destroy(qft_plan* plan) { delete plan; }

size_t qft_plan_workspace_bytes(const qft_plan* plan) {
  return plan != nullptr ? plan->WorkspaceBytes() : 0;
}

qft_status qft_execute(const qft_plan* plan, const void* in, void* out, size_t count,
                       void* workspace) {
  if (plan == nullptr) return QFT_ERROR_NULL_POINTER;
  if (plan->Input().IsSplit() || plan->Output().IsSplit() || plan->Solves().fixed_point)
    return QFT_ERROR_WRONG_CALL;
  return plan->Execute({{in, in}, {out, out}, count, workspace});
}

qft_status qft_execute_split(const qft_plan* plan, const void* in_re, const void* in_im,
                             void* out_re, void* out_im, size_t count, void* workspace) {
  if (plan == nullptr) return QFT_ERROR_NULL_POINTER;
  const bool split_in = plan->Input().IsSplit();
  const bool split_out = plan->Output().IsSplit();
  if (!split_in && !split_out) return QFT_ERROR_WRONG_CALL;
  return plan->Execute(
      {{in_re, split_in ? in_im : in_re}, {out_re, split_out ? out_im : out_re}, count, workspace});
}

qft_status qft_execute_fixed(const qft_plan* plan, const void* in, void* out, int32_t* exponents,
                             size_t count, void* workspace) {
  if (plan == nullptr) return QFT_ERROR_NULL_POINTER;
  if (!plan->Solves().fixed_point) return QFT_ERROR_WRONG_CALL;
  return plan->Execute({{in, in}, {out, out}, count, workspace, exponents});
}

double qft_plan_expected_error(const qft_plan* plan) {
  return plan != nullptr ? ExpectedError(plan->Solves()) : 0;
}

size_t qft_plan_stored_constants(const qft_plan* plan) {
  return plan != nullptr ? plan->StoredConstants() : 0;
}

size_t qft_plan_output_position(const qft_plan* plan, size_t index) {
  if (plan == nullptr || index >= plan->Solves().OutputScalars()) return SIZE_MAX;
  return plan->Solves().memory == QFT_MEMORY_IN_PLACE_SCRAMBLED
             ? ScrambledPosition(plan->Solves(), index)
             : index;
}

size_t qft_plan_input_extent(const qft_plan* plan, size_t count) {
  return plan != nullptr ? plan->Input().Extent(count) : 0;
}

size_t qft_plan_output_extent(const qft_plan* plan, size_t count) {
  return plan != nullptr ? plan->Output().Extent(count) : 0;
}

qft_isa qft_plan_isa(const qft_plan* plan) {
  return plan != nullptr ? IsaOf(plan->Solves().target) : QFT_ISA_AUTO;
}

const char* qft_plan_describe(const qft_plan* plan) {
  return plan != nullptr ? plan->Description().c_str() : "";
}

// A long real signal folds on the widest vectors if its length is a multiple of 16.
size_t qft_next_fast_length(size_t n) {
  if (n > QFT_MAX_LENGTH) return 0;
  return n <= 1 ? 1 : qft::internal::NextSmooth(n, n <= 128 ? 2 : 16);
}

const char* qft_kind_name(qft_kind kind) {
  constexpr std::array kNames = {"r2c",  "c2r",  "c2c-forward", "c2c-backward", "dct0", "dst0",
                                 "dct1", "dct2", "dct3",        "dct4",         "dst1", "dst2",
                                 "dst3", "dst4", "mdct",        "imdct"};
  return static_cast<size_t>(kind) < kNames.size() ? kNames[static_cast<size_t>(kind)] : nullptr;
}
