// Real transforms of interleaved channels, with one channel in each lane. The samples lie that way
// already, so the real passes read them where they are. Nothing is shuffled until the real and
// imaginary parts of the bins are zipped into the output.

#include "kernels/move/tile_io.h"
#include "transforms/fourier/real_lane_fft.h"
#include "transforms/strategies.h"

namespace qft::internal {

namespace {

std::optional<Recipe> ProposeRealAcross(const Problem& problem, const Planner& /*planner*/) {
  const size_t lanes = RealLanes(problem);
  if (problem.kind > QFT_C2R || problem.source.access != Access::kChannels ||
      problem.sink.access != Access::kChannels || problem.typical_count % lanes != 0 ||
      problem.SignalBytes() * lanes > kL2WorkingBytes)
    return std::nullopt;
  const size_t group = TileGroup(problem, lanes);
  const Factoring passes =
      FactorReal(problem.n, problem.target, problem.scalar_bytes,
                 std::min(problem.typical_count, kL1WayBytes) * problem.scalar_bytes);
  if (passes.radices.empty()) return std::nullopt;
  // The first pass reads the channels where they lie, and the bins take a product and a zip.
  const double per_vector = kNoShuffleFactor * passes.cost + 2 + kTripCost;
  const double calls = CallsCost(problem, group, static_cast<double>(passes.radices.size() + 1));
  return Recipe{.strategy = &kRealAcross,
                .problem = problem,
                .cost = per_vector * Vectors(problem) + calls,
                .group = group,
                .lanes = lanes,
                .column_radices = passes.radices};
}

template <class T>
class RealAcross final : public Transform<T>, FromRecipe {
 public:
  using FromRecipe::FromRecipe;

  // A tile, and a spare one for the channels that do not fill a vector.
  size_t WorkspaceScalars() const override {
    return tile_scalars_ + AlignedCount<T>((n_ + 2) * lanes_);
  }

 private:
  void RunVectors(const Signals<const T>& in, const Signals<T>& out,
                  const Tile<T>& tile) const noexcept {
    if (forward_) {
      fft_.Forward({.data = in.even,
                    .stride = in.stride / 2,
                    .distance = 0,
                    .columns = tile.width * lanes_,
                    .count = 1,
                    .ahead = {}},
                   nullptr, tile.data);
      bins_.scatter(out, n_, scale_, tile);
    } else {
      bins_.gather(in, n_, scale_, tile);
      fft_.Backward(tile.data, {.data = out.even,
                                .stride = out.stride / 2,
                                .distance = 0,
                                .columns = tile.width * lanes_,
                                .count = 1,
                                .ahead = {}});
    }
  }

  void Run(const Batch<T>& batch, T* workspace) const noexcept override {
    const size_t whole = batch.count & ~(lanes_ - 1);
    if (whole > 0)
      RunVectors(batch.in, batch.out, {.data = workspace, .width = VectorsFor(whole, lanes_)});
    if (whole == batch.count) return;
    // The remaining channels are gathered into the spare tile. That is itself a vector of
    // interleaved channels, with split bins, so it is transformed in the same way.
    const Tile<T> spare{.data = workspace + tile_scalars_, .width = 1};
    const Signals<T> channels{spare.data, spare.data + lanes_, static_cast<ptrdiff_t>(2 * lanes_),
                              1};
    io_.gather(batch.in.From(whole), problem.InputScalars(), batch.count - whole, spare);
    RunVectors(channels.Const(), channels, {.data = workspace, .width = 1});
    io_.scatter(batch.out.From(whole), problem.OutputScalars(), batch.count - whole, spare);
  }

  bool forward_ = problem.kind == QFT_R2C;
  size_t n_ = problem.n, lanes_ = recipe.lanes, tile_scalars_ = AlignedCount<T>(n_ * recipe.group);
  T scale_ = static_cast<T>(problem.scale);
  RealLaneFft<T> fft_{problem.target, recipe.column_radices,
                      forward_ ? Samples::kRead : Samples::kWritten};
  ChannelBins<T> bins_ = ChooseChannelBins<T>(problem.target);
  TileIo<T> io_ = ChooseTileIo<T>(problem.target, Lane::kReal);
};

}  // namespace

constinit const Strategy kRealAcross =
    StrategyOf<RealAcross>("across channels, real", kAnyLayout, ProposeRealAcross);

}  // namespace qft::internal
