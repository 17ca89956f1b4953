// Short rows by one kernel, with no tile. A batch's last few rows are copied to a full vector's.

#include "kernels/fft/one_trip.h"

#include <algorithm>

#include "base/table.h"
#include "planner/design.h"
#include "transforms/strategies.h"

namespace qft::internal {

namespace {

template <class T>
class OneTrip final : public Transform<T> {
 public:
  explicit OneTrip(const Recipe& recipe) : OneTrip(recipe, recipe.problem) {}

  size_t WorkspaceScalars() const override { return AlignedCount<T>(pitch_ * lanes_); }

 private:
  OneTrip(const Recipe& recipe, const Problem& problem)
      : Transform<T>(recipe),
        lanes_(SignalsPerVector(problem)),
        in_scalars_(problem.InputScalars()),
        out_scalars_(problem.OutputScalars()),
        pitch_(AlignedCount<T>(std::max(in_scalars_, out_scalars_))),
        scale_(static_cast<T>(problem.scale)),
        kernel_(ChooseOneTrip<T>(problem.target, problem.kind, problem.n)) {}

  void RunGroup(const Batch<T>& batch, T* workspace) const noexcept override {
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

QFT_DEFINE_BUILDER(OneTrip);

}  // namespace qft::internal
