// A real row that is mostly zeros: the unfolding step alone, on direct sums of its few rows.

#include <algorithm>

#include "kernels/fft/unfold.h"
#include "transforms/fourier/unfold_sums.h"
#include "transforms/strategies.h"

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
        filled_(2 * DivideUp(given_, 2 * columns)),
        pitch_(filled_ * columns),
        signal_bytes_(problem.n * sizeof(T)),
        sums_(UnfoldSums<T>(problem, columns)),
        unfold_(ChooseUnfold<T>(problem.target, columns, Unfolding::kShortInputToBins)) {
    const size_t lanes = ComplexLanes(problem.target, sizeof(T));
    const UnitRoots roots(problem.n);
    const size_t middle = (filled_ - 1) * columns / 2;
    twiddles_.reserve(rows_ * (filled_ / 2 + columns));
    for (size_t first = 1; first <= rows_ / 2; first += lanes) {
      const auto append = [&](size_t sample, int sign, long double gain) {
        for (size_t k = first; k < first + lanes; ++k)
          AppendComplex(twiddles_, roots(k * sample), sign, gain);
      };
      for (size_t row = 0; row < filled_ / 2; ++row) append(middle - row * columns, 1, 1);
      for (size_t column = 0; column < columns; ++column)
        append(middle + column, -1, problem.scale);
    }
  }

  void RunGroup(const Batch<T>& batch, T* padded) const noexcept override {
    const bool pads = given_ < pitch_;
    for (size_t i = 0; pads && i < batch.count; ++i) {
      T* const row = padded + i * pitch_;
      std::fill(std::copy_n(batch.in.From(i).even, given_, row), row + pitch_, T{0});
    }
    const Signals<const T> in = pads ? Signals<const T>::Rows(padded, pitch_) : batch.in;
    // The kernel prefetches half of a signal's length from each stream.
    const Ahead halves = {batch.ahead.out, batch.ahead.After(batch.count * signal_bytes_ / 2).out};
    unfold_({in.even, batch.out.even, batch.out.distance, batch.count, rows_, twiddles_.data(),
             sums_.data(), halves, filled_, in.distance});
  }

  size_t given_, rows_, filled_, pitch_, signal_bytes_;
  Table<T> twiddles_, sums_;
  UnfoldKernel<T> unfold_;
};

}  // namespace

QFT_DEFINE_BUILDER(RealSpread);

}  // namespace qft::internal
