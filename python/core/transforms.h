// The plan of rows, which the functions of qft.fft share with its kept plans.

#pragma once

#include "binding.h"

namespace qft::python {

// The library's plan inside a qft._core.LinePlan.
const qft_plan* PlanOf(nb::handle line_plan);

}  // namespace qft::python
