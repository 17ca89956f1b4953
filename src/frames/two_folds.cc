// A complex row as two real ones, I and Q, each of which goes through a real fold. Those are the
// operations of I/Q frames in lanes. The folds fuse the window and the zeros, and the step that
// joins their spectra fuses the powers and the centring.

#include "frames/two_folds.h"

#include "kernels/frames/iq.h"
#include "kernels/move/restride.h"
#include "transforms/strategies.h"

namespace qft::internal {

namespace {

constexpr size_t kIqParts = 2;

std::optional<Recipe> ProposeTwoFolds(const Problem& problem, const Planner& planner) {
  if (problem.kind != QFT_C2C_FORWARD || !problem.matches_lanes) return std::nullopt;
  Problem part = problem.Part(QFT_R2C, problem.n);
  part.matches_lanes = true;
  part.source.scalars = problem.source.scalars / kIqParts;
  // Only the window's length counts here. The transform takes the values when it is built.
  part.source.window = problem.source.window.first(problem.source.window.size() / kIqParts);
  std::optional<Recipe> fold = planner.Solve(part);
  if (!fold) return std::nullopt;
  // Two steps each make a trip with a shuffle or two: to take the parts apart, and to join them.
  const double cost = kIqParts * fold->cost + 2 * (kTripCost + 1.5) * Vectors(problem);
  return Recipe{.strategy = &kTwoFolds,
                .problem = problem,
                .cost = cost,
                .group = DivideUp(fold->group, kIqParts),
                .parts = {std::move(*fold)}};
}

// The problem's window has each value twice, for I and for Q.
template <class T>
TransformPtr<T> BuildFold(const Recipe& two_folds) {
  Recipe fold = two_folds.parts.front();
  std::vector<double> window(fold.problem.source.window.size());
  for (size_t i = 0; i < window.size(); ++i)
    window[i] = two_folds.problem.source.window[kIqParts * i];
  fold.problem.source.window = window;
  fold.group = kIqParts * two_folds.group;
  return Build<T>(fold);
}

template <class T>
class TwoFolds final : public Transform<T>, FromRecipe {
 public:
  using FromRecipe::FromRecipe;

  size_t WorkspaceScalars() const override {
    return fold_->WorkspaceScalars() + kIqParts * recipe.group * pitch_;
  }

 private:
  // The folds work in place, on a row for each part.
  void Run(const Batch<T>& batch, T* workspace) const noexcept override {
    const auto parts = Signals<T>::Rows(workspace + fold_->WorkspaceScalars(), pitch_);
    for (size_t i = 0; i < batch.count; ++i) {
      restride_.to_rows(Signals<const T>::Reals(batch.in.From(i).even, kIqParts, 1),
                        parts.From(kIqParts * i), samples_, kIqParts);
    }
    fold_->Run({parts.Const(), parts, kIqParts * batch.count, batch.ahead}, workspace);
    for (size_t i = 0; i < batch.count; ++i) {
      join_({.of_i = parts.From(kIqParts * i).even,
             .of_q = parts.From(kIqParts * i + 1).even,
             .n = problem.n,
             .centred = problem.sink.centred,
             .out = batch.out.From(i).even});
    }
  }

  size_t samples_ = problem.InputScalars() / kIqParts;
  size_t pitch_ = AlignedCount<T>(problem.n + 2);
  TransformPtr<T> fold_ = BuildFold<T>(recipe);
  RestrideKernels<T> restride_ = ChooseRestride<T>(problem.target);
  IqKernel<T> join_ = ChooseIqRows<T>(problem.target, problem.GivesPowers());
};

}  // namespace

constinit const Strategy kTwoFolds =
    StrategyOf<TwoFolds>("I and Q as two real rows",
                         kWindow | kZeros | kPowers | kCentre | kBitsOfLanes, ProposeTwoFolds);

}  // namespace qft::internal
