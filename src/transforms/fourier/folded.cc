// A complex row as a batch of its own columns. The fold transforms down the columns, twiddles them
// and transposes them into a tile, and passes along that tile finish the spectrum. Every vector is
// then filled from one signal, so a lone row runs as fast as a row in a batch.

#include <algorithm>
#include <cstdint>

#include "kernels/fft/fold.h"
#include "transforms/fourier/fused_ends.h"
#include "transforms/fourier/lane_fft.h"
#include "transforms/strategies.h"

namespace qft::internal {

namespace {

// Whether the fold's own loads can supply the zeros after a short input. See FoldArgs::given.
bool CanPad(const Problem& problem, size_t radix) {
  return problem.target != Target::kScalar && CanCutVectors(problem) &&
         std::ranges::count(kCodeletLengths, radix) > 0 &&
         problem.n / radix % ComplexLanes(problem) == 0;
}

std::optional<Recipe> ProposeFolded(const Problem& problem, const Planner& /*planner*/) {
  std::optional<Recipe> best;
  // Longer signals go in strips or in two sweeps, which are as fast, and which threads can share.
  if (!IsComplex(problem.kind) || problem.n >= kShortestSharedSignal || !IsSmooth(problem.n))
    return best;
  const size_t lanes = ComplexLanes(problem);
  // Beyond this cache, each cell that the fold stores is a miss. Where a line takes several
  // vectors, their arithmetic hides a miss of the first level.
  const size_t cache_bytes = FillsCacheLine(problem.target) ? kL1Bytes : kL2WorkingBytes;
  for (const size_t radix : RadicesOf(problem.n, problem.target)) {
    const size_t columns = problem.n / radix;
    if (!CanFold(problem.target, problem.scalar_bytes, radix) ||
        columns < std::max<size_t>(lanes, 2) ||
        (problem.source.scalars != 0 && !CanPad(problem, radix)))
      continue;
    const size_t cell_bytes = 2 * RoundUp(radix, lanes) * problem.scalar_bytes;
    const Factoring passes =
        FactorComplex(columns, problem.target, cell_bytes, /*first=*/0, /*leaves=*/true);
    const double misses = 2 * problem.SignalBytes() > cache_bytes
                              ? kMissCost * kAlignmentBytes / static_cast<double>(cell_bytes)
                              : 0;
    const double zeros = LaneWaste(radix, lanes);
    const double compact = radix % lanes != 0 ? kCopyCost : 0;
    // In a cell of one vector, each twiddle's loads serve that vector alone.
    const double narrow = radix <= lanes ? 0.25 : 0;
    const double fold = CodeletCost(radix, problem.target) + TwiddleCost(problem.target) +
                        CrowdingCost(radix, 2 * columns * problem.scalar_bytes) +
                        zeros * (TransposeCost(lanes) + kTripCost + misses);
    const auto kernels = static_cast<double>(passes.radices.size() + (compact != 0 ? 2 : 1));
    const double cost =
        (zeros * (passes.cost + narrow + compact) + LaneWaste(columns, lanes) * fold) *
            Vectors(problem) +
        kernels * kRowCost + CallsCost(problem, RowGroup(problem), kernels);
    KeepCheaper(best, Recipe{.strategy = &kFolded,
                             .problem = problem,
                             .cost = cost,
                             .group = RowGroup(problem),
                             .column_radices = {radix},
                             .row_radices = passes.radices});
  }
  return best;
}

// See FoldArgs::twiddles.
template <class T>
Table<T> FoldTwiddles(const Problem& problem, size_t radix, size_t lanes) {
  const size_t columns = problem.n / radix;
  const UnitRoots roots(problem.n);
  Table<T> twiddles;
  twiddles.reserve(2 * (radix - 1) * RoundUp(columns, lanes));
  for (size_t start = 0; start < columns; start += lanes) {
    const size_t column = std::min(start, columns - lanes);
    for (size_t k = 1; k < radix; ++k) {
      for (size_t lane = 0; lane < lanes; ++lane) {
        AppendComplex(twiddles, roots(k * (column + lane)), problem.Sign(), problem.scale);
      }
    }
  }
  return twiddles;
}

template <class T>
class Folded final : public Transform<T>, FromRecipe {
 public:
  explicit Folded(const Recipe& from) : FromRecipe(from) {
    const size_t cell_bytes = tile_scalars_ / columns_ * sizeof(T);
    for (size_t column = 0; column < columns_; ++column)
      places_.push_back(static_cast<uint32_t>(fft_.Order()[column] * cell_bytes));
  }

  size_t WorkspaceScalars() const override { return AlignedCount<T>(tile_scalars_ * recipe.group); }

 private:
  void Run(const Batch<T>& batch, T* workspace) const noexcept override {
    const auto distance = static_cast<ptrdiff_t>(tile_scalars_);
    // A radix that does not fill whole vectors leaves zeros in each cell, to be taken out at the
    // end.
    const bool has_zeros = tile_scalars_ != 2 * radix_ * columns_;
    T* const tiles =
        !has_zeros && CanWorkInOutput(batch, tile_scalars_) ? batch.out.even : workspace;
    kernels_.fold({.in = batch.in.even,
                   .in_distance = batch.in.distance,
                   .out = tiles,
                   .out_distance = distance,
                   .count = batch.count,
                   .columns = columns_,
                   .places = places_.data(),
                   .twiddles = twiddles_.data(),
                   .window = window_.empty() ? nullptr : window_.data(),
                   .sign = sign_,
                   .scale = scale_,
                   .radix = radix_,
                   .circle = circle_.data(),
                   .ahead = batch.ahead.in,
                   .given = problem.source.scalars});
    if (!has_zeros) {
      fft_.Run(tiles, width_, batch.count, batch.out.even, batch.out.distance, batch.ahead.out);
      return;
    }
    fft_.Run(tiles, width_, batch.count, tiles, distance, batch.ahead.out);
    for (size_t i = 0; i < batch.count; ++i)
      kernels_.compact(tiles + i * tile_scalars_, batch.out.From(i).even, radix_, columns_);
  }

  size_t radix_ = recipe.column_radices.front();
  size_t columns_ = problem.n / radix_;
  size_t width_ = DivideUp(radix_, ComplexLanes(problem));
  size_t tile_scalars_ = 2 * columns_ * width_ * ComplexLanes(problem);
  T sign_ = static_cast<T>(problem.Sign()), scale_ = static_cast<T>(problem.scale);
  Table<T> twiddles_ = FoldTwiddles<T>(problem, radix_, ComplexLanes(problem));
  Table<T> circle_ = CircleTable<T>(radix_);
  Table<T> window_ = RoundedTable<T>(problem.source.window, problem.WholeInputScalars());
  LaneFft<T> fft_{problem.target, recipe.row_radices, problem.Sign()};
  Table<uint32_t> places_;
  FoldKernels<T> kernels_ = ChooseFold<T>(problem.target, radix_);
};

}  // namespace

constinit const Strategy kFolded = StrategyOf<Folded>("folded", kWindow | kZeros, ProposeFolded);

}  // namespace qft::internal
