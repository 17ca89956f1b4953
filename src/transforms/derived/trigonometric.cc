// The DCTs and DSTs at any length, by a Fourier transform between steps along the rows.

#include "planner/trig_shape.h"
#include "transforms/derived/wrapper.h"

namespace qft::internal {

namespace {

template <class T>
class Trigonometric final : public Wrapper<T> {
 public:
  explicit Trigonometric(const Recipe& recipe)
      : Trigonometric(recipe, TrigShape::Of(recipe.problem)) {}

 private:
  using Job = typename Wrapper<T>::Job;

  static size_t BufferScalars(const Recipe& recipe) {
    const Problem& inner = recipe.parts.front().problem;
    return std::max(inner.InputScalars(), inner.OutputScalars());
  }

  Trigonometric(const Recipe& recipe, const TrigShape& shape)
      : Wrapper<T>(recipe, BufferScalars(recipe), BufferScalars(recipe)),
        type_(shape.type),
        cosine_(shape.cosine),
        n_(shape.length) {
    if (type_ == 1) {
      gain_ = static_cast<T>(shape.gain / 2);
      in_end_ = static_cast<T>(2 * shape.in.first);
      out_end_ = static_cast<T>(shape.out.first);
      return;
    }
    const UnitRoots roots(shape.period);
    if (type_ == 4) {
      // Times step by 4 of the period's 8 n; so do an even length's harmonics, and an odd length's
      // by 2.
      const bool even = n_ % 2 == 0;
      for (size_t j = 0; j < (even ? n_ / 2 : n_); ++j) {
        AppendComplex(before_, roots(4 * j), -1);
        AppendComplex(after_, roots((even ? 4 : 2) * j + 1), -1, shape.gain);
      }
      return;
    }
    const EndWeights weights = type_ == 2 ? shape.out : shape.in;
    for (size_t k = 0; k <= n_ / 2; ++k) {
      const long double end =
          type_ == 2 ? weights.first * weights.last : 2 * weights.first * weights.last;
      AppendComplex(after_, roots(k), type_ == 2 ? -1 : 1,
                    (type_ == 2 ? shape.gain : shape.gain / 2) * (k == 0 ? end : 1));
    }
  }

  void RunJob(const Job& job) const noexcept override {
    if (type_ == 1) return Type1(job);
    if (type_ == 2) return Type2(job);
    if (type_ == 3) return Type3(job);
    n_ % 2 == 0 ? EvenType4(job) : OddType4(job);
  }

  // The real DFT of one whole period.
  void Type1(const Job& job) const {
    const RowKernels<T>& rows = this->Rows();
    if (cosine_) {
      rows.add(job.in.Read(), {}, job.a.Write(), n_, job.count);
      rows.add(job.in.Read(1, true), {}, job.a.Write(n_), n_ - 2, job.count);
      WeighEnds(job, job.a, in_end_);
    } else {
      rows.add(job.in.Read(0, false, -1), {}, job.a.Write(1), n_, job.count);
      rows.add(job.in.Read(0, true), {}, job.a.Write(n_ + 2), n_, job.count);
      this->Zero(job, job.a, 0, 1);
      this->Zero(job, job.a, n_ + 1, n_ + 2);
    }
    this->RunInner(job, job.a, job.b);
    const RowPart<T> out = job.out.Write(0, false, gain_);
    cosine_ ? rows.unzip(job.b.Read(), out, {}, n_, job.count)
            : rows.unzip(job.b.Read(2), {}, out, n_, job.count);
    if (cosine_) WeighEnds(job, job.out, out_end_);
  }

  template <class Buffer>
  void WeighEnds(const Job& job, Buffer rows, T weight) const {
    for (size_t i = 0; weight != 1 && i < job.count; ++i) {
      rows.Row(i)[0] *= weight;
      rows.Row(i)[n_ - 1] *= weight;
    }
  }

  // The even samples, then the odd ones backwards and times `sign`: Makhoul's order.
  template <class Buffer>
  void Reorder(const Job& job, Buffer to, T sign) const {
    this->Rows().unzip(job.in.Read(), to.Write(), to.Write(n_ - n_ / 2, true, sign), n_ / 2,
                       job.count);
    for (size_t i = 0; n_ % 2 == 1 && i < job.count; ++i) to.Row(i)[n_ / 2] = job.in.Row(i)[n_ - 1];
  }

