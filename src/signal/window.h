// Window values.

#pragma once

#include <cstddef>
#include <vector>

#include "qft/window.h"

namespace qft::internal {

// Throws for an unknown shape, a bad parameter, or a value of the caller's that is not finite.
std::vector<double> WindowValues(const qft_window& window, size_t n);

}  // namespace qft::internal
