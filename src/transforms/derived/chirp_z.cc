// A complex transform of a length with a large prime factor, as a convolution at a convenient
// length. Because j k = (j^2 + k^2 - (k - j)^2) / 2, a DFT is a product with a chirp, a convolution
// with the conjugate chirp, and another product. With fewer inputs, or fewer bins from 0 on, the
// convolution is shorter.

#include "transforms/derived/wrapper.h"

namespace qft::internal {

namespace {

std::optional<Recipe> ProposeChirpZ(const Problem& problem, const Planner& planner) {
  const Bins& bins = problem.sink.bins;
  if (!IsComplex(problem.kind) || IsSmooth(problem.n) || bins.first != 0 || !bins.list.empty())
    return std::nullopt;
  const size_t least = problem.InputScalars() / 2 + problem.OutputScalars() / 2 - 1;
  std::optional<Recipe> convolution;
  for (const size_t multiple : {16U, 64U, 256U})
    KeepCheaper(convolution,
                planner.Solve(problem.Part(QFT_C2C_FORWARD, NextSmooth(least, multiple))));
  if (convolution) convolution->cost *= 2;
  // Three products, of which the middle one is twice as long.
  return Wrap(kChirpZ, problem, convolution, /*steps=*/4, 4 * (kTripCost + kTwiddleCost));
}

template <class T>
class ChirpZ final : public Wrapper<T> {
 public:
  explicit ChirpZ(const Recipe& from) : Wrapper<T>(from) {
    const UnitRoots roots(2 * from.problem.n);
    chirp_.reserve(2 * std::max(inputs_, outputs_));
    for (uint64_t j = 0; j < std::max(inputs_, outputs_); ++j)
      AppendComplex(chirp_, roots(j * j), from.problem.Sign());
    // The filter is the conjugate chirp, from lag 1 - inputs to lag outputs - 1.
    const auto place = [&](size_t lag, size_t at) {
      filter_[2 * at] = chirp_[2 * lag];
      filter_[2 * at + 1] = -chirp_[2 * lag + 1];
    };
    for (size_t lag = 0; lag < outputs_; ++lag) place(lag, lag);
    for (size_t lag = 1; lag < inputs_; ++lag) place(lag, padded_ - lag);
    Table<T> workspace(this->Inner().WorkspaceScalars());
    const auto row = Signals<T>::Rows(filter_.data(), 2 * padded_);
    this->Inner().Run({row.Const(), row, 1}, workspace.data());
    const long double gain = from.problem.scale / static_cast<long double>(padded_);
    for (size_t i = 0; i < filter_.size(); ++i)
      filter_[i] = static_cast<T>(filter_[i] * (i % 2 == 0 ? gain : -gain));
  }

 private:
  // The forward transform serves as the inverse too, between two conjugations.
  void RunSteps(const typename Wrapper<T>::Group& group) const noexcept override {
    const auto multiply = [&](auto from, bool conjugate, const Table<T>& by, auto to, size_t n) {
      this->Along(group, n, [&](size_t first, size_t count) {
        this->Rows().multiply(from.Read(2 * first), conjugate, &by[2 * first], to.Write(2 * first),
                              count, group.count);
      });
    };
    multiply(group.in, false, chirp_, group.a, inputs_);
    this->Zero(group, group.a, 2 * inputs_, 2 * padded_);
    this->RunInner(group, group.a, group.b);
    multiply(group.b, true, filter_, group.b, padded_);
    this->RunInner(group, group.b, group.a);
    multiply(group.a, true, chirp_, group.out, outputs_);
  }

  size_t inputs_ = this->problem.InputScalars() / 2, outputs_ = this->problem.OutputScalars() / 2;
  size_t padded_ = this->recipe.parts.front().problem.n;
  Table<T> chirp_;
  Table<T> filter_ = Table<T>(2 * padded_);  // kept as the conjugate of its spectrum
};

}  // namespace

constinit const Strategy kChirpZ = StrategyOf<ChirpZ>("chirp-z, a convolution by two transforms",
                                                      kZeros | kChosenBins, ProposeChirpZ);

}  // namespace qft::internal
