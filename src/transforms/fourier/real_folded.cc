// A real row as a batch of its own columns. Real passes run down the columns with no shuffle at
// all, and then one unfolding step twiddles, transposes and transforms along the rows, straight to
// the bins. It is the usual strategy for r2c and c2r, and fuses a window, zeros and powers.

#include <algorithm>

#include "transforms/fourier/fused_ends.h"
#include "transforms/fourier/real_lane_fft.h"
#include "transforms/fourier/unfolding.h"
#include "transforms/strategies.h"

namespace qft::internal {

namespace {

std::optional<Recipe> ProposeRealFolded(const Problem& problem, const Planner& /*planner*/) {
  std::optional<Recipe> best;
  if (!CanCutVectors(problem)) return best;
  const size_t lanes = RealLanes(problem);
  for (const size_t columns : UnfoldColumns(problem)) {
    const size_t rows = problem.n / columns;
    // With fewer rows, the unfolding finds bins from beyond the middle row, which lanes do not.
    if (problem.matches_lanes && rows < lanes) continue;
    const Factoring passes =
        FactorReal(rows, problem.target, problem.scalar_bytes, columns * problem.scalar_bytes);
    if (passes.radices.empty() || (problem.IsPacked() && columns % 2 != 0) ||
        (problem.IsPartial() && !std::has_single_bit(columns)) ||
        (problem.source.scalars != 0 && !std::has_single_bit(passes.radices.front())))
      continue;
    const auto kernels = static_cast<double>(passes.radices.size() + 1);
    const double halves = columns < lanes ? kTripCost : 0;
    const double cost =
        (passes.cost + halves) * static_cast<double>(rows * DivideUp(columns, lanes)) +
        (kSplitTwiddleCost + TransposeCost(lanes)) * UnfoldedVectors(problem, columns) +
        UnfoldCost(problem, columns) + kernels * kRowCost + kUnfoldLatencyCost +
        CallsCost(problem, RowGroup(problem), kernels);
    KeepCheaper(best, Recipe{.strategy = &kRealFolded,
                             .problem = problem,
                             .cost = cost,
                             .group = RowGroup(problem),
                             .column_radices = passes.radices,
                             .row_radices = {columns}});
  }
  // With every vector full and in the first-level cache, the other strategies are slower, and to
  // ask them would be most of the planning.
  if (best) {
    best->unbeaten =
        problem.n % (16 * lanes) == 0 && !problem.IsPartial() && problem.SignalBytes() <= kL1Bytes;
  }
  return best;
}

// See UnfoldArgs::twiddles.
template <class T>
Table<T> UnfoldTwiddles(const Problem& problem, size_t columns) {
  const size_t lanes = RealLanes(problem.target, sizeof(T));
  const size_t rows = problem.n / columns;
  const ColumnLanes places(columns, lanes);
  const long double gain = problem.kind == QFT_R2C ? problem.scale : 2 * problem.scale;
  const UnitRoots roots(problem.n);
  Table<T> twiddles(static_cast<size_t>(UnfoldedVectors(problem, columns)) * lanes);
  T* vectors = twiddles.data();
  for (size_t next = 1; next <= rows / 2; next += lanes / 2) {
    const size_t first = std::min(next, LastBlockOfBins(lanes, rows));
    for (size_t square = 0; square < places.cell; square += lanes) {
      for (size_t k = first; k < first + lanes / 2; ++k, vectors += 2 * lanes) {
        for (size_t lane = 0; lane < lanes; ++lane) {
          const CosSin root = UnfoldRoot(roots, rows, k, places.ColumnOf(square + lane));
          vectors[lane] = static_cast<T>(gain * root.cos);
          vectors[lanes + lane] = static_cast<T>(gain * problem.Sign() * root.sin);
        }
      }
    }
  }
  return twiddles;
}

// See UnfoldArgs::wanted.
std::vector<uint32_t> WantedOfBlocks(const Problem& problem, size_t columns) {
  const size_t lanes = RealLanes(problem);
  const size_t rows = problem.n / columns;
  std::vector<uint32_t> wanted;
  if (problem.sink.bins.count == 0) return wanted;
  for (size_t next = 1; next <= rows / 2; next += lanes / 2) {
    const size_t first = std::min(next, LastBlockOfBins(lanes, rows));
    wanted.push_back(WantedVectors(PlacesOf(problem), lanes, rows, columns, first));
  }
  return wanted;
}

template <class T>
class RealFolded final : public Transform<T>, FromRecipe {
 public:
  using FromRecipe::FromRecipe;

