// Real rows of even length, by a complex transform of half the length. Each pair of samples is
// taken as one complex value, and one pass untangles that spectrum into the real signal's. This
// serves the even lengths that no real fold suits.

#include "transforms/fourier/untangle_table.h"
#include "transforms/strategies.h"

namespace qft::internal {

namespace {

// Between the two steps, a long signal waits in the output: a buffer would only add misses.
bool WaitsInOutput(const Problem& problem) {
  return problem.n * problem.scalar_bytes >= kL2WorkingBytes;
}

std::optional<Recipe> ProposeHalfLength(const Problem& problem, const Planner& planner) {
  if (problem.kind > QFT_C2R || problem.n % 2 != 0 || problem.n < 4 * ComplexLanes(problem) ||
      (problem.GivesPowers() && WaitsInOutput(problem)))
    return std::nullopt;
  Problem half = problem.ComplexPart(problem.n / 2);
  // The window would not cover a zero that completes the last pair.
  if (!problem.source.window.empty() && problem.source.scalars % 2 != 0) return std::nullopt;
  half.source = {.window = problem.source.window, .scalars = RoundUp(problem.source.scalars, 2)};
  std::optional<Recipe> recipe =
      Wrap(kHalfLength, problem, planner.Solve(half), /*steps=*/1, kUntangleCost + kTripCost);
  // A transform across signals untangles faster in its own tile.
  if (!recipe || recipe->parts.front().strategy == &kAcross) return std::nullopt;
  if (recipe->parts.front().strategy == &kSpread) recipe->cost *= kPruningFactor;
  recipe->problem.source.scalars = recipe->parts.front().problem.source.scalars;
  return recipe;
}

template <class T>
class HalfLength final : public Transform<T>, FromRecipe {
 public:
  using FromRecipe::FromRecipe;

  size_t WorkspaceScalars() const override {
    return buffer_scalars_ + complex_->WorkspaceScalars();
  }

 private:
  void Run(const Batch<T>& batch, T* workspace) const noexcept override {
    const Signals<T> between =
        buffer_scalars_ > 0 ? Signals<T>::Rows(workspace, problem.n) : batch.out;
    T* const rest = workspace + buffer_scalars_;
    const auto untangle = [&](const Signals<const T>& from, const Signals<T>& to) {
      const Team::Step step = {.items = problem.n / 4, .scalars = problem.n, .grain = lanes_};
      batch.team.Divide(
          step, [&](Portion bins) { untangle_(table_.Args(), from, to, batch.count, bins); });
    };
    const auto transform = [&](const Signals<const T>& from, const Signals<T>& to) {
      complex_->Run(Batch<T>(from, to, batch.count, batch.ahead).With(batch.team), rest);
    };
    if (table_.Args().inverse) {
      untangle(batch.in, between);
      transform(between.Const(), batch.out);
    } else {
      transform(batch.in, between);
      untangle(between.Const(), batch.out);
    }
  }

  size_t lanes_ = ComplexLanes(problem);
  size_t buffer_scalars_ = WaitsInOutput(problem) ? 0 : AlignedCount<T>(problem.n * recipe.group);
  TransformPtr<T> complex_ = Build<T>(recipe.parts.front());
  UntangleTable<T> table_{problem};
  UntangleKernels<T> kernels_ = ChooseUntangle<T>(problem.target);
  decltype(kernels_.rows) untangle_ = problem.GivesPowers() ? kernels_.powers : kernels_.rows;
};

}  // namespace

constinit const Strategy kHalfLength =
    StrategyOf<HalfLength>("a complex transform of half the length",
                           kWindow | kZeros | kPowers | kPackedBins, ProposeHalfLength);

}  // namespace qft::internal
