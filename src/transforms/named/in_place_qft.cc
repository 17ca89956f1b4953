// The improved QFT in the caller's buffer, with no workspace. The target's kernel takes whole
// vectors of signals, and the scalar kernel takes the rest, to the same bits.

#include "kernels/whole/in_place_qft.h"

#include "transforms/named/algorithm.h"
#include "transforms/strategies.h"

namespace qft::internal {

namespace {

std::optional<Recipe> ProposeInPlaceQft(const Problem& problem, const Planner& /*planner*/) {
  if (!problem.WorksInBuffer()) return std::nullopt;
  return Recipe{.strategy = &kInPlaceQft,
                .problem = problem,
                .cost = Vectors(problem),
                .group = RealLanes(problem),
                .lanes = RealLanes(problem)};
}

template <class T>
class InPlaceQft final : public Transform<T>, FromRecipe {
 public:
  using FromRecipe::FromRecipe;

  size_t WorkspaceScalars() const override { return 0; }
  size_t StoredConstants() const override { return constants_.size(); }

 private:
  void Run(const Batch<T>& batch, T* /*workspace*/) const noexcept override {
    InPlaceQftArgs<T> args{.kind = problem.kind,
                           .n = problem.n,
                           .natural = problem.memory == QFT_MEMORY_IN_PLACE,
                           .constants = constants_.data(),
                           .data = batch.out,
                           .count = batch.count,
                           .in_scalars = problem.InputScalars(),
                           .out_scalars = problem.OutputScalars(),
                           .scale = scale_};
    const size_t done = in_lanes_(args);
    if (done == args.count) return;
    args.data = args.data.From(done);
    args.count -= done;
    one_by_one_(args);
  }

  T scale_ = static_cast<T>(problem.scale);
  Table<T> constants_ = CarrierConstants<T>(kImprovedQft, problem.n);
  InPlaceQftKernel<T> in_lanes_ = ChooseInPlaceQft<T>(problem.target);
  InPlaceQftKernel<T> one_by_one_ = ChooseInPlaceQft<T>(Target::kScalar);
};

}  // namespace

constinit const Strategy kInPlaceQft = StrategyOf<InPlaceQft>(
    "whole QFT in place", kNamedAlgorithm | kNoWorkspace | kAnyLayout, ProposeInPlaceQft);

}  // namespace qft::internal
