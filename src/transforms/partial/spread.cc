// A complex row that is mostly zeros: the folded shape without its first layers or its transpose.

#include "kernels/fft/pruned.h"
#include "transforms/fourier/lane_fft.h"
#include "transforms/strategies.h"

namespace qft::internal {

namespace {

template <class T>
class Spread final : public Transform<T> {
 public:
  explicit Spread(const Recipe& recipe)
      : Spread(recipe, recipe.problem, ComplexLanes(recipe.problem.target, sizeof(T)),
               recipe.second.front()) {}

  size_t WorkspaceScalars() const override { return AlignedCount<T>(2 * n_ * this->Group()); }

 private:
  Spread(const Recipe& recipe, const Problem& problem, size_t lanes, size_t radix)
      : Transform<T>(recipe),
        n_(problem.n),
        width_(recipe.first.front() / lanes),
        sign_(static_cast<T>(problem.Sign())),
        samples_(Product(recipe.second)),
        fft_(problem.target, recipe.second, problem.Sign(), 1),
        kernel_(ChooseSpread<T>(problem.target, radix)) {
    for (uint32_t j = 0; j < samples_.size(); ++j) samples_[fft_.Order()[j]] = j;
    const UnitRoots roots(n_);
    twiddles_.reserve(2 * n_);
    for (size_t block = 0; block < samples_.size(); block += radix) {
      for (size_t first = 0; first < width_ * lanes; first += lanes) {
        for (size_t cell = block; cell < block + radix; ++cell) {
          for (size_t k = first; k < first + lanes; ++k)
            AppendComplex(twiddles_, roots(k * samples_[cell]), problem.Sign(), problem.scale);
        }
      }
    }
  }

  void RunGroup(const Batch<T>& batch, T* workspace) const noexcept override {
    T* const tiles = CanWorkInOutput(batch, 2 * n_) ? batch.out.even : workspace;
    kernel_({batch.in.even, batch.in.distance, tiles, batch.count, samples_.size(), width_,
             samples_.data(), twiddles_.data(), sign_});
    fft_.Run(tiles, width_, batch.count, batch.out.even, batch.out.distance, batch.ahead.out);
  }

  size_t n_, width_;
  T sign_;
  std::vector<uint32_t> samples_;
  Table<T> twiddles_;
  LaneFft<T> fft_;
  SpreadKernel<T> kernel_;
};

}  // namespace

QFT_DEFINE_BUILDER(Spread);

}  // namespace qft::internal
