// A long signal of an awkward length, as a matrix whose columns and rows take any other recipes.
// One sweep transforms the columns and twiddles their bins, and another transforms along the rows.
// A chirp-z transform then works in the cache, on one factor alone.
//
// Sample a * columns + b is in row a and column b. The first sweep leaves each column's bins as a
// row of `spectra`. The second takes bin k of all of those, and gives the bins k + j * rows.
//
// A real signal of odd length takes half of the work of a complex one. Two of its columns are
// transformed as the parts of one complex column, and each keeps only half of its bins. A c2r takes
// the same steps backwards.

#include <algorithm>
#include <cmath>
#include <utility>

#include "kernels/move/restride.h"
#include "kernels/move/rows.h"
#include "transforms/strategies.h"

namespace qft::internal {

namespace {

size_t BinsOfColumn(const Problem& problem, size_t rows) {
  return IsComplex(problem.kind) ? rows : rows / 2 + 1;
}

// How many columns are transformed as one.
size_t ColumnsInOne(const Problem& problem) { return IsComplex(problem.kind) ? 1 : 2; }

std::optional<Recipe> ProposeMatrix(const Problem& problem, const Planner& planner, size_t rows) {
  const size_t columns = problem.n / rows;
  Problem down = problem.ComplexPart(rows);
  Problem along = problem.ComplexPart(columns);
  down.typical_count = along.typical_count = 0;
  const std::optional<Recipe> first = planner.Solve(down);
  const std::optional<Recipe> second = planner.Solve(along);
  if (!first || !second) return std::nullopt;
  const double transposes = 3 * (kTripCost + TransposeCost(ComplexLanes(problem)));
  const double cost = static_cast<double>(DivideUp(columns, ColumnsInOne(problem))) * first->cost +
                      static_cast<double>(BinsOfColumn(problem, rows)) * second->cost +
                      (transposes + kTwiddleCost + kTripCost) * Vectors(problem);
  return Recipe{.strategy = &kTwoFactors,
                .problem = problem,
                .cost = cost,
                .group = 1,
                .parts = {*first, *second}};
}

// The sides of the matrix are the two factors of the length that are nearest to each other.
std::optional<Recipe> ProposeTwoFactors(const Problem& problem, const Planner& planner) {
  const bool is_awkward = IsComplex(problem.kind) ? !IsSmooth(problem.n) : problem.n % 2 == 1;
  if (!IsFourier(problem.kind) || !is_awkward || 2 * problem.SignalBytes() <= kL2WorkingBytes)
    return std::nullopt;
  auto shorter = static_cast<size_t>(std::sqrt(problem.n));
  while (problem.n % shorter != 0) --shorter;
  if (shorter < kChannelsAtOnce) return std::nullopt;
  std::optional<Recipe> best = ProposeMatrix(problem, planner, shorter);
  KeepCheaper(best, ProposeMatrix(problem, planner, problem.n / shorter));
  return best;
}

// A recipe's transform, for any number of rows.
template <class T>
class OnRows {
 public:
  explicit OnRows(const Recipe& recipe) : group_(recipe.group), transform_(Build<T>(recipe)) {}

  size_t WorkspaceScalars() const { return transform_->WorkspaceScalars(); }

  void Run(const Signals<T>& in, const Signals<T>& out, size_t count, T* workspace) const noexcept {
    const Batch<T> rows(in.Const(), out, count);
    for (size_t first = 0; first < count; first += group_)
      transform_->Run(rows.Slice(first, group_), workspace);
  }

 private:
  size_t group_;
  TransformPtr<T> transform_;
};

// The columns of a matrix of complex values, as a batch of signals.
template <class T>
Signals<T> ComplexColumns(T* matrix, size_t row_scalars) {
  return {matrix, matrix + 1, static_cast<ptrdiff_t>(row_scalars), 2};
}

// From the spectrum of a + i b, of odd length n, to twice the first n / 2 + 1 bins of a and of b.
template <class T>
void SeparateSpectra(const T* joint, size_t n, T* a, T* b) {
  for (size_t k = 0; k <= n / 2; ++k) {
    const T* const bin = joint + 2 * k;
    const T* const image = joint + 2 * (k == 0 ? 0 : n - k);
    b[2 * k] = image[1] + bin[1];
    b[2 * k + 1] = image[0] - bin[0];
    a[2 * k] = bin[0] + image[0];
    a[2 * k + 1] = bin[1] - image[1];
  }
}

// From the first n / 2 + 1 bins of a and of b, to the spectrum of a + i b.
template <class T>
void JoinSpectra(const T* a, const T* b, size_t n, T* joint) {
  joint[0] = a[0];
  joint[1] = b[0];
  for (size_t k = 1; k <= n / 2; ++k) {
    T* const bin = joint + 2 * k;
    T* const image = joint + 2 * (n - k);
    bin[0] = a[2 * k] - b[2 * k + 1];
    bin[1] = b[2 * k] + a[2 * k + 1];
    image[0] = a[2 * k] + b[2 * k + 1];
    image[1] = b[2 * k] - a[2 * k + 1];
  }
}

template <class T>
class TwoFactors final : public Transform<T>, FromRecipe {
 public:
  explicit TwoFactors(const Recipe& from) : FromRecipe(from) {
    const UnitRoots roots(problem.n);
    // SeparateSpectra leaves each bin doubled.
    const long double gain = problem.kind == QFT_R2C ? problem.scale / 2 : problem.scale;
    twiddles_.reserve(2 * bins_ * columns_);
    for (size_t column = 0; column < columns_; ++column) {
      for (size_t k = 0; k < bins_; ++k)
        AppendComplex(twiddles_, roots(column * k), problem.Sign(), gain);
    }
  }

