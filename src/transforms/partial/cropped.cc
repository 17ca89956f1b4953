// A partial spectrum from a fuller one: zeros are written out, and the wanted bins picked.

#include <cstring>

#include "transforms/derived/wrapper.h"

namespace qft::internal {

namespace {

template <class T>
class Cropped final : public Wrapper<T> {
 public:
  explicit Cropped(const Recipe& recipe) : Cropped(recipe, recipe.parts.front().problem) {}

 private:
  Cropped(const Recipe& recipe, const Problem& inner)
      : Wrapper<T>(recipe,
                   inner.InputScalars() > recipe.problem.InputScalars() ? inner.InputScalars() : 0,
                   recipe.problem.bins.count != 0 ? inner.OutputScalars() : 0),
        given_(recipe.problem.InputScalars()),
        needed_(inner.InputScalars()),
        bins_(recipe.problem.bins) {}

  void RunJob(const typename Wrapper<T>::Job& job) const noexcept override {
    const auto spectra = bins_.count != 0 ? job.b : job.out;
    if (given_ < needed_) {
      this->Rows().add(job.in.Read(), {}, job.a.Write(), given_, job.count);
      this->Zero(job, job.a, given_, needed_);
      this->RunInner(job, job.a, spectra);
    } else {
      this->RunInner(job, job.in, spectra);
    }
    if (bins_.count == 0) return;
    for (size_t i = 0; i < job.count; ++i) {
      if (bins_.list.empty())
        std::copy_n(spectra.Row(i) + 2 * bins_.first, 2 * bins_.count, job.out.Row(i));
      for (T* to = job.out.Row(i); const size_t bin : bins_.list) {
        std::memcpy(to, spectra.Row(i) + 2 * bin, 2 * sizeof(T));
        to += 2;
      }
    }
  }

  size_t given_, needed_;
  Bins bins_;
};

}  // namespace

QFT_DEFINE_BUILDER(Cropped);

}  // namespace qft::internal
