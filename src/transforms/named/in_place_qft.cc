// The improved QFT in the caller's buffer, with no workspace.

#include "kernels/whole/in_place_qft.h"

#include "transforms/named/carrier_table.h"
#include "transforms/strategies.h"

namespace qft::internal {

namespace {

std::optional<Recipe> ProposeInPlaceQft(const Problem& problem, const Planner& /*planner*/) {
  if (!problem.WorksInBuffer()) return std::nullopt;
  return Recipe{&kInPlaceQft, problem, Vectors(problem), RealLanes(problem), RealLanes(problem)};
}

std::string DescribeInPlaceQft(const Recipe& recipe) {
  const bool natural = recipe.problem.memory == QFT_MEMORY_IN_PLACE;
  return Text("whole QFT (am4) in place, in ", natural ? "natural" : "scrambled", " order");
}

template <class T>
class InPlaceQft final : public Transform<T> {
 public:
  explicit InPlaceQft(const Recipe& recipe)
      : problem_(recipe.problem),
        scale_(static_cast<T>(problem_.scale)),
        constants_(CarrierConstants<T>(kImprovedQft, problem_.n)) {}

  size_t WorkspaceScalars() const override { return 0; }
  size_t StoredConstants() const override { return constants_.size(); }

 private:
  void Run(const Batch<T>& batch, T* /*workspace*/) const noexcept override {
    InPlaceQftArgs<T> args{problem_.kind,
                           problem_.n,
                           problem_.memory == QFT_MEMORY_IN_PLACE,
                           constants_.data(),
                           batch.out,
                           batch.count,
                           problem_.InputScalars(),
                           problem_.OutputScalars(),
                           scale_};
    const size_t done = in_lanes_(args);
    if (done == args.count) return;
    args.data = args.data.From(done);
    args.count -= done;
    one_by_one_(args);
  }

  Problem problem_;
  T scale_;
  Table<T> constants_;
  InPlaceQftKernel<T> in_lanes_ = ChooseInPlaceQft<T>(problem_.target);
  InPlaceQftKernel<T> one_by_one_ = ChooseInPlaceQft<T>(Target::kScalar);
};

}  // namespace

constinit const Strategy kInPlaceQft = StrategyOf<InPlaceQft>(
    kNamedAlgorithm | kNoWorkspace | kAnyLayout, ProposeInPlaceQft, DescribeInPlaceQft);

}  // namespace qft::internal
