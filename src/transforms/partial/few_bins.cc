// A few bins of a row: QFT layers down its columns, then one sum per bin. See kernels/fft/pruned.h.

#include <algorithm>

#include "base/table.h"
#include "kernels/fft/pruned.h"
#include "transforms/strategies.h"

namespace qft::internal {

namespace {

template <class T>
class FewBins final : public Transform<T> {
 public:
  explicit FewBins(const Recipe& recipe) : FewBins(recipe, recipe.problem, recipe.first.front()) {}

  size_t WorkspaceScalars() const override {
    return AlignedCount<T>(FewBinsScratch(rows_.size()) * lanes_);
  }

 private:
  FewBins(const Recipe& recipe, const Problem& problem, size_t radix)
      : Transform<T>(recipe),
        complex_(IsComplex(problem.kind)),
        lanes_(2 * ComplexLanes(problem.target, sizeof(T))),
        columns_(problem.InputScalars() / radix),
        kernel_(ChooseFewBins<T>(problem.target, radix)) {
    // Real columns give only the lower half of their bins. The others, and any backward bin, are
    // conjugates of the sums for the opposite frequency.
    std::vector<size_t> summed(RoundUp(problem.bins.count, kBinsPerSum));
    for (size_t i = 0; i < problem.bins.count; ++i) {
      const bool mirrored = problem.bins[i] % radix > radix / 2;
      summed[i] = mirrored ? problem.n - problem.bins[i] : problem.bins[i];
      signs_.push_back(mirrored == (problem.Sign() < 0) ? T{-1} : T{1});
    }
    for (const size_t bin : summed) rows_.push_back(static_cast<uint8_t>(bin % radix));
    const UnitRoots roots(problem.n);
    twiddles_.reserve(2 * summed.size() * RoundUp(columns_, lanes_));
    for (size_t start = 0; start < columns_; start += kVectorsPerBlock * lanes_) {
      for (const size_t bin : summed) {
        for (size_t first = start; first < std::min(columns_, start + kVectorsPerBlock * lanes_);
             first += lanes_)
          AppendVectors(roots, bin, first, problem.scale);
      }
    }
  }

  // Columns that an earlier vector has covered get the factor 0.
  void AppendVectors(const UnitRoots& roots, size_t bin, size_t first, long double scale) {
    const size_t at = twiddles_.size();
    twiddles_.resize(at + 2 * lanes_);
    for (size_t lane = 0, column = std::min(first, columns_ - lanes_); lane < lanes_;
         ++lane, ++column) {
      if (column < first) continue;
      const CosSin root = roots(bin * (complex_ ? column / 2 : column));
      twiddles_[at + lane] = static_cast<T>(scale * root.cos);
      twiddles_[at + lanes_ + lane] = static_cast<T>(-scale * root.sin);
    }
  }

  void RunGroup(const Batch<T>& batch, T* workspace) const noexcept override {
    kernel_({batch.in.even, columns_, rows_.size(), rows_.data(), twiddles_.data(), workspace});
    T* out = batch.out.even;
    const T* sums = workspace;
    // A complex signal's even and odd columns are its real and imaginary parts.
    for (const T sign : signs_) {
      *out++ = complex_ ? sums[0] - sign * sums[3] : sums[0] + sums[1];
      *out++ = complex_ ? sign * sums[2] + sums[1] : sign * (sums[2] + sums[3]);
      sums += 4;
    }
  }

  bool complex_;
  size_t lanes_;
  size_t columns_;
  std::vector<uint8_t> rows_;
  std::vector<T> signs_;
  Table<T> twiddles_;
  FewBinsKernel<T> kernel_;
};

}  // namespace

QFT_DEFINE_BUILDER(FewBins);

}  // namespace qft::internal
