// The MDCT and its inverse, by a DCT-IV. Call the quarters of a block a, b, c and d, and write a_r
// for a backwards. The MDCT is the DCT-IV of the two halves -c_r - d and a - b_r. The inverse runs
// the DCT-IV first, and ends with the transpose of that aliasing.

#include "transforms/derived/wrapper.h"

namespace qft::internal {

namespace {

std::optional<Recipe> ProposeMdct(const Problem& problem, const Planner& planner) {
  if (!IsMdct(problem.kind)) return std::nullopt;
  Problem type4 = problem.Part(QFT_DCT4, problem.n);
  type4.scale = problem.scale / 2;
  return Wrap(kMdct, problem, planner.Solve(type4), /*steps=*/2, kTripCost);
}

template <class T>
class Mdct final : public Wrapper<T> {
 public:
  explicit Mdct(const Recipe& from) : Wrapper<T>(from, from.problem.n, 0) {}

 private:
  void RunSteps(const typename Wrapper<T>::Group& group) const noexcept override {
    const auto add = this->Rows().add;
    const size_t quarter = this->problem.n / 2;
    if (this->problem.kind == QFT_MDCT) {
      const RowPart<const T> a = group.in.Read();
      const RowPart<const T> minus_b_reversed = group.in.Read(quarter).Reversed().Times(-1);
      const RowPart<const T> minus_c_reversed = group.in.Read(2 * quarter).Reversed().Times(-1);
      const RowPart<const T> minus_d = group.in.Read(3 * quarter).Times(-1);
      add(minus_c_reversed, minus_d, group.a.Write(), quarter, group.count);
      add(a, minus_b_reversed, group.a.Write(quarter), quarter, group.count);
      this->RunInner(group, group.a, group.out);
    } else {
      this->RunInner(group, group.in, group.a);
      add(group.a.Read(quarter), {}, group.out.Write(), quarter, group.count);
      add(group.a.Read().Reversed().Times(-1), {}, group.out.Write(quarter), 2 * quarter,
          group.count);
      add(group.a.Read().Times(-1), {}, group.out.Write(3 * quarter), quarter, group.count);
    }
  }
};

}  // namespace

constinit const Strategy kMdct = StrategyOf<Mdct>("aliased to a DCT-IV", 0, ProposeMdct);

}  // namespace qft::internal
