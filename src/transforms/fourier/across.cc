// QFT codelets joined by twiddles, with one signal in each pair of lanes. A real signal of even
// length travels as a complex one of half the length.

#include <optional>

#include "kernels/move/tile_io.h"
#include "kernels/signal/pointwise.h"
#include "transforms/fourier/lane_fft.h"
#include "transforms/fourier/untangle_table.h"
#include "transforms/strategies.h"

namespace qft::internal {

namespace {

std::optional<Recipe> ProposeAcross(const Problem& problem, const Planner& /*planner*/) {
  const bool complex = IsComplex(problem.kind);
  const size_t cells = complex ? problem.n : problem.n / 2;
  const size_t lanes = ComplexLanes(problem);
  if (!IsFourier(problem.kind) || (!complex && problem.n % 2 != 0) || cells < 2 ||
      !IsSmooth(cells) || problem.SignalBytes() * lanes > kLargestTileBytes)
    return std::nullopt;
  const size_t group = TileGroup(problem, lanes);
  const Factoring passes = FactorComplex(cells, problem.target, 2 * group * problem.scalar_bytes);
  const double cost = TileCost(problem, lanes, passes.cost + (complex ? 0 : kUntangleCost),
                               static_cast<double>(passes.radices.size() + (complex ? 0 : 1)));
  return Recipe{&kAcross, problem, cost, group, lanes, passes.radices};
}

std::string DescribeAcross(const Recipe& recipe) {
  return Text("QFT codelets ", RadicesText(recipe.column_radices), " across ", recipe.group,
              " signals");
}

template <class T>
class Across final : public Transform<T> {
 public:
  explicit Across(const Recipe& recipe)
      : group_(recipe.group),
        problem_(recipe.problem),
        lanes_(ComplexLanes(problem_.target, sizeof(T))),
        scale_(static_cast<T>(problem_.scale)),
        fft_(problem_.target, recipe.column_radices, problem_.Sign()),
        io_(ChooseTileIo<T>(problem_.target, Lane::kComplex)),
        untangle_(ChooseUntangle<T>(problem_.target)),
        pointwise_(ChoosePointwise<T>(problem_.target)) {
    if (!IsComplex(problem_.kind)) real_.emplace(problem_);
  }

  size_t WorkspaceScalars() const override {
    return AlignedCount<T>(std::max(problem_.InputScalars(), problem_.OutputScalars()) * group_);
  }

 private:
  void Run(const Batch<T>& batch, T* workspace) const noexcept override {
    Tile<T> tile{workspace, VectorsFor(batch.count, lanes_), fft_.Order(), batch.ahead.in};
    io_.gather(batch.in, problem_.InputScalars(), batch.count, tile);
    if (problem_.kind == QFT_C2R) untangle_.tile(real_->Step(), tile);
    fft_.Run(workspace, tile.width);
    if (problem_.kind == QFT_R2C) untangle_.tile(real_->Step(), tile);
    if (!real_ && scale_ != 1)
      pointwise_.scale(workspace, scale_, workspace,
                       problem_.OutputScalars() * tile.width * lanes_);
    tile.ahead = batch.ahead.out;
    io_.scatter(batch.out, problem_.OutputScalars(), batch.count, tile);
  }

  size_t group_;
  Problem problem_;
  size_t lanes_;
  T scale_;
  LaneFft<T> fft_;
  std::optional<UntangleTable<T>> real_;
  TileIo<T> io_;
  UntangleKernels<T> untangle_;
  PointwiseKernels<T> pointwise_;
};

}  // namespace

constinit const Strategy kAcross = StrategyOf<Across>(kAnyLayout, ProposeAcross, DescribeAcross);

}  // namespace qft::internal
