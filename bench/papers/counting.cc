// Runs the library's recursions, and the baselines, over Counted: a value type that holds no value
// and only tallies the operations done on it.

#include "papers/counting.h"

#include <vector>

#include "kernels/simd/dispatch.h"
// After dispatch.h, which configures Highway.
#include "algorithms/classical_qft-inl.h"
#include "algorithms/dft-inl.h"

namespace qft::papers {

namespace {

using namespace internal;
using namespace internal::HWY_NAMESPACE;

thread_local Counts counts;

struct Counted {
  using Scalar = double;

  static Counted Tally(size_t& count) {
    ++count;
    return {};
  }
  Counted operator+(Counted /*b*/) const { return Tally(counts.additions); }
  Counted operator-(Counted /*b*/) const { return Tally(counts.additions); }
  Counted operator*(double /*constant*/) const { return Tally(counts.multiplications); }
  Counted operator-() const { return {}; }  // a sign is absorbed by the next addition
};

Counted Halve(Counted /*a*/) { return Counted::Tally(counts.halvings); }

void PlusMinusProduct(Counted a, Counted b, double c, Counted& plus, Counted& minus) {
  const Counted product = b * c;
  plus = a + product;
  minus = a - product;
}

void ProductPlusMinus(Counted a, Counted b, double c, Counted& plus, Counted& minus) {
  PlusMinusProduct(a, b, c, plus, minus);
}

template <Variant kVariant>
void Transform(qft_kind kind, size_t n) {
  const std::vector<double> constants(n / 4);
  const CarrierTable<double> table{constants.data(), constants.size()};
  std::vector<Counted> memory(6 * n);
  const Strided<Counted> x{memory.data()};
  const Strided<Counted> y = x.From(2 * n);
  const InMemory<Counted, CarrierTable<double>, 1> context{&table, x.From(4 * n).data};
  const QftSums<kVariant, decltype(context)> sums{context};
  if (kind == QFT_C2C_FORWARD) ComplexDft(n, x.Even(), x.Odd(), y.Even(), y.Odd(), sums);
  if (kind == QFT_R2C) RealDft(n, x, y, y.From(n), sums);
  if (kind == QFT_DCT0) Run<Type0<kVariant, Basis::kCos>>(n / 2, x, y, context);
  if (kind == QFT_DST0) Run<Type0<kVariant, Basis::kSin>>(n / 2, x, y, context);
}

}  // namespace

Counts CountQft(qft_algorithm algorithm, qft_kind kind, size_t n) {
  // In the order of qft_algorithm.
  constexpr std::array kTransforms = {
      Transform<AmVariant(1)>, Transform<AmVariant(2)>, Transform<AmVariant(3)>,
      Transform<AmVariant(4)>, Transform<AmVariant(5)>, Transform<AmVariant(6)>,
      Transform<AmVariant(7)>, Transform<AmVariant(8)>, Transform<kClassicalQft>};
  counts = {};
  kTransforms.at(static_cast<size_t>(algorithm - QFT_ALGORITHM_AM1))(kind, n);
  return counts;
}

Counts CountBaseline(Baseline baseline, size_t n) {
  counts = {};
  BaselineDft<double>(baseline, std::vector<Pair<Counted>>(n).data(), n);
  return counts;
}

}  // namespace qft::papers
