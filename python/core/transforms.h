// The plan of rows, which the functions of qft.fft share with its kept plans and with qft.signal.

#pragma once

#include <utility>

#include "cached.h"

namespace qft::python {

// The sample stride and the signal distance of a qft_layout.
using Steps = std::pair<ptrdiff_t, ptrdiff_t>;

struct LinePlan : Cached {
  LinePlan() = default;
  LinePlan(int kind, bool wide, size_t n, int norm, Division division, Steps in, Steps out,
           size_t typical_count, size_t input_length, int algorithm);

  void Execute(nb::handle in, nb::handle out, size_t count) const;

  detail::Handle<qft_plan, qft_plan_destroy> plan;
};

// The library's plan inside a qft._core.LinePlan.
inline const qft_plan* PlanOf(nb::handle line_plan) {
  return nb::cast<const LinePlan&>(line_plan).plan.get();
}

}  // namespace qft::python
