// QFT codelets joined by twiddles, with one signal in each pair of lanes. A real signal of even
// length travels as a complex one of half the length.
//
// A few rows would leave most lanes empty, so they are folded instead. For that to change no bit,
// the passes are then the fold's: its codelet and its twiddles, and the rest on wider cells.

#include "kernels/move/tile_io.h"
#include "kernels/signal/pointwise.h"
#include "transforms/fourier/lane_fft.h"
#include "transforms/fourier/untangle_table.h"
#include "transforms/strategies.h"

namespace qft::internal {

namespace {

const Recipe& ComplexPart(const Recipe& recipe) {
  return recipe.strategy == &kHalfLength ? recipe.parts.front() : recipe;
}

std::optional<Recipe> ProposeAcross(const Problem& problem, const Planner& planner) {
  const bool complex = IsComplex(problem.kind);
  const size_t cells = complex ? problem.n : problem.n / 2;
  const size_t lanes = ComplexLanes(problem);
  if (!IsFourier(problem.kind) || (!complex && problem.n % 2 != 0) || cells < 2 ||
      !IsSmooth(cells) || problem.SignalBytes() * lanes > kLargestTileBytes)
    return std::nullopt;
  Recipe recipe{&kAcross, problem, 0, TileGroup(problem, lanes), lanes};
  const size_t cell_bytes = 2 * recipe.group * problem.scalar_bytes;
  Factoring passes = FactorComplex(cells, problem.target, cell_bytes);
  if (!problem.HasChannels() && problem.typical_count != 1) {
    Problem one_row = problem;
    one_row.source.access = one_row.sink.access = Access::kRows;
    one_row.typical_count = 1;
    const Recipe lone = planner.SolveOnAnyTarget(one_row, true).value();
    const Recipe& fold = ComplexPart(lone);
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
  recipe.column_radices = passes.radices;
  for (Recipe& lone : recipe.parts) {  // its group is the most signals that it is the cheaper for
    Problem one_vector = problem;
    one_vector.typical_count = 1;
    const auto few =
        static_cast<size_t>(TileCost(one_vector, lanes, per_vector, kernels) / lone.cost);
    lone.group = std::clamp<size_t>(few, 1, std::clamp<size_t>(lanes - 1, 1, lone.group));
  }
  return recipe;
}

std::string DescribeAcross(const Recipe& recipe) {
  return Text(
      "QFT codelets ", RadicesText(recipe.column_radices), " across ", recipe.group, " signals",
      recipe.parts.empty() ? "" : Text(", or the last ", recipe.parts.front().group, " as"));
}

template <class T>
class Across final : public Transform<T> {
 public:
  explicit Across(const Recipe& recipe)
      : problem_(recipe.problem),
        lanes_(recipe.lanes),
        radix_(recipe.parts.empty() ? 1 : recipe.column_radices.front()),
        tile_scalars_(AlignedCount<T>(std::max(problem_.InputScalars(), problem_.OutputScalars()) *
                                      recipe.group)),
        order_(DigitReversal(recipe.column_radices)),
        fft_(problem_.target,
             {recipe.column_radices.begin() + (radix_ > 1 ? 1 : 0), recipe.column_radices.end()},
             problem_.Sign()),
        io_(ChooseTileIo<T>(problem_.target, Lane::kComplex)),
        untangle_(ChooseUntangle<T>(problem_.target)),
        pointwise_(ChoosePointwise<T>(problem_.target)) {
    if (!IsComplex(problem_.kind)) real_.emplace(problem_);
    if (radix_ == 1) {
      scale_ = real_ ? 1 : static_cast<T>(problem_.scale);
      return;
    }
    few_ = recipe.parts.front().group;
    lone_ = Build<T>(recipe.parts.front());
    first_pass_ = ChoosePass<T>(problem_.target, radix_, false);
    circle_ = CircleTable<T>(radix_);
    const size_t cells = order_.size() - 1;
    const UnitRoots roots(cells);
    std::vector<size_t> column_of_block(cells / radix_);
    for (size_t column = 0; column < cells / radix_; ++column)
      column_of_block[fft_.Order()[column]] = column;
    for (const size_t column : column_of_block) {
      for (size_t k = 0; k < radix_; ++k)
        AppendComplex(twiddles_, roots(k * column), problem_.Sign(), real_ ? 1 : problem_.scale);
    }
  }

  size_t WorkspaceScalars() const override {
    return std::max(tile_scalars_, lone_ ? lone_->WorkspaceScalars() : 0);
  }

 private:
  void Run(const Batch<T>& batch, T* workspace) const noexcept override {
    if (batch.count <= few_) return lone_->Run(batch, workspace);
    const size_t rest = batch.count & (lanes_ - 1);
    if (rest == 0 || rest > few_) return RunTile(batch, workspace);
    RunTile(batch.Slice(0, batch.count - rest), workspace);
    lone_->Run(batch.Slice(batch.count - rest, rest), workspace);
  }

  void RunTile(const Batch<T>& batch, T* data) const noexcept {
    Tile<T> tile{data, VectorsFor(batch.count, lanes_), order_.data(), batch.ahead.in};
    io_.gather(batch.in, problem_.InputScalars(), batch.count, tile);
    if (problem_.kind == QFT_C2R) untangle_.tile(real_->Step(), tile);
    if (lone_) {
      first_pass_({data, data, 0, twiddles_.size() / (2 * radix_), 1, tile.width, nullptr,
                   static_cast<T>(problem_.Sign()), radix_, circle_.data(), 0, twiddles_.data()});
    }
    fft_.Run(data, tile.width * radix_);
    if (problem_.kind == QFT_R2C) untangle_.tile(real_->Step(), tile);
    if (scale_ != 1)
      pointwise_.scale(data, scale_, data, problem_.OutputScalars() * tile.width * lanes_);
    tile.ahead = batch.ahead.out;
    io_.scatter(batch.out, problem_.OutputScalars(), batch.count, tile);
  }

  Problem problem_;
  size_t lanes_;
  size_t radix_;  // of the fold, or 1
  size_t tile_scalars_;
  size_t few_ = 0;
  T scale_ = 1;  // that no table has
  std::vector<uint32_t> order_;
  LaneFft<T> fft_;
  std::optional<UntangleTable<T>> real_;
  TransformPtr<T> lone_;
  PassKernel<T> first_pass_ = nullptr;
  Table<T> twiddles_, circle_;
  TileIo<T> io_;
  UntangleKernels<T> untangle_;
  PointwiseKernels<T> pointwise_;
};

}  // namespace

constinit const Strategy kAcross = StrategyOf<Across>(kAnyLayout, ProposeAcross, DescribeAcross);

}  // namespace qft::internal
