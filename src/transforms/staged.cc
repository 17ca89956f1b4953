// Copies strided or split signals to rows and back, around a strategy that works on rows.

#include <algorithm>

#include "base/table.h"
#include "kernels/move/restride.h"
#include "transforms/strategies.h"

namespace qft::internal {

namespace {

template <class T>
class Staged final : public Transform<T> {
 public:
  explicit Staged(const Recipe& recipe)
      : Transform<T>(recipe),
        problem_(recipe.problem),
        pitch_(AlignedCount<T>(std::max(problem_.InputScalars(), problem_.OutputScalars()))),
        inner_(Build<T>(recipe.parts.front())),
        restride_(ChooseRestride<T>(problem_.target)) {}

  size_t WorkspaceScalars() const override {
    return pitch_ * this->Group() + inner_->WorkspaceScalars();
  }

 private:
  void RunGroup(const Batch<T>& batch, T* workspace) const noexcept override {
    const auto rows = Signals<T>::Rows(workspace, pitch_);
    const bool stage_in = !batch.in.IsRows();
    const bool stage_out = !batch.out.IsRows();
    if (stage_in) restride_.to_rows(batch.in, rows, problem_.InputScalars(), batch.count);
    inner_->Run({stage_in ? rows.Const() : batch.in, stage_out ? rows : batch.out, batch.count},
                workspace + pitch_ * this->Group());
    if (stage_out) restride_.from_rows(batch.out, rows, problem_.OutputScalars(), batch.count);
  }

  Problem problem_;
  size_t pitch_;
  TransformPtr<T> inner_;
  RestrideKernels<T> restride_;
};

}  // namespace

QFT_DEFINE_BUILDER(Staged);

}  // namespace qft::internal
