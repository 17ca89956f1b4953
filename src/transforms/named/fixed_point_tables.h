// The twiddles and the input order that the kernel of kernels/fixed/fixed_point.h takes. They have
// a header of their own so that the papers' program can build them for other codelets.

#pragma once

#include <algorithm>
#include <cmath>
#include <limits>

#include "base/table.h"
#include "kernels/fixed/fixed_point.h"
#include "planner/radices.h"
#include "transforms/fourier/untangle_table.h"

namespace qft::internal {

template <class T>
struct FixedPointTables {
  FixedPointTables(size_t cells, size_t codelet, int sign, bool real) {
    const UnitRoots roots(2 * cells);
    Radices radices;
    for (size_t span = 1; span < cells; span *= radices.back()) {
      const size_t radix = radices.emplace_back(FixedRadix(codelet, cells, span));
      for (size_t k = 0; k < span; ++k) {
        for (size_t leg = 1; leg < radix; ++leg)
          Append(roots(k * leg * (2 * cells / (span * radix))), sign);
      }
    }
    for (size_t k = 1; real && k <= cells / 2; ++k) Append(UntanglingFactor(roots(k)), sign);
    order = DigitReversal(radices);
  }

  // Appends a twiddle as TimesTwiddle reads it. The parts are clamped so that none is -1, which
  // MulFractions cannot square.
  void Append(CosSin point, int sign) {
    constexpr long double kLargest = std::numeric_limits<T>::max();
    for (const long double part : {point.cos, -sign * point.sin, sign * point.sin}) {
      twiddles.push_back(
          static_cast<T>(std::clamp(std::round(part * (kLargest + 1)), -kLargest, kLargest)));
    }
  }

  Table<T> twiddles;
  Table<uint32_t> order;
};

}  // namespace qft::internal
