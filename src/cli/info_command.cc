// `qft info`: the targets that run here, and the recipe that the planner gives a transform.

#include <memory>
#include <string>

#include "cli/commands.h"
#include "cli/report.h"

namespace qft::cli {

void InfoCommand::Run() const {
  const AnyPlan plan = MakePlan(kind, precision, n, options);
  std::string text = std::string("qft ") + qft_version();
  text += qft_has_openmp() != 0 ? ", with OpenMP\n" : ", without OpenMP\n";
  text += "targets:";
  for (const qft_isa isa : AvailableIsas()) text += std::string(" ") + qft_isa_name(isa);
  text += "\n\n";
  text += qft_plan_describe(plan.get());
  text += "workspace: " + std::to_string(qft_plan_workspace_bytes(plan.get())) + " bytes\n";
  PrintAnswer(text);
}

}  // namespace qft::cli
