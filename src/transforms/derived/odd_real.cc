// Real rows of odd length, by a complex transform of the same length. An odd length cannot be taken
// as pairs of samples, so the samples get imaginary parts of zero, and half of the bins are
// dropped. This serves the odd lengths that no real fold suits.

#include "transforms/derived/wrapper.h"

namespace qft::internal {

namespace {

std::optional<Recipe> ProposeOddReal(const Problem& problem, const Planner& planner) {
  if (problem.kind > QFT_C2R || problem.n % 2 == 0) return std::nullopt;
  Problem complex = problem.ComplexPart(problem.n);
  complex.scale = problem.scale;
  // Half the spectrum is all that is wanted, or given, which shortens a chirp-z transform.
  if (!IsSmooth(problem.n) && problem.kind == QFT_R2C) complex.sink.bins.count = problem.n / 2 + 1;
  if (!IsSmooth(problem.n) && problem.kind == QFT_C2R) complex.source.scalars = problem.n + 1;
  // Each side is copied, and the complex one is twice as long.
  return Wrap(kOddReal, problem, planner.Solve(complex), /*steps=*/2, 3 * kCopyCost);
}

template <class T>
class OddReal final : public Wrapper<T> {
 public:
  explicit OddReal(const Recipe& from) : Wrapper<T>(from) {}

 private:
  void RunSteps(const typename Wrapper<T>::Group& group) const noexcept override {
    const RowKernels<T>& rows = this->Rows();
    if (this->problem.kind == QFT_R2C) {
      this->Along(group, n_, [&](size_t first, size_t count) {
        rows.zip(group.in.Read(first), {}, group.a.Write(2 * first), count, group.count);
      });
      this->RunInner(group, group.a, group.b);
      this->Along(group, n_ + 1, [&](size_t first, size_t count) {
        rows.add(group.b.Read(first), {}, group.out.Write(first), count, group.count);
      });
      this->Zero(group, group.out, 1, 2);
    } else {
      // Only the real part of the result is wanted. It stays the same if the conjugate bins are
      // left out, and every bin but DC is doubled.
      this->Along(group, n_ + 1, [&](size_t first, size_t count) {
        rows.add(group.in.Read(first).Times(2), {}, group.a.Write(first), count, group.count);
      });
      for (size_t i = 0; i < group.count; ++i) group.a.Row(i)[0] = group.in.Row(i)[0];
      this->Zero(group, group.a, 1, 2);
      this->Zero(group, group.a, n_ + 1, inner_input_);
      this->RunInner(group, group.a, group.b);
      this->Along(group, n_, [&](size_t first, size_t count) {
        rows.unzip(group.b.Read(2 * first), group.out.Write(first), {}, count, group.count);
      });
    }
  }

  size_t n_ = this->problem.n;
  size_t inner_input_ = this->recipe.parts.front().problem.InputScalars();
};

}  // namespace

constinit const Strategy kOddReal =
    StrategyOf<OddReal>("a complex transform of the same length", 0, ProposeOddReal);

}  // namespace qft::internal