  // The turned bin k is y[k] - i y[n - k]. A DST-II is a DCT-II of alternated samples, read
  // backwards.
  void Type2(const Job& job) const {
    const size_t low = n_ / 2 + 1;
    const size_t high = n_ - low;
    Reorder(job, job.a, cosine_ ? 1 : -1);
    this->RunInner(job, job.a, job.b);
    this->Rows().multiply(job.b.Read(), false, after_.data(), job.b.Write(), low, job.count);
    this->Rows().unzip(job.b.Read(2), job.out.Write(cosine_ ? 1 : n_ - 1 - high, !cosine_),
                       job.out.Write(cosine_ ? low : 0, cosine_, -1), high, job.count);
    for (size_t i = 0; i < job.count; ++i) {
      job.out.Row(i)[cosine_ ? 0 : n_ - 1] = job.b.Row(i)[0];
      if (n_ % 2 == 0) job.out.Row(i)[cosine_ ? n_ / 2 : n_ / 2 - 1] = job.b.Row(i)[n_];
    }
  }

  // The steps of Type2, backwards.
  void Type3(const Job& job) const {
    const size_t half = n_ / 2;
    for (size_t i = 0; i < job.count; ++i) {
      job.b.Row(i)[0] = job.in.Row(i)[cosine_ ? 0 : n_ - 1];
      job.b.Row(i)[1] = 0;
    }
    this->Rows().zip(job.in.Read(cosine_ ? 1 : n_ - 1 - half, !cosine_),
                     job.in.Read(cosine_ ? n_ - half : 0, cosine_, -1), job.b.Write(2), half,
                     job.count);
    this->Rows().multiply(job.b.Read(), false, after_.data(), job.b.Write(), half + 1, job.count);
    this->RunInner(job, job.b, job.a);
    this->Rows().zip(job.a.Read(), job.a.Read(n_ - half, true, cosine_ ? 1 : -1), job.out.Write(),
                     half, job.count);
    for (size_t i = 0; n_ % 2 == 1 && i < job.count; ++i)
      job.out.Row(i)[n_ - 1] = job.a.Row(i)[half];
  }

  // x[2j] + i x[n-1-2j], turned before and after a complex DFT, becomes y[2k] - i y[n-1-2k]. A
  // DST-IV is a DCT-IV of the samples backwards, with alternating outputs.
  void EvenType4(const Job& job) const {
    const RowKernels<T>& rows = this->Rows();
    const size_t half = n_ / 2;
    Reorder(job, job.a, 1);
    rows.zip(job.a.Read(cosine_ ? 0 : half), job.a.Read(cosine_ ? half : 0), job.b.Write(), half,
             job.count);
    rows.multiply(job.b.Read(), false, before_.data(), job.b.Write(), half, job.count);
    this->RunInner(job, job.b, job.a);
    rows.multiply(job.a.Read(), false, after_.data(), job.a.Write(), half, job.count);
    rows.unzip(job.a.Read(), job.b.Write(), job.b.Write(half, true, cosine_ ? -1 : 1), half,
               job.count);
    rows.zip(job.b.Read(), job.b.Read(half), job.out.Write(), half, job.count);
  }

  // In Makhoul's order the times are 4j + 1, so the sums are one part of a turned complex DFT.
  void OddType4(const Job& job) const {
    const RowKernels<T>& rows = this->Rows();
    Reorder(job, job.a, cosine_ ? -1 : 1);
    rows.zip(job.a.Read(), {}, job.b.Write(), n_, job.count);
    rows.multiply(job.b.Read(), false, before_.data(), job.b.Write(), n_, job.count);
    this->RunInner(job, job.b, job.a);
    rows.multiply(job.a.Read(), false, after_.data(), job.a.Write(), n_, job.count);
    cosine_ ? rows.unzip(job.a.Read(), job.out.Write(), {}, n_, job.count)
            : rows.unzip(job.a.Read(), {}, job.out.Write(0, false, -1), n_, job.count);
  }

  int type_;
  bool cosine_;
  size_t n_;
  T gain_ = 1, in_end_ = 1, out_end_ = 1;  // of type I; the others have theirs in the tables
  Table<T> before_, after_;
};

}  // namespace

QFT_DEFINE_BUILDER(Trigonometric);

}  // namespace qft::internal