  size_t WorkspaceScalars() const override { return room_scalars_ + spectra_pitch_ * columns_; }

 private:
  // A thread's place for a block of neighbouring columns, each of which becomes a row there.
  struct Block {
    size_t first, count;
    Signals<T> rows;
    T* workspace;
  };

  void Run(const Batch<T>& batch, T* workspace) const noexcept override {
    T* const spectra = workspace + room_scalars_;
    const T* const in = batch.in.even;
    T* const out = batch.out.even;
    const auto each_column = [&](const auto& body) {
      Sweep(batch.team, complex_columns_, column_pitch_, workspace, body);
    };
    const auto each_bin = [&](const auto& body) {
      Sweep(batch.team, bins_, row_pitch_, workspace, body);
    };
    if (problem.kind == QFT_C2R) {
      each_bin([&](const Block& block) { BackAlongRows(block, in, spectra); });
      each_column([&](const Block& block) { BackUpColumns(block, spectra, out); });
    } else {
      each_column([&](const Block& block) { DownColumns(block, in, spectra); });
      each_bin([&](const Block& block) { AlongRows(block, spectra, out); });
      if (is_real_) out[1] = 0;
    }
  }

  // Calls body(block) until all the items are done. The rows of a block lie `pitch` apart.
  template <class Body>
  void Sweep(Team team, size_t items, size_t pitch, T* room, const Body& body) const noexcept {
    const Team::Step step = {.items = items, .scalars = problem.n, .grain = kChannelsAtOnce};
    team.Divide(step, room, [&](Portion portion, T* own) {
      const auto [begin, end] = portion.UpTo(items);
      for (size_t first = begin; first < end; first += kChannelsAtOnce) {
        body(Block{.first = first,
                   .count = std::min(kChannelsAtOnce, end - first),
                   .rows = Signals<T>::Rows(own, pitch),
                   .workspace = own + block_scalars_});
      }
    });
  }

  void DownColumns(const Block& block, const T* in, T* spectra) const noexcept {
    const auto bins = Signals<T>::Rows(spectra, spectra_pitch_);
    MoveSamples(block, in, move_.to_rows);
    down_.Run(block.rows, is_real_ ? block.rows : bins.From(block.first), block.count,
              block.workspace);
    for (size_t i = 0; i < block.count; ++i) {
      const auto [a, b] = ColumnsOf(block.first + i);
      if (is_real_)
        SeparateSpectra(block.rows.From(i).even, rows_, bins.From(a).even, bins.From(b).even);
      for (size_t column = a; column <= b; ++column) Twiddle(column, bins.From(column).even);
    }
  }

  void BackUpColumns(const Block& block, T* spectra, T* out) const noexcept {
    const auto bins = Signals<T>::Rows(spectra, spectra_pitch_);
    for (size_t i = 0; i < block.count; ++i) {
      const auto [a, b] = ColumnsOf(block.first + i);
      for (size_t column = a; column <= b; ++column) Twiddle(column, bins.From(column).even);
      JoinSpectra(bins.From(a).even, bins.From(b).even, rows_, block.rows.From(i).even);
    }
    down_.Run(block.rows, block.rows, block.count, block.workspace);
    MoveSamples(block, out, move_.from_rows);
  }

  // The first and the last of the signal's columns in a complex one. The last of a real signal's
  // has no neighbour, and is both parts.
  std::pair<size_t, size_t> ColumnsOf(size_t complex_column) const noexcept {
    if (!is_real_) return {complex_column, complex_column};
    return {2 * complex_column, std::min(2 * complex_column + 1, columns_ - 1)};
  }

