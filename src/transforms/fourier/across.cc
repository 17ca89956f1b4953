// Transforms across signals: passes along a tile, with one signal in each pair of lanes. This suits
// interleaved channels, which lie that way already, and short rows of a length that no other
// strategy fills its vectors with. A real signal of even length travels as a complex one of half
// the length.
//
// A few rows would leave most lanes empty, so they go to the recipe for a lone row, which folds
// them. A signal must get the same bits either way. So the tile then runs the fold's arithmetic:
// first its codelet and its twiddles, and then its passes on cells that are `radix` times as wide.

#include "kernels/fft/column_pass.h"
#include "kernels/move/tile_io.h"
#include "kernels/signal/pointwise.h"
#include "transforms/fourier/lane_fft.h"
#include "transforms/fourier/untangle_table.h"
#include "transforms/strategies.h"

namespace qft::internal {

namespace {

constexpr size_t kManyColumns = 64;

// Whether both sides are complex channels, as the columns of an array are, and there are enough of
// them to fill a wide tile.
bool HasManyColumns(const Problem& problem) {
  return IsComplex(problem.kind) && problem.source.access == Access::kChannels &&
         problem.sink.access == Access::kChannels && problem.typical_count >= kManyColumns;
}

// The group for such columns. Rows that lie far apart are read fastest in long runs, even if the
// tile then leaves the caches. A tile takes a small array whole, and stays a small part of a large
// one.
size_t ColumnGroup(const Problem& problem) {
  if (problem.typical_count <= kLargestTileBytes / problem.SignalBytes())
    return RoundUp(problem.typical_count, ComplexLanes(problem));
  const size_t value_bytes = 2 * problem.scalar_bytes;
  const size_t run = std::clamp(problem.typical_count / 16, kColumnRunBytes / value_bytes,
                                4 * kColumnRunBytes / value_bytes);
  const size_t most = kLargestCopyBytes / 4 / problem.SignalBytes();
  const size_t least = kL1Bytes / 2 / problem.SignalBytes();
  return std::bit_floor(std::max(std::min(run, most), least));
}

double AcrossCost(const Problem& problem, const Factoring& passes) {
  const bool complex = IsComplex(problem.kind);
  const auto kernels = static_cast<double>(passes.radices.size() + (complex ? 0 : 1));
  // A row is visited for one vector at a time, which mostly straddles two cache lines. If it is as
  // large as a line, it always does, both on the way in and on the way out.
  const double visit = kTripCost + (FillsCacheLine(problem.target) ? kCopyCost : 0);
  const double visits = problem.HasChannels() ? 0 : visit;
  const double per_vector = visits + passes.cost + (complex ? 0 : kUntangleCost);
  return TileCost(problem, ComplexLanes(problem), per_vector, kernels);
}

// Gives a recipe for a tile the passes of a lone row's fold, and that row's recipe as its part.
Recipe BesideFold(Recipe recipe, Recipe lone) {
  const Problem& problem = recipe.problem;
  const Recipe& fold = lone.strategy == &kHalfLength ? lone.parts.front() : lone;
  const size_t radix = fold.column_radices.front();
  const size_t cell_bytes = 2 * radix * recipe.group * problem.scalar_bytes;
  Factoring passes = {
      .radices = fold.row_radices,
      .cost = FactorComplex(fold.problem.n / radix, problem.target, cell_bytes).cost +
              CodeletCost(radix, problem.target) + kTripCost + TwiddleCost(problem.target)};
  passes.radices.insert(passes.radices.begin(), radix);
  recipe.column_radices = passes.radices;
  recipe.cost = WithLoneCalls(AcrossCost(problem, passes), lone.cost);
  // The lone row's recipe gets as its group the most signals for which it is cheaper than a tile.
  Problem one_vector = problem;
  one_vector.typical_count = 1;
  const auto few = static_cast<size_t>(AcrossCost(one_vector, passes) / lone.cost);
  lone.group = std::max<size_t>(std::min({few, recipe.lanes - 1, lone.group}), 1);
  recipe.parts = {std::move(lone)};
  return recipe;
}

std::optional<Recipe> ProposeAcross(const Problem& problem, const Planner& planner) {
  const bool complex = IsComplex(problem.kind);
  const bool columns = HasManyColumns(problem);
  const size_t cells = problem.ComplexValues();
  const size_t lanes = ComplexLanes(problem);
  if (!IsFourier(problem.kind) || (!complex && problem.n % 2 != 0) || cells < 2 ||
      !IsSmooth(cells) ||
      problem.SignalBytes() * lanes > (columns ? kL2WorkingBytes : kLargestTileBytes))
    return std::nullopt;
  const size_t group = columns ? ColumnGroup(problem) : TileGroup(problem, lanes);
  Recipe recipe{
      .strategy = &kAcross, .problem = problem, .cost = 0, .group = group, .lanes = lanes};
  const size_t cell_bytes = 2 * recipe.group * problem.scalar_bytes;
  // Rows a power of two apart share a cache set, so the first pass reads no more than a set holds.
  const bool crowded =
      columns && problem.typical_count % 64 == 0 && cells % kL1Ways == 0 && cells > 16;
  const Factoring passes =
      FactorComplex(cells, problem.target, cell_bytes, crowded ? kL1Ways : 0, crowded);
  recipe.column_radices = passes.radices;
  recipe.cost = AcrossCost(problem, passes);
  // The costs know nothing of memory, from which a copy to rows would read just as slowly.
  if (columns) recipe.cost /= 4;
  recipe.unbeaten = columns;
  if (problem.HasChannels() || problem.typical_count == 1) return recipe;

  // A call may bring a lone row, which a fold may serve better than a tile does.
  static constexpr const Strategy* kFolds[] = {&kFolded, &kHalfLength};
  Problem one_row = problem;
  one_row.source.access = one_row.sink.access = Access::kRows;
  one_row.typical_count = 1;
  const double tile_for_one = AcrossCost(one_row, passes);
  const std::optional<Recipe> lone =
      planner.Among(kFolds).SolveOnAnyTarget(one_row, /*same_rounding=*/true);
  if (!lone || lone->cost >= tile_for_one) {
    recipe.cost = WithLoneCalls(recipe.cost, tile_for_one);
    return recipe;
  }
  if (!problem.IsRows()) return std::nullopt;
  return BesideFold(recipe, *lone);
}

template <class T>
class Across final : public Transform<T>, FromRecipe {
 public:
  explicit Across(const Recipe& from) : FromRecipe(from) {
    if (!IsComplex(problem.kind)) real_.emplace(problem);
    if (!lone_) return;
    const size_t cells = order_.size() - 1;
    const UnitRoots roots(cells);
    Table<T> of_column;
    twiddles_.resize(2 * cells);
    for (size_t column = 0; column < cells / radix_; ++column) {
      of_column.clear();
      for (size_t k = 0; k < radix_; ++k)
        AppendComplex(of_column, roots(k * column), problem.Sign(), real_ ? 1 : problem.scale);
      std::ranges::copy(of_column, &twiddles_[2 * radix_ * fft_.Order()[column]]);
    }
  }

