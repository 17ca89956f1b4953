// A real row as a batch of its own columns: real passes down them, then one unfolding step.

#include <algorithm>

#include "transforms/fourier/real_lane_fft.h"
#include "transforms/fourier/unfolding.h"
#include "transforms/strategies.h"

namespace qft::internal {

namespace {

std::optional<Recipe> ProposeRealFolded(const Problem& problem, const Planner& /*planner*/) {
  std::optional<Recipe> best;
  if (!std::has_single_bit(problem.n)) return best;
  for (const size_t columns : UnfoldColumns(problem)) {
    const size_t row_bytes = columns * problem.scalar_bytes;
    const Factoring passes = FactorReal(problem.n / columns, problem.target, row_bytes, row_bytes);
    const auto kernels = static_cast<double>(passes.radices.size() + 1);
    const double cost =
        (passes.cost + kSplitTwiddleCost + TransposeCost(RealLanes(problem))) * Vectors(problem) +
        UnfoldCost(problem, columns) + kernels * kRowCost +
        CallsCost(problem, RowGroup(problem), kernels);
    KeepCheaper(
        best, Recipe{&kRealFolded, problem, cost, RowGroup(problem), 1, passes.radices, {columns}});
  }
  return best;
}

// See UnfoldArgs::twiddles.
template <class T>
Table<T> UnfoldTwiddles(const Problem& problem, size_t columns) {
  const size_t lanes = RealLanes(problem.target, sizeof(T));
  const size_t last = problem.n / columns / 2;
  const long double gain = problem.kind == QFT_R2C ? problem.scale : 2 * problem.scale;
  const UnitRoots roots(problem.n);
  Table<T> twiddles(problem.n);
  T* vectors = twiddles.data();
  for (size_t first = 1; first <= last; first += lanes / 2) {
    for (size_t column = 0; column < columns; column += lanes) {
      for (size_t k = first; k < first + lanes / 2; ++k, vectors += 2 * lanes) {
        for (size_t lane = 0; lane < lanes; ++lane) {
          CosSin root = roots(k * (column + lane));
          if (k == last) root = {(root.cos - root.sin) / 2, (root.cos + root.sin) / 2};
          vectors[lane] = static_cast<T>(gain * root.cos);
          vectors[lanes + lane] = static_cast<T>(gain * problem.Sign() * root.sin);
        }
      }
    }
  }
  return twiddles;
}

template <class T>
class RealFolded final : public Transform<T>, FromRecipe {
 public:
  using FromRecipe::FromRecipe;

  size_t WorkspaceScalars() const override {
    return AlignedCount<T>((rows_ + 1) * columns_ * recipe.group);
  }

 private:
  void PadLastRows(const Batch<T>& batch, T* rows) const noexcept {
    const size_t rest = given_ & (columns_ - 1);
    std::fill_n(rows, batch.count * columns_, T{0});
    for (size_t i = 0; rest > 0 && i < batch.count; ++i)
      std::copy_n(batch.in.From(i).even + given_ - rest, rest, rows + i * columns_);
  }

  void Run(const Batch<T>& batch, T* tiles) const noexcept override {
    const auto stride = static_cast<ptrdiff_t>(columns_);
    const Ahead later = batch.ahead.After(batch.count * rows_ * columns_ * sizeof(T) / 2);
    if (forward_) {
      T* const last_rows = tiles + rows_ * columns_ * batch.count;
      if (given_ < rows_ * columns_) PadLastRows(batch, last_rows);
      fft_.Forward(
          {batch.in.even, stride, batch.in.distance, width_, batch.count, batch.ahead, last_rows},
          window_.data(), tiles);
      unfold_({tiles, batch.out.even, batch.out.distance, batch.count, rows_, twiddles_.data(),
               sums_.data(), later});
    } else {
      unfold_({batch.in.even, tiles, batch.in.distance, batch.count, rows_, twiddles_.data(),
               sums_.data(), batch.ahead});
      fft_.Backward(tiles,
                    {batch.out.even, stride, batch.out.distance, width_, batch.count, later});
    }
  }

  bool forward_ = problem.kind == QFT_R2C;
  size_t given_ = problem.InputScalars();
  size_t columns_ = recipe.row_radices.front(), rows_ = problem.n / columns_;
  size_t width_ = columns_ / RealLanes(problem);
  Table<T> window_ = RoundedTable<T>(problem.source.window);
  Samples reading_ = given_ < problem.n ? Samples::kPadded
                     : window_.empty()  ? Samples::kRead
                                        : Samples::kWindowed;
  Unfolding writing_ = problem.GivesPowers() ? Unfolding::kToPowers : Unfolding::kToBins;
  RealLaneFft<T> fft_{problem.target, recipe.column_radices,
                      forward_ ? reading_ : Samples::kWritten, given_ / columns_};
  Table<T> twiddles_ = UnfoldTwiddles<T>(problem, columns_);
  Table<T> sums_ = UnfoldSums<T>(problem, columns_);
  UnfoldKernel<T> unfold_ =
      ChooseUnfold<T>(problem.target, columns_, forward_ ? writing_ : Unfolding::kFromBins);
};

}  // namespace

constinit const Strategy kRealFolded =
    StrategyOf<RealFolded>("folded, real", kWindow | kZeros | kPowers, ProposeRealFolded);

}  // namespace qft::internal
