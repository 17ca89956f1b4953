// Operation counts, from running the library's templates over a value type that counts.

#pragma once

#include <cstddef>

#include "papers/baselines.h"
#include "qft/plan.h"

namespace qft::papers {

struct Counts {
  size_t multiplications = 0, additions = 0, halvings = 0;
  bool operator==(const Counts&) const = default;
};

// `algorithm` is the classical QFT or an AM variant; `kind` is c2c forward, r2c, DCT-0 or DST-0.
Counts CountQft(qft_algorithm algorithm, qft_kind kind, size_t n);

// Of the complex DFT.
Counts CountBaseline(Baseline baseline, size_t n);

}  // namespace qft::papers