  size_t WorkspaceScalars() const override {
    const size_t tile = std::max(in_scalars_, out_scalars_) * recipe.group;
    return std::max(AlignedCount<T>(tile), lone_ ? lone_->WorkspaceScalars() : 0);
  }

 private:
  void Run(const Batch<T>& batch, T* workspace) const noexcept override {
    if (from_columns_ != nullptr && to_columns_ != nullptr && AreChannels(batch.in) &&
        AreChannels(batch.out)) {
      const size_t whole = batch.count & ~(recipe.lanes - 1);
      if (whole > 0) RunColumns(batch, VectorsFor(whole, recipe.lanes), workspace);
      if (whole < batch.count) RunTile(batch.Slice(whole, batch.count), workspace);
      return;
    }
    // The signals that do not fill a vector go one by one, if they are few enough.
    const size_t rest = batch.count & (recipe.lanes - 1);
    if (batch.count <= most_alone_) {
      lone_->Run(batch, workspace);
    } else if (rest == 0 || rest > most_alone_) {
      RunTile(batch, workspace);
    } else {
      RunTile(batch.Slice(0, batch.count - rest), workspace);
      lone_->Run(batch.Slice(batch.count - rest, rest), workspace);
    }
  }

  template <class U>
  static bool AreChannels(const Signals<U>& signals) {
    return signals.odd == signals.even + 1 && signals.distance == 2;
  }

