// A long complex signal as a matrix of n1 rows and n2 columns, in two sweeps over memory. The first
// sweep transforms the columns, a few at a time, twiddles them and stores them as rows. The second
// transforms the columns of that matrix into the output. Unlike one fold, it keeps its work in the
// cache and its tables small, however long the signal is.

#include <algorithm>
#include <cmath>

#include "kernels/fft/fold.h"
#include "kernels/move/tile_io.h"
#include "transforms/fourier/lane_fft.h"
#include "transforms/strategies.h"

namespace qft::internal {

namespace {

// Whether a single fold is faster, as it is if the signal stays in the cache, or the fold can fill
// its vectors.
bool PrefersOneFold(const Problem& problem, const Planner& planner) {
  if (problem.n >= kShortestSharedSignal)
    return kComplexInStrips.propose(problem.Part(problem.kind, problem.n), planner).has_value();
  return problem.n % ComplexLanes(problem) == 0 || problem.SignalBytes() <= kL2WorkingBytes / 2;
}

// The sides of the matrix are the two factors of the length that are nearest to each other.
std::optional<Recipe> ProposeTwoSweeps(const Problem& problem, const Planner& planner) {
  const size_t lanes = ComplexLanes(problem);
  if (!IsComplex(problem.kind) || !IsSmooth(problem.n) || PrefersOneFold(problem, planner))
    return std::nullopt;
  auto n1 = static_cast<size_t>(std::sqrt(problem.n));
  while (problem.n % n1 != 0) --n1;
  const Factoring first = FactorComplex(n1, problem.target, kColumnRunBytes);
  const Factoring second = FactorComplex(problem.n / n1, problem.target, kColumnRunBytes);
  // Each sweep gathers and scatters, and between them come two twiddles and a transpose.
  const double per_vector =
      first.cost + second.cost + 5 * kTripCost + 2 * kTwiddleCost + TransposeCost(lanes);
  return Recipe{.strategy = &kTwoSweeps,
                .problem = problem,
                .cost = per_vector * Vectors(problem),
                .group = 1,
                .column_radices = first.radices,
                .row_radices = second.radices};
}

// The columns of one signal, as a batch of signals.
template <class T>
Signals<T> Columns(const Signals<T>& signal, size_t row_length) {
  return {signal.even, signal.odd, signal.stride * static_cast<ptrdiff_t>(row_length),
          signal.stride};
}

template <class T>
class TwoSweeps final : public Transform<T>, FromRecipe {
 public:
  explicit TwoSweeps(const Recipe& from) : FromRecipe(from) {
    const UnitRoots roots(problem.n);
    coarse_.reserve(2 * n1_ * DivideUp(n2_, lanes_));
    for (size_t column = 0; column < n2_; column += lanes_) {
      for (size_t k = 0; k < n1_; ++k)
        AppendComplex(coarse_, roots(k * column), problem.Sign(), problem.scale);
    }
    for (size_t k = 0; k < n1_; ++k) {
      for (size_t lane = 0; lane < lanes_; ++lane)
        AppendComplex(fine_, roots(k * lane), problem.Sign());
    }
  }

  size_t WorkspaceScalars() const override { return tile_scalars_ + 2 * n2_ * pitch_; }

 private:
  void Run(const Batch<T>& batch, T* workspace) const noexcept override {
    const auto matrix = Signals<T>::Rows(workspace + tile_scalars_, 2 * pitch_);
    Sweep(batch.team, n2_, workspace, [&](size_t column, size_t count, Tile<T> tile) {
      tile.order = first_.Order();
      io_.gather(Columns(batch.in, n2_).From(column), 2 * n1_, count, tile);
      first_.Run(tile.data, tile.width);
      twiddle_({.data = tile.data,
                .cells = n1_,
                .width = tile.width,
                .fine = fine_.data(),
                .coarse = coarse_.data() + 2 * n1_ * (column / lanes_)});
      io_.scatter(matrix.From(column), 2 * n1_, count, tile);
    });
    Sweep(batch.team, n1_, workspace, [&](size_t column, size_t count, Tile<T> tile) {
      tile.order = second_.Order();
      io_.gather(Columns(matrix.Const(), pitch_).From(column), 2 * n2_, count, tile);
      second_.Run(tile.data, tile.width);
      io_.scatter(Columns(batch.out, n1_).From(column), 2 * n2_, count, tile);
    });
  }

  // Calls body(first column, how many, a tile for them) until all the columns are done.
  template <class Body>
  void Sweep(Team team, size_t columns, T* room, const Body& body) const noexcept {
    const Team::Step step = {.items = columns, .scalars = 2 * problem.n, .grain = kColumnsAtOnce};
    team.Divide(step, room, [&](Portion portion, T* own) {
      const auto [begin, end] = portion.UpTo(columns);
      for (size_t column = begin; column < end; column += kColumnsAtOnce) {
        const size_t count = std::min(kColumnsAtOnce, end - column);
        body(column, count, Tile<T>{.data = own, .width = VectorsFor(count, lanes_)});
      }
    });
  }

  static constexpr size_t kColumnsAtOnce = kColumnRunBytes / (2 * sizeof(T));
  size_t n1_ = Product(recipe.column_radices), n2_ = Product(recipe.row_radices);
  size_t lanes_ = ComplexLanes(problem), tile_scalars_ = 2 * n2_ * kColumnsAtOnce;
  // Complex values per row: an odd number of cache lines, to spread a column over all the sets.
  size_t pitch_ =
      (DivideUp(2 * n1_ * sizeof(T), kAlignmentBytes) | 1) * kAlignmentBytes / (2 * sizeof(T));
  LaneFft<T> first_{problem.target, recipe.column_radices, problem.Sign()};
  LaneFft<T> second_{problem.target, recipe.row_radices, problem.Sign()};
  Table<T> fine_, coarse_;
  TileIo<T> io_ = ChooseTileIo<T>(problem.target, Lane::kComplex);
  TileTwiddleKernel<T> twiddle_ = ChooseTileTwiddle<T>(problem.target);
};

}  // namespace

constinit const Strategy kTwoSweeps =
    StrategyOf<TwoSweeps>("folded in two sweeps", kAnyLayout, ProposeTwoSweeps);

}  // namespace qft::internal
