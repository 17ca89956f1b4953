// Real rows of even length, by a complex transform of half the length and one untangling pass.

#include "planner/machine.h"
#include "transforms/fourier/untangle_table.h"
#include "transforms/strategies.h"

namespace qft::internal {

namespace {

template <class T>
class HalfLength final : public Transform<T> {
 public:
  explicit HalfLength(const Recipe& recipe)
      : Transform<T>(recipe),
        n_(recipe.problem.n),
        // Between the two steps, a long signal waits in the output: a buffer would only add misses.
        buffer_scalars_(n_ * sizeof(T) >= kL2WorkingBytes ? 0 : AlignedCount<T>(n_ * recipe.group)),
        complex_(Build<T>(recipe.parts.front())),
        table_(recipe.problem),
        untangle_(ChooseUntangle<T>(recipe.problem.target)) {}

  size_t WorkspaceScalars() const override {
    return buffer_scalars_ + complex_->WorkspaceScalars();
  }
  bool GivesPowers() const override { return !table_.Step().inverse && buffer_scalars_ > 0; }
  bool TakesWindow() const override { return !table_.Step().inverse && complex_->TakesWindow(); }

 private:
  void RunGroup(const Batch<T>& batch, T* workspace) const noexcept override {
    const Signals<T> between = buffer_scalars_ > 0 ? Signals<T>::Rows(workspace, n_) : batch.out;
    T* const rest = workspace + buffer_scalars_;
    if (table_.Step().inverse) {
      untangle_.rows(table_.Step(), batch.in, between, batch.count);
      complex_->Run({between.Const(), batch.out, batch.count, nullptr, nullptr, batch.ahead}, rest);
    } else {
      complex_->Run({batch.in, between, batch.count, batch.window, nullptr, batch.ahead}, rest);
      (batch.powers ? untangle_.powers : untangle_.rows)(table_.Step(), between.Const(), batch.out,
                                                         batch.count);
    }
  }

  size_t n_;
  size_t buffer_scalars_;
  TransformPtr<T> complex_;
  UntangleTable<T> table_;
  UntangleKernels<T> untangle_;
};

}  // namespace

QFT_DEFINE_BUILDER(HalfLength);

}  // namespace qft::internal
