// Q15 and Q31 transforms, in block floating point. One vector of signals at a time is gathered into
// a tile, transformed by the kernel of kernels/fixed/fixed_point.h, and scattered. The scale is a
// power of two, so it changes only the exponents.

#include <array>

#include "kernels/move/tile_io.h"
#include "transforms/named/fixed_point_tables.h"
#include "transforms/strategies.h"

namespace qft::internal {

namespace {

std::optional<Recipe> ProposeFixedPoint(const Problem& problem, const Planner& /*planner*/) {
  if (!problem.fixed_point) return std::nullopt;
  return Recipe{.strategy = &kFixedPoint,
                .problem = problem,
                .cost = Vectors(problem),
                .group = ComplexLanes(problem),
                .lanes = ComplexLanes(problem)};
}

template <class T>
class FixedPoint final : public Transform<T>, FromRecipe {
 public:
  using FromRecipe::FromRecipe;

  size_t WorkspaceScalars() const override {
    return AlignedCount<T>(2 * (cells_ + 1) * recipe.group);
  }

 private:
  void Run(const Batch<T>& batch, T* workspace) const noexcept override {
    std::array<int32_t, ComplexLanes(Target::kAvx512, sizeof(T))> exponents{};
    const Tile<T> tile{.data = workspace, .width = 1, .order = tables_.order.data()};
    io_.gather(batch.in, problem.InputScalars(), batch.count, tile);
    kernel_({.kind = problem.kind,
             .cells = cells_,
             .tile = workspace,
             .order = tile.order,
             .twiddles = tables_.twiddles.data(),
             .exponents = exponents.data()});
    io_.scatter(batch.out, problem.OutputScalars(), batch.count, tile);
    for (size_t i = 0; i < batch.count; ++i) batch.exponents[i] = exponents[i] + scale_exponent_;
  }

  size_t cells_ = IsComplex(problem.kind) ? problem.n : problem.n / 2;
  int32_t scale_exponent_ = std::ilogb(problem.scale);
  FixedPointTables<T> tables_{cells_, kFixedCodeletLength, problem.Sign(),
                              !IsComplex(problem.kind)};
  TileIo<T> io_ = ChooseTileIo<T>(problem.target, Lane::kComplex);
  FixedPointKernel<T> kernel_ = ChooseFixedPoint<T>(problem.target);
};

}  // namespace

constinit const Strategy kFixedPoint = StrategyOf<FixedPoint, int16_t, int32_t>(
    "block floating point", kIntegers | kAnyLayout, ProposeFixedPoint);

}  // namespace qft::internal
