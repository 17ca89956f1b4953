// The DCTs and DSTs at any length, by a Fourier transform between steps along the rows. Type I is
// the real DFT of one whole period of the symmetric signal. Types II and III are a real DFT of the
// samples in another order, with a twiddle on each bin. Type IV is a complex DFT with twiddles on
// both sides. Each DST is its DCT with some rows reversed or negated.

#include "planner/trig_shape.h"
#include "transforms/derived/wrapper.h"

namespace qft::internal {

namespace {

Problem FourierPart(const Problem& problem, const TrigShape& shape) {
  if (shape.type == 1) return problem.Part(QFT_R2C, shape.period);
  if (shape.type == 4)
    return problem.Part(QFT_C2C_FORWARD, shape.length % 2 == 0 ? shape.length / 2 : shape.length);
  return problem.Part(shape.type == 2 ? QFT_R2C : QFT_C2R, shape.length);
}

std::optional<Recipe> ProposeTrigonometric(const Problem& problem, const Planner& planner) {
  if (TrigType(problem.kind) == 0) return std::nullopt;
  const Problem fourier = FourierPart(problem, TrigShape::Of(problem));
  // A type II or III takes three steps, of which one is a complex product; the others a few more.
  return Wrap(kTrigonometric, problem, planner.Solve(fourier), /*steps=*/4,
              3 * kCopyCost + kTwiddleCost);
}

template <class T>
class Trigonometric final : public Wrapper<T> {
 public:
  explicit Trigonometric(const Recipe& from) : Wrapper<T>(from) {
    const TrigShape shape = TrigShape::Of(from.problem);
    if (type_ == 1) {
      gain_ = static_cast<T>(shape.gain / 2);
      in_end_ = static_cast<T>(2 * shape.in.first);
      out_end_ = static_cast<T>(shape.out.first);
      return;
    }
    const UnitRoots roots(shape.period);
    if (type_ == 4) {
      // In 8 n-ths of a turn, the twiddles before the DFT step by 4. Those after it step by 4 too
      // if the length is even, and by 2 if it is odd.
      const bool even = n_ % 2 == 0;
      for (size_t j = 0; j < (even ? n_ / 2 : n_); ++j) {
        AppendComplex(before_, roots(4 * j), -1);
        AppendComplex(after_, roots((even ? 4 : 2) * j + 1), -1, shape.gain);
      }
      return;
    }
    // Of the two end weights only one differs from 1, and it belongs to bin 0.
    const long double end_weight =
        type_ == 2 ? shape.out.first * shape.out.last : 2 * shape.in.first * shape.in.last;
    const long double inner_gain = type_ == 2 ? shape.gain : shape.gain / 2;
    const int sign = type_ == 2 ? -1 : 1;
    for (size_t k = 0; k <= n_ / 2; ++k) {
      const long double gain = k == 0 ? inner_gain * end_weight : inner_gain;
      AppendComplex(after_, roots(k), sign, gain);
    }
  }

 private:
  using Group = typename Wrapper<T>::Group;

  void RunSteps(const Group& group) const noexcept override {
    if (type_ == 1) {
      Type1(group);
    } else if (type_ == 2) {
      Type2(group);
    } else if (type_ == 3) {
      Type3(group);
    } else if (n_ % 2 == 0) {
      EvenType4(group);
    } else {
      OddType4(group);
    }
  }

  // The real DFT of one whole period.
  void Type1(const Group& group) const {
    const RowKernels<T>& rows = this->Rows();
    if (cosine_) {
      rows.add(group.in.Read(), {}, group.a.Write(), n_, group.count);
      rows.add(group.in.Read(1).Reversed(), {}, group.a.Write(n_), n_ - 2, group.count);
      WeighEnds(group, group.a, in_end_);
    } else {
      rows.add(group.in.Read().Times(-1), {}, group.a.Write(1), n_, group.count);
      rows.add(group.in.Read().Reversed(), {}, group.a.Write(n_ + 2), n_, group.count);
      this->Zero(group, group.a, 0, 1);
      this->Zero(group, group.a, n_ + 1, n_ + 2);
    }
    this->RunInner(group, group.a, group.b);
    const RowPart<T> out = group.out.Write().Times(gain_);
    if (cosine_) {  // The result is the real parts of the bins.
      rows.unzip(group.b.Read(), out, {}, n_, group.count);
      WeighEnds(group, group.out, out_end_);
    } else {  // The result is the imaginary parts, from bin 1 on.
      rows.unzip(group.b.Read(2), {}, out, n_, group.count);
    }
  }

  template <class Buffer>
  void WeighEnds(const Group& group, Buffer rows, T weight) const {
    for (size_t i = 0; weight != 1 && i < group.count; ++i) {
      rows.Row(i)[0] *= weight;
      rows.Row(i)[n_ - 1] *= weight;
    }
  }

  // The even samples, then the odd ones backwards and times `sign`: Makhoul's order.
  template <class Buffer>
  void Reorder(const Group& group, Buffer to, T sign) const {
    this->Rows().unzip(group.in.Read(), to.Write(), to.Write(n_ - n_ / 2).Reversed().Times(sign),
                       n_ / 2, group.count);
    for (size_t i = 0; n_ % 2 == 1 && i < group.count; ++i)
      to.Row(i)[n_ / 2] = group.in.Row(i)[n_ - 1];
  }

