// The MDCT and its inverse, by a DCT-IV. With r for backwards, the block's quarters (a, b, c, d)
// alias to (-c_r - d, a - b_r); the inverse ends with the transpose of that.

#include "transforms/derived/wrapper.h"

namespace qft::internal {

namespace {

std::optional<Recipe> ProposeMdct(const Problem& problem, const Planner& planner) {
  if (!IsMdct(problem.kind)) return std::nullopt;
  Problem type4 = problem.Part(QFT_DCT4, problem.n);
  type4.scale = problem.scale / 2;
  return Wrap(kMdct, problem, planner.Solve(type4), 2, kTripCost);
}

template <class T>
class Mdct final : public Wrapper<T> {
 public:
  explicit Mdct(const Recipe& from) : Wrapper<T>(from, from.problem.n, 0) {}

 private:
  void RunSteps(const typename Wrapper<T>::Group& group) const noexcept override {
    const auto add = this->Rows().add;
    const size_t q = this->problem.n / 2;
    if (this->problem.kind == QFT_MDCT) {
      add(group.in.Read(2 * q, true, -1), group.in.Read(3 * q, false, -1), group.a.Write(), q,
          group.count);
      add(group.in.Read(), group.in.Read(q, true, -1), group.a.Write(q), q, group.count);
      this->RunInner(group, group.a, group.out);
    } else {
      this->RunInner(group, group.in, group.a);
      add(group.a.Read(q), {}, group.out.Write(), q, group.count);
      add(group.a.Read(0, true, -1), {}, group.out.Write(q), 2 * q, group.count);
      add(group.a.Read(0, false, -1), {}, group.out.Write(3 * q), q, group.count);
    }
  }
};

}  // namespace

constinit const Strategy kMdct = StrategyOf<Mdct>("aliased to a DCT-IV", 0, ProposeMdct);

}  // namespace qft::internal
