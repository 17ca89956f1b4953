// Recipes as text.

#include "base/failure.h"
#include "kernels/fixed/fixed_point.h"
#include "plan/isa.h"
#include "planner/recipe.h"
#include "transforms/named/algorithm.h"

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
      return Text("whole QFT (",
                  WholeQftAlgorithm(problem) == QFT_ALGORITHM_AUTO
                      ? "type IV by rotations"
                      : qft_algorithm_name(WholeQftAlgorithm(problem)),
                  problem.memory == QFT_MEMORY_NO_TABLE ? ", no table" : "", ") across ",
                  recipe.group, " signals");
    case Strategy::kInPlaceQft:
      return Text("whole QFT (am4) in place, in ",
                  problem.memory == QFT_MEMORY_IN_PLACE ? "natural" : "scrambled", " order");
    case Strategy::kFixedPoint:
      return Text("QFT codelets of ", kFixedCodeletLength, " in block floating point, across ",
                  recipe.group, " signals");
    case Strategy::kOneTrip:
      return Text("one QFT codelet across ", recipe.group, " signals");
    case Strategy::kAcross:
    case Strategy::kRealAcross:
      return Text("QFT codelets ", Codelets(recipe.first), " across ", recipe.group, " signals");
    case Strategy::kFolded:
    case Strategy::kRealFolded:
      return Text("folded, QFT codelets ", Codelets(recipe.first), " down the columns, then ",
                  Codelets(recipe.second));
    case Strategy::kFourStep:
      return Text("folded in two sweeps, QFT codelets ", Codelets(recipe.first),
                  " down the columns, then ", Codelets(recipe.second));
    case Strategy::kHalfLength:
      return "a complex transform of half the length";
    case Strategy::kOddReal:
      return "a complex transform of the same length";
    case Strategy::kChirpZ:
      return "chirp-z, a convolution by two transforms";
    case Strategy::kTrigonometric:
      return "reordered and twiddled around a Fourier transform";
    case Strategy::kMdct:
      return "folded to a DCT-IV";
    case Strategy::kFewBins:
      return recipe.first.front() <= 2 ? "direct sums"
                                       : Text("pruned, QFT codelets ", Codelets(recipe.first),
                                              " down the columns, then one sum per bin");
    case Strategy::kSpread:
      return Text("pruned, each sample spread over ", Codelets(recipe.first),
                  " bins, then QFT codelets ", Codelets(recipe.second));
    case Strategy::kRealSpread:
      return Text("pruned, direct sums down the columns, then QFT codelets ",
                  Codelets(recipe.second));
    case Strategy::kCropped:
      return "cropped from a fuller transform";
    case Strategy::kStaged:
      break;
  }
  return "copied to and from rows";
}

std::string Lines(const Recipe& recipe, size_t depth) {
  std::string text = Text(std::string(2 * depth, ' '), qft_kind_name(recipe.problem.kind), " ",
                          recipe.problem.n, ": ", Method(recipe), "\n");
  for (const Recipe& part : recipe.parts) text += Lines(part, depth + 1);
  return text;
}

}  // namespace

std::string Describe(const Recipe& recipe) {
  const Problem& problem = recipe.problem;
  const char* const floating = problem.scalar_bytes == sizeof(float) ? "float" : "double";
  const std::string precision =
      problem.fixed_point ? Text("Q", 8 * problem.scalar_bytes - 1) : floating;
  const double error = ExpectedError(problem);
  return Text(precision, " on ", qft_isa_name(IsaOf(problem.target)), "\n", Lines(recipe, 0),
              "expected error: ", error, error > 0.1 ? " (no digit is reliable)\n" : "\n");
}

}  // namespace qft::internal
