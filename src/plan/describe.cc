// Recipes as text.

#include <array>

#include "plan/failure.h"
#include "plan/isa.h"
#include "plan/recipe.h"

namespace qft::internal {

namespace {

std::string Codelets(const Radices& radices) {
  std::string text;
  for (const size_t radix : radices) text += Text(text.empty() ? "" : " x ", radix);
  return text;
}

std::string Method(const Recipe& recipe) {
  const Problem& problem = recipe.problem;
  switch (recipe.strategy) {
    case Strategy::kWholeQft:
      return Text(
          "whole QFT (",
          problem.algorithm == QFT_ALGORITHM_AUTO ? "am2" : qft_algorithm_name(problem.algorithm),
          ") across ", recipe.group, " signals");
    case Strategy::kAcross:
      return Text("QFT codelets ", Codelets(recipe.first), " across ", recipe.group, " signals");
    case Strategy::kFolded:
      return Text("folded, QFT codelets ", Codelets(recipe.first), " down the columns, then ",
                  Codelets(recipe.second));
    case Strategy::kFourStep:
      return Text("folded in two sweeps, QFT codelets ", Codelets(recipe.first),
                  " down the columns, then ", Codelets(recipe.second));
    case Strategy::kHalfLength:
      return "a complex transform of half the length";
    case Strategy::kStaged:
      break;
  }
  return "copied to and from rows";
}

std::string Lines(const Recipe& recipe, size_t depth) {
  constexpr std::array kKinds = {"r2c", "c2r", "c2c forward", "c2c backward"};
  std::string text =
      Text(std::string(2 * depth, ' '), kKinds.at(static_cast<size_t>(recipe.problem.kind)), " ",
           recipe.problem.n, ": ", Method(recipe), "\n");
  for (const Recipe& part : recipe.parts) text += Lines(part, depth + 1);
  return text;
}

}  // namespace

std::string Describe(const Recipe& recipe) {
  return Text(recipe.problem.scalar_bytes == sizeof(float) ? "float" : "double", " on ",
              qft_isa_name(IsaOf(recipe.problem.target)), "\n", Lines(recipe, 0));
}

}  // namespace qft::internal
