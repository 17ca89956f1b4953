// The MDCT and its inverse, by a DCT-IV. With r for backwards, the block's quarters (a, b, c, d)
// fold to (-c_r - d, a - b_r); the inverse unfolds by the transpose of that.

#include "transforms/derived/wrapper.h"

namespace qft::internal {

namespace {

template <class T>
class Mdct final : public Wrapper<T> {
 public:
  explicit Mdct(const Recipe& recipe)
      : Wrapper<T>(recipe, recipe.problem.n, 0),
        quarter_(recipe.problem.n / 2),
        forward_(recipe.problem.kind == QFT_MDCT) {}

 private:
  void RunJob(const typename Wrapper<T>::Job& job) const noexcept override {
    const auto add = this->Rows().add;
    const size_t q = quarter_;
    if (forward_) {
      add(job.in.Read(2 * q, true, -1), job.in.Read(3 * q, false, -1), job.a.Write(), q, job.count);
      add(job.in.Read(), job.in.Read(q, true, -1), job.a.Write(q), q, job.count);
      this->RunInner(job, job.a, job.out);
    } else {
      this->RunInner(job, job.in, job.a);
      add(job.a.Read(q), {}, job.out.Write(), q, job.count);
      add(job.a.Read(0, true, -1), {}, job.out.Write(q), 2 * q, job.count);
      add(job.a.Read(0, false, -1), {}, job.out.Write(3 * q), q, job.count);
    }
  }

  size_t quarter_;
  bool forward_;
};

}  // namespace

QFT_DEFINE_BUILDER(Mdct);

}  // namespace qft::internal