  // The turned bin k is y[k] - i y[n - k]. A DST-II is a DCT-II of alternated samples, read
  // backwards.
  void Type2(const Group& group) const {
    const size_t low = n_ / 2 + 1;
    const size_t high = n_ - low;
    Reorder(group, group.a, cosine_ ? 1 : -1);
    this->RunInner(group, group.a, group.b);
    this->Rows().multiply(group.b.Read(), false, after_.data(), group.b.Write(), low, group.count);
    const RowPart<T> real_parts =
        cosine_ ? group.out.Write(1) : group.out.Write(n_ - 1 - high).Reversed();
    const RowPart<T> imaginary_parts =
        cosine_ ? group.out.Write(low).Reversed() : group.out.Write();
    this->Rows().unzip(group.b.Read(2), real_parts, imaginary_parts.Times(-1), high, group.count);
    // DC and Nyquist give one output each.
    for (size_t i = 0; i < group.count; ++i) {
      group.out.Row(i)[cosine_ ? 0 : n_ - 1] = group.b.Row(i)[0];
      if (n_ % 2 == 0) group.out.Row(i)[cosine_ ? n_ / 2 : n_ / 2 - 1] = group.b.Row(i)[n_];
    }
  }

  // The steps of Type2, backwards.
  void Type3(const Group& group) const {
    const size_t half = n_ / 2;
    for (size_t i = 0; i < group.count; ++i) {
      group.b.Row(i)[0] = group.in.Row(i)[cosine_ ? 0 : n_ - 1];
      group.b.Row(i)[1] = 0;
    }
    const RowPart<const T> real_parts =
        cosine_ ? group.in.Read(1) : group.in.Read(n_ - 1 - half).Reversed();
    const RowPart<const T> imaginary_parts =
        cosine_ ? group.in.Read(n_ - half).Reversed() : group.in.Read();
    this->Rows().zip(real_parts, imaginary_parts.Times(-1), group.b.Write(2), half, group.count);
    this->Rows().multiply(group.b.Read(), false, after_.data(), group.b.Write(), half + 1,
                          group.count);
    this->RunInner(group, group.b, group.a);
    this->Rows().zip(group.a.Read(), group.a.Read(n_ - half).Reversed().Times(cosine_ ? 1 : -1),
                     group.out.Write(), half, group.count);
    for (size_t i = 0; n_ % 2 == 1 && i < group.count; ++i)
      group.out.Row(i)[n_ - 1] = group.a.Row(i)[half];
  }

  // x[2j] + i x[n-1-2j], turned before and after a complex DFT, becomes y[2k] - i y[n-1-2k]. A
  // DST-IV is a DCT-IV of the samples backwards, with alternating outputs.
  void EvenType4(const Group& group) const {
    const RowKernels<T>& rows = this->Rows();
    const size_t half = n_ / 2;
    Reorder(group, group.a, 1);
    rows.zip(group.a.Read(cosine_ ? 0 : half), group.a.Read(cosine_ ? half : 0), group.b.Write(),
             half, group.count);
    rows.multiply(group.b.Read(), false, before_.data(), group.b.Write(), half, group.count);
    this->RunInner(group, group.b, group.a);
    rows.multiply(group.a.Read(), false, after_.data(), group.a.Write(), half, group.count);
    rows.unzip(group.a.Read(), group.b.Write(),
               group.b.Write(half).Reversed().Times(cosine_ ? -1 : 1), half, group.count);
    rows.zip(group.b.Read(), group.b.Read(half), group.out.Write(), half, group.count);
  }

  // In Makhoul's order the times are 4j + 1, so the sums are one part of a turned complex DFT.
  void OddType4(const Group& group) const {
    const RowKernels<T>& rows = this->Rows();
    Reorder(group, group.a, cosine_ ? -1 : 1);
    rows.zip(group.a.Read(), {}, group.b.Write(), n_, group.count);
    rows.multiply(group.b.Read(), false, before_.data(), group.b.Write(), n_, group.count);
    this->RunInner(group, group.b, group.a);
    rows.multiply(group.a.Read(), false, after_.data(), group.a.Write(), n_, group.count);
    if (cosine_) {
      rows.unzip(group.a.Read(), group.out.Write(), {}, n_, group.count);
    } else {
      rows.unzip(group.a.Read(), {}, group.out.Write().Times(-1), n_, group.count);
    }
  }

  int type_ = TrigType(this->problem.kind);
  bool cosine_ = IsCosine(this->problem.kind);
  size_t n_ = this->problem.InputScalars();
  T gain_ = 1, in_end_ = 1, out_end_ = 1;  // of type I; the others have theirs in the tables
  Table<T> before_, after_;  // the twiddles on the samples of type IV, and those on the bins
};

}  // namespace

constinit const Strategy kTrigonometric = StrategyOf<Trigonometric>(
    "reordered and twiddled around a Fourier transform", 0, ProposeTrigonometric);

}  // namespace qft::internal
