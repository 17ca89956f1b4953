// The constants of kernels/fft/untangle.h, for the strategies that halve a real transform.

#pragma once

#include "base/pinned.h"
#include "base/table.h"
#include "kernels/fft/untangle.h"
#include "planner/problem.h"

namespace qft::internal {

// A(k), but for the sign of its imaginary part, from the point at k / n of a turn.
inline CosSin UntanglingFactor(CosSin root) { return {(1 - root.sin) / 2, root.cos / 2}; }

// See Untangling::gain.
inline long double UntanglingGain(const Problem& problem) {
  return problem.kind == QFT_C2R ? 2 * problem.scale : problem.scale;
}

template <class T>
class UntangleTable : Pinned {
 public:
  explicit UntangleTable(const Problem& problem) {
    const bool inverse = problem.kind == QFT_C2R;
    const long double gain = UntanglingGain(problem);
    const UnitRoots roots(problem.n);
    factors_.reserve(problem.n / 2);
    for (size_t k = 1; k <= problem.n / 4; ++k)
      AppendComplex(factors_, UntanglingFactor(roots(k)), problem.Sign(), gain);
    args_ = {.half = problem.n / 2,
             .factors = factors_.data(),
             .gain = static_cast<T>(gain),
             .inverse = inverse,
             .packed = problem.IsPacked()};
  }

  const Untangling<T>& Args() const { return args_; }

 private:
  Table<T> factors_;
  Untangling<T> args_;
};

}  // namespace qft::internal
