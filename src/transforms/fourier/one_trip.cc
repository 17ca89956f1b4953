// Short rows by one kernel, with no tile. A batch's last few rows are copied to a full vector's.

#include "kernels/fft/one_trip.h"

#include <algorithm>

#include "base/table.h"
#include "transforms/strategies.h"

namespace qft::internal {

namespace {

size_t SignalsPerVector(const Problem& problem) {
  return IsComplex(problem.kind) ? ComplexLanes(problem) : RealLanes(problem);
}

std::optional<Recipe> ProposeOneTrip(const Problem& problem, const Planner& /*planner*/) {
  const bool complex = IsComplex(problem.kind);
  const size_t lanes = SignalsPerVector(problem);
  if (!IsFourier(problem.kind) || !std::has_single_bit(problem.n) ||
      problem.n < ShortestOneTrip(lanes) || problem.n > LongestOneTrip(problem.target, complex))
    return std::nullopt;
  const double codelet =
      complex ? CodeletCost(problem.n, problem.target) : RealCodeletCost(problem.n);
  const double per_vector = codelet + 2 * TransposeCost(lanes) + kTripCost;
  return Recipe{&kOneTrip, problem, per_vector * Vectors(problem) * LaneWaste(problem, lanes),
                TileGroup(problem, lanes), lanes};
}

std::string DescribeOneTrip(const Recipe& recipe) {
  return Text("one QFT codelet across ", recipe.group, " signals");
}

template <class T>
class OneTrip final : public Transform<T> {
 public:
  explicit OneTrip(const Recipe& recipe) : OneTrip(recipe.problem) {}

  size_t WorkspaceScalars() const override { return AlignedCount<T>(pitch_ * lanes_); }

 private:
  OneTrip(const Problem& problem)
      : lanes_(SignalsPerVector(problem)),
        in_scalars_(problem.InputScalars()),
        out_scalars_(problem.OutputScalars()),
        pitch_(AlignedCount<T>(std::max(in_scalars_, out_scalars_))),
        scale_(static_cast<T>(problem.scale)),
        kernel_(ChooseOneTrip<T>(problem.target, problem.kind, problem.n)) {}

  void Run(const Batch<T>& batch, T* workspace) const noexcept override {
    const size_t whole = batch.count & ~(lanes_ - 1);
    kernel_({batch.in.even, batch.in.distance, batch.out.even, batch.out.distance,
             VectorsFor(whole, lanes_), scale_, batch.ahead.in, batch.ahead.out});
    if (whole == batch.count) return;
    const auto rows = Signals<T>::Rows(workspace, pitch_);
    std::fill_n(workspace, pitch_ * lanes_, T{0});
    for (size_t i = whole; i < batch.count; ++i)
      std::copy_n(batch.in.From(i).even, in_scalars_, rows.From(i - whole).even);
    kernel_({workspace, rows.distance, workspace, rows.distance, 1, scale_, 0, 0});
    for (size_t i = whole; i < batch.count; ++i)
      std::copy_n(rows.From(i - whole).even, out_scalars_, batch.out.From(i).even);
  }

  size_t lanes_;
  size_t in_scalars_, out_scalars_, pitch_;
  T scale_;
  OneTripKernel<T> kernel_;
};

}  // namespace

constinit const Strategy kOneTrip = StrategyOf<OneTrip>(0, ProposeOneTrip, DescribeOneTrip);

}  // namespace qft::internal