  // Moves between the signal's samples and the block, in the direction of `move`.
  template <class U, class Move>
  void MoveSamples(const Block& block, U* samples, Move move) const noexcept {
    const Signals<U> columns = ComplexColumns(samples, is_real_ ? columns_ : 2 * columns_);
    const bool ends_alone = is_real_ && block.first + block.count == complex_columns_;
    const size_t whole = ends_alone ? block.count - 1 : block.count;
    if (whole > 0) move(columns.From(block.first), block.rows, 2 * rows_, whole);
    if (ends_alone) {
      U* const last = samples + columns_ - 1;
      move({last, last, columns.stride, 0}, block.rows.From(whole), 2 * rows_, 1);
    }
  }

  void AlongRows(const Block& block, const T* spectra, T* out) const noexcept {
    move_.to_rows(ComplexColumns(spectra, spectra_pitch_).From(block.first), block.rows,
                  2 * columns_, block.count);
    along_.Run(block.rows, block.rows, block.count, block.workspace);
    // The images of k = 0 are bins of k = 0 again, so the images go first.
    if (is_real_) {
      MirrorBins(block);
      move_.from_rows(ImageColumns(block, out), Images(block), columns_ - 1, block.count);
    }
    move_.from_rows(ComplexColumns(out, 2 * rows_).From(block.first), block.rows,
                    is_real_ ? columns_ + 1 : 2 * columns_, block.count);
  }

  void BackAlongRows(const Block& block, const T* in, T* spectra) const noexcept {
    move_.to_rows(ComplexColumns(in, 2 * rows_).From(block.first), block.rows, columns_ + 1,
                  block.count);
    move_.to_rows(ImageColumns(block, in), Images(block), columns_ - 1, block.count);
    MirrorBins(block);
    if (block.first == 0) block.rows.even[1] = 0;  // the imaginary part of DC does not count
    along_.Run(block.rows, block.rows, block.count, block.workspace);
    move_.from_rows(ComplexColumns(spectra, spectra_pitch_).From(block.first), block.rows,
                    2 * columns_, block.count);
  }

  void Twiddle(size_t column, T* bins) const noexcept {
    steps_.multiply({.data = bins}, /*conj=*/false, &twiddles_[2 * bins_ * column], {.data = bins},
                    bins_, 1);
  }

  // In the second sweep of a real signal, each row of the block has room for images after its bins.
  Signals<T> Images(const Block& block) const noexcept { return block.rows.After(2 * columns_); }

  // The later half of a row's bins lie beyond Nyquist. A real signal has their conjugates instead,
  // in the opposite order, and those of the block's last row come first.
  void MirrorBins(const Block& block) const noexcept {
    for (size_t i = 0; i < block.count; ++i) {
      T* bin = block.rows.From(i).even + 2 * (columns_ - 1);
      T* image = Images(block).From(block.count - 1 - i).even;
      const bool is_forward = problem.kind == QFT_R2C;
      for (size_t j = 0; j < columns_ / 2; ++j, bin -= 2, image += 2) {
        const T* const from = is_forward ? bin : image;
        T* const to = is_forward ? image : bin;
        to[0] = from[0];
        to[1] = -from[1];
      }
    }
  }

  // Bin k + j * rows has its image in column rows - k of the signal's bins.
  template <class U>
  Signals<U> ImageColumns(const Block& block, U* bins) const noexcept {
    const size_t last_k = block.first + block.count - 1;
    return ComplexColumns(bins, 2 * rows_).From(rows_ - last_k);
  }

  // An odd number of cache lines spreads the rows over all the sets.
  static size_t Pitch(size_t scalars) {
    return (DivideUp(scalars * sizeof(T), kAlignmentBytes) | 1) * kAlignmentBytes / sizeof(T);
  }

  bool is_real_ = !IsComplex(problem.kind);
  size_t rows_ = recipe.parts.front().problem.n, columns_ = problem.n / rows_;
  size_t bins_ = BinsOfColumn(problem, rows_);
  size_t complex_columns_ = DivideUp(columns_, ColumnsInOne(problem));
  OnRows<T> down_{recipe.parts.front()}, along_{recipe.parts.back()};
  size_t spectra_pitch_ = Pitch(2 * bins_), column_pitch_ = Pitch(2 * rows_);
  size_t row_pitch_ = Pitch((is_real_ ? 3 : 2) * columns_);
  size_t block_scalars_ = kChannelsAtOnce * std::max(column_pitch_, row_pitch_);
  size_t room_scalars_ =
      block_scalars_ + std::max(down_.WorkspaceScalars(), along_.WorkspaceScalars());
  Table<T> twiddles_;
  RestrideKernels<T> move_ = ChooseRestride<T>(problem.target);
  RowKernels<T> steps_ = ChooseRows<T>(problem.target);
};

}  // namespace

constinit const Strategy kTwoFactors =
    StrategyOf<TwoFactors>("a matrix of two factors", 0, ProposeTwoFactors);

}  // namespace qft::internal
