// The whole QFT recursion across signals: it gathers them into a tile, recurses, and scatters the
// result. Every named algorithm runs this way unless it works in place. The default takes it only
// for short transforms, where its error is still within the limit.

#include "kernels/whole/whole_qft.h"

#include <array>
#include <cmath>

#include "kernels/fft/pass.h"
#include "kernels/move/tile_io.h"
#include "kernels/signal/pointwise.h"
#include "planner/trig_shape.h"
#include "transforms/named/algorithm.h"
#include "transforms/strategies.h"

namespace qft::internal {

namespace {

// A named algorithm moves to narrower vectors, if it may, before one tile takes more than this.
constexpr size_t kLargestNamedTileBytes = size_t{256} << 20;

// Up to here, direct sums on a real signal of odd length beat codelets on a complex one.
constexpr size_t kLongestDirectComposite = 63;

// Whether the default may take a whole QFT, which must keep the error limit, and waste little on a
// lone signal.
bool SuitsDefault(const Problem& problem) {
  const size_t n = problem.n;
  if (IsMdct(problem.kind)) return false;
  if (IsComplex(problem.kind)) return n == 1;
  if (IsFourier(problem.kind) && n % 2 == 1)
    return n <= kLongestDirectComposite ||
           (n <= kLargestDirectPrime && RadicesOf(n, problem.target).front() == n);
  if (IsFourier(problem.kind))
    return std::has_single_bit(n) && n < kLongestAccurateQft && (n == 2 || problem.HasChannels());
  const TrigShape shape = TrigShape::Of(problem);
  return std::has_single_bit(shape.period) &&
         (shape.type == 1 ? shape.period <= kLongestAccurateQft
                          : shape.length <= LongestCodelet(problem.target));
}

std::optional<Recipe> ProposeWholeQft(const Problem& problem, const Planner& /*planner*/) {
  if (problem.algorithm == QFT_ALGORITHM_AUTO && !SuitsDefault(problem)) return std::nullopt;
  const size_t lanes = RealLanes(problem);
  const auto n = static_cast<double>(problem.n);
  const double odd = problem.n <= kLargestRealCodeletPrime ? 0.9 * n : PrimeSumsCost(problem.n);
  const double per_vector = kTripCost + (problem.n % 2 == 1 ? odd : 1.5 * std::log2(n));
  // The cost rises steeply once the tile is over its limit, so that narrower vectors win.
  const double too_large =
      static_cast<double>(problem.SignalBytes() * lanes) / kLargestNamedTileBytes;
  double cost = TileCost(problem, lanes, per_vector, 1) * std::max(std::pow(too_large, 8), 1.0);
  if (problem.algorithm == QFT_ALGORITHM_AUTO && IsFourier(problem.kind) &&
      problem.typical_count == 0) {
    Problem one_row = problem;
    one_row.typical_count = 1;
    cost = WithLoneCalls(cost, TileCost(one_row, lanes, per_vector, 1));
  }
  return Recipe{.strategy = &kWholeQft,
                .problem = problem,
                .cost = cost,
                .group = TileGroup(problem, lanes),
                .lanes = lanes};
}

template <class T>
WholeQftKernel<T> ChooseKernel(const Problem& problem, qft_algorithm algorithm) {
  if (algorithm == QFT_ALGORITHM_AUTO) return ChooseRotationQft<T>(problem.target);
  if (algorithm == QFT_ALGORITHM_ANY_LENGTH) return ChooseAnyLengthQft<T>(problem.target);
  return ChooseFamilyQft<T>(problem.target, VariantOf(algorithm),
                            problem.memory != QFT_MEMORY_NO_TABLE);
}

template <class T>
class WholeQft final : public Transform<T>, FromRecipe {
 public:
  explicit WholeQft(const Recipe& from) : FromRecipe(from) {
    const qft_algorithm algorithm = WholeQftAlgorithm(problem);
    kernel_ = ChooseKernel<T>(problem, algorithm);
    if (!IsFourier(problem.kind)) {
      const TrigShape shape = TrigShape::Of(problem);
      period_ = shape.period;
      scale_ = static_cast<T>(shape.gain);
      in_ends_ = {static_cast<T>(shape.in.first), static_cast<T>(shape.in.last)};
      out_ends_ = {static_cast<T>(shape.out.first), static_cast<T>(shape.out.last)};
    }
    if (algorithm == QFT_ALGORITHM_AUTO) return;
    if (algorithm == QFT_ALGORITHM_ANY_LENGTH) {
      constants_ = CircleTable<T>(period_);
      return;
    }
    if (problem.memory != QFT_MEMORY_NO_TABLE)
      constants_ = CarrierConstants<T>(VariantOf(algorithm), period_);
    scratch_scalars_ = AlignedCount<T>(WholeQftScratch(VariantOf(algorithm), period_) * lanes_);
  }

  size_t WorkspaceScalars() const override {
    return in_tile_scalars_ + out_tile_scalars_ + scratch_scalars_;
  }
  size_t StoredConstants() const override { return constants_.size(); }

 private:
  void Scale(T* values, T factor, size_t n) const {
    if (factor != 1) pointwise_.scale(values, factor, values, n);
  }

  void Run(const Batch<T>& batch, T* in) const noexcept override {
    const size_t width = VectorsFor(batch.count, lanes_);
    const size_t cell = width * lanes_;
    T* const out = in + in_tile_scalars_;
    io_.gather(batch.in, in_scalars_, batch.count,
               {.data = in, .width = width, .ahead = batch.ahead.in});
    Scale(in, in_ends_[0], cell);
    Scale(in + (in_scalars_ - 1) * cell, in_ends_[1], cell);
    kernel_({.kind = problem.kind,
             .n = period_,
             .constants = constants_.data(),
             .in = in,
             .out = out,
             .width = width,
             .scratch = out + out_tile_scalars_});
    Scale(out, scale_, out_scalars_ * cell);
    Scale(out, out_ends_[0], cell);
    Scale(out + (out_scalars_ - 1) * cell, out_ends_[1], cell);
    io_.scatter(batch.out, out_scalars_, batch.count,
                {.data = out, .width = width, .ahead = batch.ahead.out});
  }

  size_t lanes_ = recipe.lanes, period_ = problem.n, scratch_scalars_ = 0;
  size_t in_scalars_ = problem.InputScalars(), out_scalars_ = problem.OutputScalars();
  size_t in_tile_scalars_ = AlignedCount<T>(in_scalars_ * recipe.group);
  size_t out_tile_scalars_ = AlignedCount<T>(out_scalars_ * recipe.group);
  T scale_ = static_cast<T>(problem.scale);
  std::array<T, 2> in_ends_ = {1, 1}, out_ends_ = {1, 1};
  Table<T> constants_;
  WholeQftKernel<T> kernel_;
  TileIo<T> io_ = ChooseTileIo<T>(problem.target, Lane::kReal);
  PointwiseKernels<T> pointwise_ = ChoosePointwise<T>(problem.target);
};

}  // namespace

constinit const Strategy kWholeQft =
    StrategyOf<WholeQft>("whole QFT", kNamedAlgorithm | kAnyLayout, ProposeWholeQft);

}  // namespace qft::internal
