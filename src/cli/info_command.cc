// `qft info`: the targets, and the recipe for a transform.

#include <cstdio>

#include "cli/commands.h"

namespace qft::cli {

void InfoCommand::Run() const {
  qft_plan* plan = nullptr;
  if (const Status status = qft_plan_create(&plan, kind, precision, n, &options))
    throw Error(status, qft_last_error());
  std::printf("qft %s, %s OpenMP\ntargets:", qft_version(),
              qft_has_openmp() != 0 ? "with" : "without");
  for (const qft_isa isa : AvailableIsas()) std::printf(" %s", qft_isa_name(isa));
  std::printf("\n\n%sworkspace: %zu bytes\n", qft_plan_describe(plan),
              qft_plan_workspace_bytes(plan));
  qft_plan_destroy(plan);
}

}  // namespace qft::cli
