// Real rows of odd length, by a complex transform of the same length.

#include "transforms/derived/wrapper.h"

namespace qft::internal {

namespace {

template <class T>
class OddReal final : public Wrapper<T> {
 public:
  explicit OddReal(const Recipe& recipe)
      : Wrapper<T>(recipe, recipe.parts.front().problem.InputScalars(),
                   recipe.parts.front().problem.OutputScalars()),
        n_(recipe.problem.n),
        inner_input_(recipe.parts.front().problem.InputScalars()),
        forward_(recipe.problem.kind == QFT_R2C) {}

 private:
  void RunJob(const typename Wrapper<T>::Job& job) const noexcept override {
    const RowKernels<T>& rows = this->Rows();
    if (forward_) {
      rows.zip(job.in.Read(), {}, job.a.Write(), n_, job.count);
      this->RunInner(job, job.a, job.b);
      rows.add(job.b.Read(), {}, job.out.Write(), n_ + 1, job.count);
      this->Zero(job, job.out, 1, 2);
    } else {
      // The real part is the same if each bin takes its conjugate's share too.
      rows.add(job.in.Read(0, false, 2), {}, job.a.Write(), n_ + 1, job.count);
      for (size_t i = 0; i < job.count; ++i) job.a.Row(i)[0] = job.in.Row(i)[0];
      this->Zero(job, job.a, 1, 2);
      this->Zero(job, job.a, n_ + 1, inner_input_);
      this->RunInner(job, job.a, job.b);
      rows.unzip(job.b.Read(), job.out.Write(), {}, n_, job.count);
    }
  }

  size_t n_;
  size_t inner_input_;
  bool forward_;
};

}  // namespace

QFT_DEFINE_BUILDER(OddReal);

}  // namespace qft::internal