  // Whole vectors of interleaved channels need no gather and no scatter: the first pass reads them
  // where they lie, and the last pass writes them.
  void RunColumns(const Batch<T>& batch, size_t width, T* tile) const noexcept {
    const auto cell = static_cast<ptrdiff_t>(2 * width * recipe.lanes);
    const auto sign = static_cast<T>(problem.Sign());
    const ptrdiff_t from = batch.in.stride;
    const ptrdiff_t to = batch.out.stride;
    if (first_butterflies_ == 1) {  // One codelet is the whole transform.
      from_columns_({.in = batch.in.even,
                     .out = batch.out.even,
                     .in_leg = from,
                     .out_leg = to,
                     .in_step = 0,
                     .out_step = 0,
                     .butterflies = 1,
                     .width = width,
                     .order = order_.data(),
                     .twiddles = nullptr,
                     .sign = sign,
                     .scale = scale_});
      return;
    }
    from_columns_({.in = batch.in.even,
                   .out = tile,
                   .in_leg = from * static_cast<ptrdiff_t>(first_butterflies_),
                   .out_leg = cell,
                   .in_step = from,
                   .out_step = cell,
                   .butterflies = first_butterflies_,
                   .width = width,
                   .order = order_.data(),
                   .twiddles = nullptr,
                   .sign = sign,
                   .scale = 1});
    fft_.RunMiddle(tile, width);
    const auto span = static_cast<ptrdiff_t>(last_butterflies_);
    to_columns_({.in = tile,
                 .out = batch.out.even,
                 .in_leg = span * cell,
                 .out_leg = span * to,
                 .in_step = cell,
                 .out_step = to,
                 .butterflies = last_butterflies_,
                 .width = width,
                 .order = nullptr,
                 .twiddles = fft_.LastTwiddles(),
                 .sign = sign,
                 .scale = scale_});
  }

  void RunTile(const Batch<T>& batch, T* data) const noexcept {
    Tile<T> tile{.data = data,
                 .width = VectorsFor(batch.count, recipe.lanes),
                 .order = order_.data(),
                 .ahead = batch.ahead.in};
    io_.gather(batch.in, in_scalars_, batch.count, tile);
    if (problem.kind == QFT_C2R) untangle_.tile(real_->Args(), tile);
    if (lone_) {
      first_pass_({.in = data,
                   .out = data,
                   .out_gap = 0,
                   .blocks = fft_.Length(),
                   .span = 1,
                   .width = tile.width,
                   .twiddles = nullptr,
                   .sign = static_cast<T>(problem.Sign()),
                   .radix = radix_,
                   .circle = circle_.data(),
                   .ahead = 0,
                   .after = twiddles_.data()});
    }
    fft_.Run(data, tile.width * radix_);
    if (problem.kind == QFT_R2C) untangle_.tile(real_->Args(), tile);
    if (scale_ != 1) pointwise_.scale(data, scale_, data, out_scalars_ * tile.width * recipe.lanes);
    tile.ahead = batch.ahead.out;
    io_.scatter(batch.out, out_scalars_, batch.count, tile);
  }

  size_t in_scalars_ = problem.InputScalars(), out_scalars_ = problem.OutputScalars();
  // The transform for a lone row, if the recipe has one. The members down to circle_ serve it.
  TransformPtr<T> lone_ = recipe.parts.empty() ? nullptr : Build<T>(recipe.parts.front());
  size_t most_alone_ = lone_ ? recipe.parts.front().group : 0;
  size_t radix_ = lone_ ? recipe.column_radices.front() : 1;  // of the lone row's fold
  PassKernel<T> first_pass_ = lone_ ? ChoosePass<T>(problem.target, radix_, false) : nullptr;
  Table<T> twiddles_, circle_ = CircleTable<T>(radix_);
  // The scale, unless the fold's twiddles or the untangling's already carry it.
  T scale_ = IsComplex(problem.kind) && !lone_ ? static_cast<T>(problem.scale) : 1;
  Table<uint32_t> order_ = DigitReversal(recipe.column_radices);
  LaneFft<T> fft_{problem.target,
                  {recipe.column_radices.begin() + (lone_ ? 1 : 0), recipe.column_radices.end()},
                  problem.Sign()};
  ColumnPassKernel<T> from_columns_ =
      IsComplex(problem.kind) && problem.HasChannels()
          ? ChooseColumnPass<T>(problem.target, recipe.column_radices.front(), false)
          : nullptr;
  ColumnPassKernel<T> to_columns_ =
      ChooseColumnPass<T>(problem.target, recipe.column_radices.back(), true);
  size_t first_butterflies_ = fft_.Length() / recipe.column_radices.front();
  size_t last_butterflies_ = fft_.Length() / recipe.column_radices.back();
  std::optional<UntangleTable<T>> real_;
  TileIo<T> io_ = ChooseTileIo<T>(problem.target, Lane::kComplex);
  UntangleKernels<T> untangle_ = ChooseUntangle<T>(problem.target);
  PointwiseKernels<T> pointwise_ = ChoosePointwise<T>(problem.target);
};

}  // namespace

constinit const Strategy kAcross = StrategyOf<Across>("across signals", kAnyLayout, ProposeAcross);

}  // namespace qft::internal
