// Q15 and Q31 transforms across signals, in block floating point.

#include <array>
#include <bit>

#include "kernels/move/tile_io.h"
#include "transforms/named/fixed_point_tables.h"
#include "transforms/strategies.h"

namespace qft::internal {

namespace {

std::optional<Recipe> ProposeFixedPoint(const Problem& problem, const Planner& /*planner*/) {
  if (!problem.fixed_point) return std::nullopt;
  return Recipe{&kFixedPoint, problem, Vectors(problem), ComplexLanes(problem),
                ComplexLanes(problem)};
}

std::string DescribeFixedPoint(const Recipe& recipe) {
  return Text("QFT codelets of ", kFixedCodeletLength, " in block floating point, across ",
              recipe.group, " signals");
}

template <class T>
class FixedPoint final : public Transform<T> {
 public:
  explicit FixedPoint(const Recipe& recipe)
      : group_(recipe.group),
        problem_(recipe.problem),
        cells_(IsComplex(problem_.kind) ? problem_.n : problem_.n / 2),
        scale_exponent_(static_cast<int32_t>(std::ilogb(problem_.scale))),
        tables_(cells_, kFixedCodeletLength, problem_.Sign(), !IsComplex(problem_.kind)),
        io_(ChooseTileIo<T>(problem_.target, Lane::kComplex)),
        kernel_(ChooseFixedPoint<T>(problem_.target)) {}

  size_t WorkspaceScalars() const override { return AlignedCount<T>(2 * (cells_ + 1) * group_); }

 private:
  void Run(const Batch<T>& batch, T* workspace) const noexcept override {
    std::array<int32_t, ComplexLanes(Target::kAvx512, sizeof(T))> exponents{};
    const Tile<T> tile{workspace, 1, tables_.order.data()};
    io_.gather(batch.in, problem_.InputScalars(), batch.count, tile);
    kernel_(
        {problem_.kind, cells_, workspace, tile.order, tables_.twiddles.data(), exponents.data()});
    io_.scatter(batch.out, problem_.OutputScalars(), batch.count, tile);
    for (size_t i = 0; i < batch.count; ++i) batch.exponents[i] = exponents[i] + scale_exponent_;
  }

  size_t group_;
  Problem problem_;
  size_t cells_;
  int32_t scale_exponent_;
  FixedPointTables<T> tables_;
  TileIo<T> io_;
  FixedPointKernel<T> kernel_;
};

}  // namespace

constinit const Strategy kFixedPoint = StrategyOf<FixedPoint, int16_t, int32_t>(
    kIntegers | kAnyLayout, ProposeFixedPoint, DescribeFixedPoint);

}  // namespace qft::internal
