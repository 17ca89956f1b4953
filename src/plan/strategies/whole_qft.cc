// The whole QFT recursion across signals: gather, recurse, scatter.

#include "kernels/whole_qft.h"

#include "kernels/pointwise.h"
#include "kernels/tile_io.h"
#include "plan/strategies/strategies.h"
#include "plan/table.h"

namespace qft::internal {

namespace {

// See CarrierTable.
template <class T>
Table<T> Constants(Variant variant, size_t n) {
  Table<T> constants(n / 4);
  const UnitRoots roots(n);
  for (size_t p = 0; p < constants.size(); ++p) {
    constants[p] = static_cast<T>(p == 0 ? kCosEighthTurn : CarrierAt(variant, roots(p)));
  }
  return constants;
}

template <class T>
class WholeQft final : public Transform<T> {
 public:
  explicit WholeQft(const Recipe& recipe)
      : Transform<T>(recipe),
        problem_(recipe.problem),
        lanes_(RealLanes(problem_.target, sizeof(T))),
        in_scalars_(AlignedCount<T>(problem_.InputScalars() * recipe.group)),
        out_scalars_(AlignedCount<T>(problem_.OutputScalars() * recipe.group)),
        scale_(static_cast<T>(problem_.scale)),
        constants_(Constants<T>(
            problem_.algorithm == QFT_ALGORITHM_AUTO ? kCodeletVariant : kImprovedQft, problem_.n)),
        kernel_(problem_.algorithm == QFT_ALGORITHM_AUTO ? ChooseWholeQft<T, 2>(problem_.target)
                                                         : ChooseWholeQft<T, 4>(problem_.target)),
        io_(ChooseTileIo<T>(problem_.target, Lane::kReal)),
        pointwise_(ChoosePointwise<T>(problem_.target)) {}

  size_t WorkspaceScalars() const override {
    return in_scalars_ + out_scalars_ + AlignedCount<T>(WholeQftScratch(problem_.n) * lanes_);
  }

 private:
  void RunGroup(const Batch<T>& batch, T* workspace) const noexcept override {
    const size_t width = VectorsFor(batch.count, lanes_);
    T* const out = workspace + in_scalars_;
    io_.gather(batch.in, problem_.InputScalars(), batch.count, {workspace, width});
    kernel_({static_cast<Kind>(problem_.kind), problem_.n, constants_.data(), workspace, out, width,
             out + out_scalars_});
    if (scale_ != 1) pointwise_.scale(out, scale_, out, problem_.OutputScalars() * width * lanes_);
    io_.scatter(batch.out, problem_.OutputScalars(), batch.count, {out, width});
  }

  Problem problem_;
  size_t lanes_;
  size_t in_scalars_, out_scalars_;  // of the two tiles
  T scale_;
  Table<T> constants_;
  WholeQftKernel<T> kernel_;
  TileIo<T> io_;
  PointwiseKernels<T> pointwise_;
};

}  // namespace

QFT_DEFINE_BUILDER(WholeQft);

}  // namespace qft::internal
