// QFT codelets joined by twiddles, with one signal in each pair of lanes. A real signal of even
// length travels as a complex one of half the length.
//
// A few rows would leave most lanes empty, so they are folded instead. For that to change no bit,
// the passes are then the fold's: its codelet and its twiddles, and the rest on wider cells.

#include "kernels/fft/column_pass.h"
#include "kernels/move/tile_io.h"
#include "kernels/signal/pointwise.h"
#include "transforms/fourier/lane_fft.h"
#include "transforms/fourier/untangle_table.h"
#include "transforms/strategies.h"

namespace qft::internal {

namespace {

constexpr size_t kManyColumns = 64;

// Complex channels on both sides, as the columns of an array are, enough to fill a wide tile.
bool HasManyColumns(const Problem& problem) {
  return IsComplex(problem.kind) && problem.source.access == Access::kChannels &&
         problem.sink.access == Access::kChannels && problem.typical_count >= kManyColumns;
}

// Rows that lie far apart are read fastest in long runs, even if the tile then leaves the caches.
// It takes a small array whole, and otherwise stays a small part of it.
size_t ColumnGroup(const Problem& problem) {
  if (problem.typical_count <= kLargestTileBytes / problem.SignalBytes())
    return RoundUp(problem.typical_count, ComplexLanes(problem));
  const size_t value_bytes = 2 * problem.scalar_bytes;
  const size_t run = std::clamp(problem.typical_count / 16, kStripBytes / value_bytes,
                                4 * kStripBytes / value_bytes);
  return std::bit_floor(std::max(std::min(run, kLargestCopyBytes / 4 / problem.SignalBytes()),
                                 kL1Bytes / 2 / problem.SignalBytes()));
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
  Recipe recipe{&kAcross, problem, 0, columns ? ColumnGroup(problem) : TileGroup(problem, lanes),
                lanes};
  const size_t cell_bytes = 2 * recipe.group * problem.scalar_bytes;
  // Rows a power of two apart share cache sets, of which each holds this many.
  const bool crowded =
      columns && problem.typical_count % 64 == 0 && cells % kL1Ways == 0 && cells > 16;
  Factoring passes =
      FactorComplex(cells, problem.target, cell_bytes, crowded ? kL1Ways : 0, crowded);
  if (!problem.HasChannels() && problem.typical_count != 1) {
    Problem one_row = problem;
    one_row.source.access = one_row.sink.access = Access::kRows;
    one_row.typical_count = 1;
    const Recipe lone = planner.SolveOnAnyTarget(one_row, true).value();
    const Recipe& fold = lone.strategy == &kHalfLength ? lone.parts.front() : lone;
    if (lone.strategy != &kAcross) {
      if (fold.strategy != &kFolded || !problem.IsRows()) return std::nullopt;
      const size_t radix = fold.column_radices.front();
      passes = {fold.row_radices,
                FactorComplex(cells / radix, problem.target, radix * cell_bytes).cost +
                    CodeletCost(radix, problem.target) + kTripCost + kTwiddleCost};
      passes.radices.insert(passes.radices.begin(), radix);
      recipe.parts = {lone};
    }
  }
  const double per_vector = passes.cost + (complex ? 0 : kUntangleCost);
  const auto kernels = static_cast<double>(passes.radices.size() + (complex ? 0 : 1));
  recipe.cost = TileCost(problem, lanes, per_vector, kernels);
  if (columns)
    recipe.cost /= 4;  // the costs know nothing of memory, from which any copy reads as slowly
  recipe.unbeaten = columns;
  recipe.column_radices = passes.radices;
  for (Recipe& lone : recipe.parts) {  // its group is the most signals that it is the cheaper for
    Problem one_vector = problem;
    one_vector.typical_count = 1;
    const double few = TileCost(one_vector, lanes, per_vector, kernels) / lone.cost;
    lone.group = std::max<size_t>(std::min({static_cast<size_t>(few), lanes - 1, lone.group}), 1);
  }
  return recipe;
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
    for (size_t column = 0; column < cells / radix_; ++column, of_column.clear()) {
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
    if (batch.count <= few_) return lone_->Run(batch, workspace);
    const size_t rest = batch.count & (recipe.lanes - 1);
    if (rest == 0 || rest > few_) return RunTile(batch, workspace);
    RunTile(batch.Slice(0, batch.count - rest), workspace);
    lone_->Run(batch.Slice(batch.count - rest, rest), workspace);
  }

  template <class U>
  static bool AreChannels(const Signals<U>& signals) {
    return signals.odd == signals.even + 1 && signals.distance == 2;
  }

  // Whole vectors of interleaved channels need no gather and no scatter.
  void RunColumns(const Batch<T>& batch, size_t width, T* tile) const noexcept {
    const auto cell = static_cast<ptrdiff_t>(2 * width * recipe.lanes);
    const auto sign = static_cast<T>(problem.Sign());
    const ptrdiff_t from = batch.in.stride;
    const ptrdiff_t to = batch.out.stride;
    if (first_butterflies_ == 1)
      return from_columns_({batch.in.even, batch.out.even, from, to, 0, 0, 1, width, order_.data(),
                            nullptr, sign, scale_});
    from_columns_({batch.in.even, tile, from * static_cast<ptrdiff_t>(first_butterflies_), cell,
                   from, cell, first_butterflies_, width, order_.data(), nullptr, sign, 1});
    fft_.RunMiddle(tile, width);
    const auto span = static_cast<ptrdiff_t>(last_butterflies_);
    to_columns_({tile, batch.out.even, span * cell, span * to, cell, to, last_butterflies_, width,
                 nullptr, fft_.LastTwiddles(), sign, scale_});
  }

  void RunTile(const Batch<T>& batch, T* data) const noexcept {
    Tile<T> tile{data, VectorsFor(batch.count, recipe.lanes), order_.data(), batch.ahead.in};
    io_.gather(batch.in, in_scalars_, batch.count, tile);
    if (problem.kind == QFT_C2R) untangle_.tile(real_->Step(), tile);
    if (lone_) {
      first_pass_({data, data, 0, fft_.Length(), 1, tile.width, nullptr,
                   static_cast<T>(problem.Sign()), radix_, circle_.data(), 0, twiddles_.data()});
    }
    fft_.Run(data, tile.width * radix_);
    if (problem.kind == QFT_R2C) untangle_.tile(real_->Step(), tile);
    if (scale_ != 1) pointwise_.scale(data, scale_, data, out_scalars_ * tile.width * recipe.lanes);
    tile.ahead = batch.ahead.out;
    io_.scatter(batch.out, out_scalars_, batch.count, tile);
  }

  size_t in_scalars_ = problem.InputScalars(), out_scalars_ = problem.OutputScalars();
  TransformPtr<T> lone_ = recipe.parts.empty() ? nullptr : Build<T>(recipe.parts.front());
  size_t few_ = lone_ ? recipe.parts.front().group : 0;
  size_t radix_ = lone_ ? recipe.column_radices.front() : 1;  // of its fold
  PassKernel<T> first_pass_ = lone_ ? ChoosePass<T>(problem.target, radix_, false) : nullptr;
  Table<T> twiddles_, circle_ = CircleTable<T>(radix_);
  T scale_ = IsComplex(problem.kind) && !lone_ ? static_cast<T>(problem.scale) : 1;  // in no table
  std::vector<uint32_t> order_ = DigitReversal(recipe.column_radices);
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
