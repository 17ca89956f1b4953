// The whole QFT recursion across signals: gather, recurse, scatter.

#include "kernels/whole_qft.h"

#include "kernels/pointwise.h"
#include "kernels/tile_io.h"
#include "plan/strategies/carrier_table.h"
#include "plan/strategies/strategies.h"

namespace qft::internal {

namespace {

template <class T>
WholeQftKernel<T> ChooseKernel(const Problem& problem, Variant variant) {
  if (problem.memory == QFT_MEMORY_NO_TABLE) return ChooseTablelessQft<T>(problem.target, variant);
  if (variant == AmVariant(1)) return ChooseTunedQft<T, 1>(problem.target);
  if (variant == AmVariant(2)) return ChooseTunedQft<T, 2>(problem.target);
  if (variant == AmVariant(3)) return ChooseTunedQft<T, 3>(problem.target);
  if (variant == AmVariant(4)) return ChooseTunedQft<T, 4>(problem.target);
  return ChooseCompactQft<T>(problem.target, variant);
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
        variant_(VariantOf(problem_.algorithm)),
        constants_(
            CarrierConstants<T>(variant_, problem_.memory == QFT_MEMORY_NO_TABLE ? 1 : problem_.n)),
        kernel_(ChooseKernel<T>(problem_, variant_)),
        io_(ChooseTileIo<T>(problem_.target, Lane::kReal)),
        pointwise_(ChoosePointwise<T>(problem_.target)) {}

  size_t WorkspaceScalars() const override {
    return in_scalars_ + out_scalars_ +
           AlignedCount<T>(WholeQftScratch(variant_, problem_.n) * lanes_);
  }
  size_t StoredConstants() const override { return constants_.size(); }

 private:
  void RunGroup(const Batch<T>& batch, T* workspace) const noexcept override {
    const size_t width = VectorsFor(batch.count, lanes_);
    T* const out = workspace + in_scalars_;
    io_.gather(batch.in, problem_.InputScalars(), batch.count, {workspace, width});
    kernel_({KernelKind(problem_.kind), problem_.n, constants_.data(), workspace, out, width,
             out + out_scalars_});
    if (scale_ != 1) pointwise_.scale(out, scale_, out, problem_.OutputScalars() * width * lanes_);
    io_.scatter(batch.out, problem_.OutputScalars(), batch.count, {out, width});
  }

  Problem problem_;
  size_t lanes_;
  size_t in_scalars_, out_scalars_;  // of the two tiles
  T scale_;
  Variant variant_;
  Table<T> constants_;
  WholeQftKernel<T> kernel_;
  TileIo<T> io_;
  PointwiseKernels<T> pointwise_;
};

}  // namespace

QFT_DEFINE_BUILDER(WholeQft);

}  // namespace qft::internal
