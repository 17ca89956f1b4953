// Chooses the codelets for a length, by a count of vector operations. A strategy asks here for the
// radices of its passes and their cost, and adds the cost of its own steps.

#pragma once

#include <cstddef>

#include "kernels/fft/pass.h"
#include "kernels/fft/real_pass.h"
#include "planner/radices.h"

namespace qft::internal {

struct Factoring {
  Radices radices;
  double cost = 0;  // operations per vector of data
};

// Whether n has no prime factor above `largest_prime`. By default, whether passes can make it up.
bool IsSmooth(size_t n, size_t largest_prime = kLargestDirectPrime);

// The operations per vector of a complex codelet, and of a real one.
double CodeletCost(size_t radix, Target target);
double RealCodeletCost(size_t radix);

// The cost per vector of the spills in a kernel that holds this many vectors at once.
double SpillCost(size_t vectors, Target target);

// The radices that a pass can have at a smooth length, in rising order.
Radices RadicesOf(size_t n, Target target);

// The cheapest passes along a tile of n cells, for a smooth n. `first`, if set, is the first radix.
// With `leaves`, the last pass writes the caller's memory.
Factoring FactorComplex(size_t n, Target target, size_t cell_bytes, size_t first = 0,
                        bool leaves = false);

// The cheapest real passes down n rows that lie `row_bytes` apart. The result has no radices if
// real passes cannot make up n. Only a forward transform may take primes that have no codelet.
Factoring FactorReal(size_t n, Target target, size_t scalar_bytes, size_t row_bytes,
                     size_t largest_prime = kLargestRealCodeletPrime);

// The least multiple of `multiple` from n on whose other prime factors are 2, 3 and 5.
size_t NextSmooth(size_t n, size_t multiple);

}  // namespace qft::internal
