// A real row that is mostly zeros: the unfolding step alone, on direct sums of its few rows.

#include <algorithm>

#include "kernels/unfold.h"
#include "plan/strategies/strategies.h"
#include "plan/strategies/unfold_sums.h"

namespace qft::internal {

namespace {

template <class T>
class RealSpread final : public Transform<T> {
 public:
  explicit RealSpread(const Recipe& recipe)
      : RealSpread(recipe, recipe.problem, recipe.second.front()) {}

  size_t WorkspaceScalars() const override { return AlignedCount<T>(pitch_ * this->Group()); }

 private:
  RealSpread(const Recipe& recipe, const Problem& problem, size_t columns)
      : Transform<T>(recipe),
        given_(problem.InputScalars()),
        rows_(problem.n / columns),
        filled_(DivideUp(given_, columns)),
        pitch_(filled_ * columns),
        signal_bytes_(problem.n * sizeof(T)),
        sums_(UnfoldSums<T>(problem, columns)),
        unfold_(ChooseUnfold<T>(problem.target, columns, Unfolding::kShortInputToBins)) {
    const size_t lanes = ComplexLanes(problem.target, sizeof(T));
    const UnitRoots roots(problem.n);
    twiddles_.reserve(rows_ * (filled_ + columns));
    for (size_t first = 1; first <= rows_ / 2; first += lanes) {
      const auto append = [&](size_t sample, long double gain) {
        for (size_t k = first; k < first + lanes; ++k)
          AppendComplex(twiddles_, roots(k * sample), problem.Sign(), gain);
      };
      for (size_t row = 0; row < filled_; ++row) append(row * columns, 1);
      for (size_t column = 0; column < columns; ++column) append(column, problem.scale);
    }
  }

  // The copy fills up the last row, and lets the output cover the input.
  void RunGroup(const Batch<T>& batch, T* samples) const noexcept override {
    for (size_t i = 0; i < batch.count; ++i) {
      T* const row = samples + i * pitch_;
      std::fill(std::copy_n(batch.in.From(i).even, given_, row), row + pitch_, T{0});
    }
    // The kernel prefetches half of a signal's length from each stream.
    const Ahead halves = {batch.ahead.out, batch.ahead.After(batch.count * signal_bytes_ / 2).out};
    unfold_({samples, batch.out.even, batch.out.distance, batch.count, rows_, twiddles_.data(),
             sums_.data(), filled_, halves});
  }

  size_t given_, rows_, filled_, pitch_, signal_bytes_;
  Table<T> twiddles_, sums_;
  UnfoldKernel<T> unfold_;
};

}  // namespace

QFT_DEFINE_BUILDER(RealSpread);

}  // namespace qft::internal