  size_t WorkspaceScalars() const override {
    return AlignedCount<T>(rows_ * RoundUp(columns_, RealLanes(problem)) * recipe.group);
  }

 private:
  void Run(const Batch<T>& batch, T* strips) const noexcept override {
    const auto stride = static_cast<ptrdiff_t>(columns_);
    // Each of the two steps prefetches half of the next group.
    const Ahead later = batch.ahead.After(batch.count * rows_ * columns_ * sizeof(T) / 2);
    if (forward_) {
      fft_.Forward({.data = batch.in.even,
                    .stride = stride,
                    .distance = batch.in.distance,
                    .columns = columns_,
                    .count = batch.count,
                    .ahead = batch.ahead,
                    .team = batch.team},
                   window_.empty() ? nullptr : window_.data(), strips);
      Unfold(batch, strips, batch.out.even, batch.out.distance, later);
    } else {
      Unfold(batch, batch.in.even, strips, batch.in.distance, batch.ahead);
      fft_.Backward(strips, {.data = batch.out.even,
                             .stride = stride,
                             .distance = batch.out.distance,
                             .columns = columns_,
                             .count = batch.count,
                             .ahead = later,
                             .team = batch.team});
    }
  }

  // The step between the strips and the bins, which lie `distance` apart, in either direction.
  void Unfold(const Batch<T>& batch, const T* in, T* out, ptrdiff_t distance,
              const Ahead& ahead) const noexcept {
    batch.team.Run(unfolding_, unfold_,
                   {.in = in,
                    .out = out,
                    .distance = distance,
                    .count = batch.count,
                    .rows = rows_,
                    .twiddles = twiddles_.data(),
                    .sums = sums_.empty() ? nullptr : sums_.data(),
                    .ahead = ahead,
                    .places = &places_,
                    .wanted = wanted_.data()});
  }

  bool forward_ = problem.kind == QFT_R2C;
  size_t columns_ = recipe.row_radices.front(), rows_ = problem.n / columns_;
  Team::Step unfolding_ = {
      .items = rows_ / 2, .scalars = problem.n, .grain = ComplexLanes(problem)};
  Table<T> window_ = ColumnWindow<T>(problem, columns_, recipe.column_radices.front());
  Samples reading_ = problem.source.scalars != 0 ? Samples::kPadded : Samples::kRead;
  RealLaneFft<T> fft_{problem.target, recipe.column_radices,
                      forward_ ? reading_ : Samples::kWritten, columns_ < RealLanes(problem),
                      problem.source.scalars};
  Table<T> twiddles_ = UnfoldTwiddles<T>(problem, columns_);
  Table<T> sums_ = problem.matches_lanes ? Table<T>() : UnfoldSums<T>(problem, columns_);
  BinPlaces places_ = PlacesOf(problem);
  std::vector<uint32_t> wanted_ = WantedOfBlocks(problem, columns_);
  UnfoldKernel<T> unfold_ = forward_ ? ChooseUnfold<T>(problem.target, columns_, WritingOf(problem),
                                                       /*short_input=*/false)
                                     : ChooseRefold<T>(problem.target, columns_);
};

}  // namespace

constinit const Strategy kRealFolded = StrategyOf<RealFolded>(
    "folded, real", kWindow | kZeros | kChosenBins | kPowers | kPackedBins | kBitsOfLanes,
    ProposeRealFolded);

}  // namespace qft::internal
