// Short rows whose length is no power of two, by direct sums with neighbouring bins in the lanes. A
// row of two factors is folded: its columns are summed, and a codelet joins their spectra.
//
// Each signal goes by itself, so it has the same bits alone as in a batch. It needs no workspace,
// so a call on one signal can jump straight here.

#include "kernels/fft/direct_sums.h"

#include <array>

#include "transforms/fourier/direct_sum_shapes.h"
#include "transforms/strategies.h"

namespace qft::internal {

namespace {

// How the bins of a column, from 0 to its length / 2, are divided among the runs of the kernel.
struct Blocks {
  size_t block_bins, count, runs;

  Blocks(const Problem& problem, size_t length)
      : block_bins(BinsPerBlock(problem.target, problem.scalar_bytes, length)),
        count(DivideUp(length / 2 + 1, block_bins)),
        runs(DivideUp(count, kMostBlocksOfSums)) {}

  // The runs are as even as they can be, and the longer ones come last.
  size_t FirstOfRun(size_t run) const { return run * count / runs; }
};

double SumsCost(const Problem& problem, size_t length) {
  const Blocks blocks(problem, length);
  const double parts = IsComplex(problem.kind) ? 2 : 1;
  const auto runs = static_cast<double>(blocks.runs);
  const auto count = static_cast<double>(blocks.count);
  // Each block takes a product for each pair of samples, and each run takes one to join the pair.
  // Only half of the vector pipes multiply.
  const double product = HasFma(problem.target) ? 2 : 2.5;
  const size_t pairs = length / 2 + 1;
  return parts * (static_cast<double>(pairs) * product * (count + runs) + count);
}

double JoinCost(const Problem& problem, size_t columns) {
  const size_t rows = problem.n / columns;
  const size_t bins = IsComplex(problem.kind) ? rows : rows / 2 + 1;
  const double per_vector = kTwiddleCost + CodeletCost(columns, problem.target) + 2 * kTripCost;
  // A column's last vector overlaps two of the sums' stores, and so waits for both.
  const double per_column =
      static_cast<double>(DivideUp(bins, ComplexLanes(problem))) * per_vector + kTripCost;
  return static_cast<double>(columns) * per_column + kCallCost;
}

std::optional<Recipe> ProposeDirectSums(const Problem& problem, const Planner& /*planner*/) {
  std::optional<Recipe> best;
  for (const size_t columns : DirectSumColumns(problem)) {
    const size_t rows = problem.n / columns;
    Recipe recipe{.strategy = &kDirectSums,
                  .problem = problem,
                  .cost = static_cast<double>(columns) * SumsCost(problem, rows),
                  .group = RowGroup(problem),
                  .column_radices = {rows}};
    if (columns > 1) {
      recipe.row_radices = {columns};
      recipe.cost += JoinCost(problem, columns);
    }
    KeepCheaper(best, std::move(recipe));
  }
  return best;
}

// The weight of a sample in a bin, or for a c2r that of a bin in a sample. There, a bin that is not
// its own mirror image stands for that image too.
template <class T>
void AppendWeight(Table<T>& weights, const Problem& problem, const UnitRoots& roots, size_t length,
                  size_t from, size_t to) {
  const bool is_c2r = problem.kind == QFT_C2R;
  const bool counts_twice = is_c2r && from != 0 && 2 * from != length;
  AppendComplex(weights, roots(from * to), is_c2r ? -1 : problem.Sign(),
                counts_twice ? 2 * problem.scale : problem.scale);
}

// See ColumnJoin::twiddles.
template <class T>
Table<T> JoinTwiddles(const Problem& problem, size_t columns, size_t bins) {
  const size_t lanes = ComplexLanes(problem);
  const UnitRoots roots(problem.n);
  Table<T> twiddles;
  for (size_t next = 0; next < bins && columns > 1; next += lanes) {
    const size_t first = std::min(next, bins - lanes);
    for (size_t column = 1; column < columns; ++column) {
      for (size_t k = first; k < first + lanes; ++k)
        AppendComplex(twiddles, roots(column * k), problem.Sign());
    }
  }
  return twiddles;
}

template <class T>
class DirectlySummed final : public Transform<T>, FromRecipe {
 public:
  explicit DirectlySummed(const Recipe& from) : FromRecipe(from) {
    const Blocks blocks(problem, rows_);
    for (size_t run = 0; run < blocks.runs; ++run)
      AddRun(blocks, blocks.FirstOfRun(run), blocks.FirstOfRun(run + 1));
  }

  size_t WorkspaceScalars() const override { return 0; }
  Shortcut ForOneSignal() const override {
    return {.run = IsOneKernel() ? &OneByOneKernel : &OneBySteps, .context = this};
  }

