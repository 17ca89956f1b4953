// Real rows of even length, by a complex transform of half the length and one untangling pass.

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
  half.source = {.window = problem.source.window, .scalars = RoundUp(problem.source.scalars, 2)};
  std::optional<Recipe> recipe = Wrap(kHalfLength, problem, planner.Solve(half), 1, kUntangleCost);
  if (!recipe || recipe->parts.front().strategy == &kAcross)
    return std::nullopt;  // it untangles faster in its tile
  recipe->problem.source.scalars = recipe->parts.front().problem.source.scalars;
  return recipe;
}

std::string DescribeHalfLength(const Recipe& /*recipe*/) {
  return "a complex transform of half the length";
}

template <class T>
class HalfLength final : public Transform<T> {
 public:
  explicit HalfLength(const Recipe& recipe)
      : n_(recipe.problem.n),
        buffer_scalars_(WaitsInOutput(recipe.problem) ? 0 : AlignedCount<T>(n_ * recipe.group)),
        complex_(Build<T>(recipe.parts.front())),
        table_(recipe.problem),
        untangle_(recipe.problem.GivesPowers() ? ChooseUntangle<T>(recipe.problem.target).powers
                                               : ChooseUntangle<T>(recipe.problem.target).rows) {}

  size_t WorkspaceScalars() const override {
    return buffer_scalars_ + complex_->WorkspaceScalars();
  }

 private:
  void Run(const Batch<T>& batch, T* workspace) const noexcept override {
    const Signals<T> between = buffer_scalars_ > 0 ? Signals<T>::Rows(workspace, n_) : batch.out;
    T* const rest = workspace + buffer_scalars_;
    if (table_.Step().inverse) {
      untangle_(table_.Step(), batch.in, between, batch.count);
      complex_->Run({between.Const(), batch.out, batch.count, batch.ahead}, rest);
    } else {
      complex_->Run({batch.in, between, batch.count, batch.ahead}, rest);
      untangle_(table_.Step(), between.Const(), batch.out, batch.count);
    }
  }

  size_t n_;
  size_t buffer_scalars_;
  TransformPtr<T> complex_;
  UntangleTable<T> table_;
  decltype(UntangleKernels<T>::rows) untangle_;
};

}  // namespace

constinit const Strategy kHalfLength =
    StrategyOf<HalfLength>(kWindow | kZeros | kPowers, ProposeHalfLength, DescribeHalfLength);

}  // namespace qft::internal
