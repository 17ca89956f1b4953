// A complex row as a batch of its own columns: one fold, then passes along the transposed tile.

#include <algorithm>
#include <cstdint>

#include "kernels/fft/fold.h"
#include "transforms/fourier/lane_fft.h"
#include "transforms/strategies.h"

namespace qft::internal {

namespace {

// See FoldArgs::twiddles.
template <class T>
Table<T> FoldTwiddles(const Problem& problem, size_t radix, size_t lanes) {
  const size_t columns = problem.n / radix;
  const UnitRoots roots(problem.n);
  Table<T> twiddles;
  twiddles.reserve(2 * (radix - 1) * RoundUp(columns, lanes));
  for (size_t start = 0; start < columns; start += lanes) {
    const size_t column = std::min(start, columns - lanes);
    for (size_t k = 1; k < radix; ++k) {
      for (size_t lane = 0; lane < lanes; ++lane) {
        AppendComplex(twiddles, roots(k * (column + lane)), problem.Sign(), problem.scale);
      }
    }
  }
  return twiddles;
}

template <class T>
class Folded final : public Transform<T> {
 public:
  explicit Folded(const Recipe& recipe) : Folded(recipe, recipe.problem, recipe.first.front()) {}

  size_t WorkspaceScalars() const override { return AlignedCount<T>(scalars_ * this->Group()); }
  bool TakesWindow() const override { return true; }

 private:
  Folded(const Recipe& recipe, const Problem& problem, size_t radix)
      : Transform<T>(recipe),
        scalars_(2 * problem.n),
        columns_(problem.n / radix),
        width_(radix / ComplexLanes(problem.target, sizeof(T))),
        sign_(static_cast<T>(problem.Sign())),
        scale_(static_cast<T>(problem.scale)),
        twiddles_(FoldTwiddles<T>(problem, radix, radix / width_)),
        fft_(problem.target, recipe.second, problem.Sign()),
        fold_(ChooseFold<T>(problem.target, radix, false)),
        windowed_fold_(ChooseFold<T>(problem.target, radix, true)) {
    for (size_t column = 0; column < columns_; ++column)
      places_.push_back(
          static_cast<uint32_t>(size_t{2} * fft_.Order()[column] * radix * sizeof(T)));
  }

  void RunGroup(const Batch<T>& batch, T* workspace) const noexcept override {
    const auto packed = static_cast<ptrdiff_t>(scalars_);
    T* const tiles = CanWorkInOutput(batch, scalars_) ? batch.out.even : workspace;
    const FoldKernel<T> fold = batch.window != nullptr ? windowed_fold_ : fold_;
    fold({batch.in.even, batch.in.distance, tiles, packed, batch.count, columns_, places_.data(),
          twiddles_.data(), batch.window, sign_, scale_, batch.ahead.in});
    fft_.Run(tiles, width_, batch.count, batch.out.even, batch.out.distance, batch.ahead.out);
  }

  size_t scalars_;
  size_t columns_;
  size_t width_;
  T sign_, scale_;
  Table<T> twiddles_;
  LaneFft<T> fft_;
  std::vector<uint32_t> places_;
  FoldKernel<T> fold_, windowed_fold_;
};

}  // namespace

QFT_DEFINE_BUILDER(Folded);

}  // namespace qft::internal
