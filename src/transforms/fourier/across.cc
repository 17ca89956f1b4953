// QFT codelets joined by twiddles, with one signal in each pair of lanes. A real signal of even
// length travels as a complex one of half the length.

#include <optional>

#include "kernels/move/tile_io.h"
#include "kernels/signal/pointwise.h"
#include "transforms/fourier/lane_fft.h"
#include "transforms/fourier/untangle_table.h"
#include "transforms/strategies.h"

namespace qft::internal {

namespace {

template <class T>
class Across final : public Transform<T> {
 public:
  explicit Across(const Recipe& recipe)
      : Transform<T>(recipe),
        problem_(recipe.problem),
        lanes_(ComplexLanes(problem_.target, sizeof(T))),
        scale_(static_cast<T>(problem_.scale)),
        fft_(problem_.target, recipe.first, problem_.Sign()),
        io_(ChooseTileIo<T>(problem_.target, Lane::kComplex)),
        untangle_(ChooseUntangle<T>(problem_.target)),
        pointwise_(ChoosePointwise<T>(problem_.target)) {
    if (!IsComplex(problem_.kind)) real_.emplace(problem_);
  }

  size_t WorkspaceScalars() const override {
    return AlignedCount<T>(std::max(problem_.InputScalars(), problem_.OutputScalars()) *
                           this->Group());
  }

 private:
  void RunGroup(const Batch<T>& batch, T* workspace) const noexcept override {
    Tile<T> tile{workspace, VectorsFor(batch.count, lanes_), fft_.Order(), batch.ahead.in};
    io_.gather(batch.in, problem_.InputScalars(), batch.count, tile);
    if (problem_.kind == QFT_C2R) untangle_.tile(real_->Step(), tile);
    fft_.Run(workspace, tile.width);
    if (problem_.kind == QFT_R2C) untangle_.tile(real_->Step(), tile);
    if (!real_ && scale_ != 1)
      pointwise_.scale(workspace, scale_, workspace,
                       problem_.OutputScalars() * tile.width * lanes_);
    tile.ahead = batch.ahead.out;
    io_.scatter(batch.out, problem_.OutputScalars(), batch.count, tile);
  }

  Problem problem_;
  size_t lanes_;
  T scale_;
  LaneFft<T> fft_;
  std::optional<UntangleTable<T>> real_;
  TileIo<T> io_;
  UntangleKernels<T> untangle_;
  PointwiseKernels<T> pointwise_;
};

}  // namespace

QFT_DEFINE_BUILDER(Across);

}  // namespace qft::internal