 private:
  struct SumsRun {
    DirectSumsKernel<T> kernel;
    Table<T> weights;
    DirectSums<T> sums;
  };

  // Adds the run that sums the blocks from `begin` to `end`.
  void AddRun(const Blocks& blocks, size_t begin, size_t end) {
    const auto first_bin = [&](size_t block) {
      return std::min(block * blocks.block_bins, rows_ / 2 + 1 - blocks.block_bins);
    };
    const UnitRoots roots(rows_);
    Table<T> weights;
    for (size_t from = 0; from <= rows_ / 2; ++from) {
      for (size_t block = begin; block < end; ++block) {
        for (size_t lane = 0; lane < blocks.block_bins; ++lane)
          AppendWeight(weights, problem, roots, rows_, from, first_bin(block) + lane);
      }
    }
    const DirectSums<T> sums{.length = rows_,
                             .stride = columns_ * element_scalars_,
                             .first = first_bin(begin),
                             .last = first_bin(end - 1),
                             .weights = weights.data()};
    runs_.push_back({.kernel = ChooseDirectSums<T>(problem.target, problem.kind, blocks.block_bins,
                                                   end - begin),
                     .weights = std::move(weights),
                     .sums = sums});
  }

  bool IsOneKernel() const { return columns_ == 1 && runs_.size() == 1; }

  void Run(const Batch<T>& batch, T* /*workspace*/) const noexcept override {
    if (IsOneKernel()) {
      runs_[0].kernel(runs_[0].sums, batch.in.even, batch.in.distance, batch.out.even,
                      batch.out.distance, batch.count);
      for (size_t i = 0; i < batch.count && join_.is_real; ++i)
        MakeEndsReal(batch.out.From(i).even);
      return;
    }
    for (size_t i = 0; i < batch.count; ++i)
      OneBySteps(this, batch.in.From(i).even, batch.out.From(i).even);
  }

  static qft_status OneByOneKernel(const void* context, const void* in, void* out) {
    const auto& self = *static_cast<const DirectlySummed*>(context);
    const SumsRun& run = self.runs_[0];
    run.kernel(run.sums, static_cast<const T*>(in), 0, static_cast<T*>(out), 0, 1);
    if (self.join_.is_real) self.MakeEndsReal(static_cast<T*>(out));
    return QFT_OK;
  }

  static qft_status OneBySteps(const void* context, const void* in, void* out) {
    static_cast<const DirectlySummed*>(context)->RunSteps(static_cast<const T*>(in),
                                                          static_cast<T*>(out));
    return QFT_OK;
  }

  void RunSteps(const T* in, T* out) const noexcept {
    // NOLINTNEXTLINE(*-member-init): it is written before it is read
    alignas(kAlignmentBytes) std::array<T, 2 * kLongestSummedRow> room;
    if (columns_ > 1) {
      SumColumns(in, room.data());
      join_kernel_(join_, room.data(), out);
    } else if (in == out) {  // Each run reads all of the input.
      std::copy_n(in, problem.InputScalars(), room.data());
      SumColumns(room.data(), out);
    } else {
      SumColumns(in, out);
    }
    if (join_.is_real) MakeEndsReal(out);
  }

  void SumColumns(const T* in, T* spectra) const noexcept {
    for (const SumsRun& run : runs_) {
      run.kernel(run.sums, in, static_cast<ptrdiff_t>(element_scalars_), spectra,
                 static_cast<ptrdiff_t>(2 * join_.bins), columns_);
    }
  }

  // The sums may leave a negative zero, or with an infinite sample a NaN.
  void MakeEndsReal(T* bins) const noexcept {
    bins[1] = 0;
    if (problem.n % 2 == 0) bins[problem.n + 1] = 0;
  }

  size_t rows_ = recipe.column_radices.front(), columns_ = problem.n / rows_;
  size_t element_scalars_ = HasComplexInput(problem.kind) ? 2 : 1;
  size_t column_bins_ = IsComplex(problem.kind) ? rows_ : rows_ / 2 + 1;
  std::vector<SumsRun> runs_;
  Table<T> twiddles_ = JoinTwiddles<T>(problem, columns_, column_bins_);
  ColumnJoin<T> join_{.rows = rows_,
                      .bins = column_bins_,
                      .twiddles = twiddles_.data(),
                      .sign = static_cast<T>(problem.Sign()),
                      .is_real = problem.kind == QFT_R2C};
  ColumnJoinKernel<T> join_kernel_ = ChooseColumnJoin<T>(problem.target, columns_);
};

}  // namespace

constinit const Strategy kDirectSums =
    StrategyOf<DirectlySummed>("by direct sums", 0, ProposeDirectSums);

}  // namespace qft::internal
