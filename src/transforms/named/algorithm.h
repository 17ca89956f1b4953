// The named algorithms: what each is, what it can do and how accurate it is.

#pragma once

#include <string>

#include "algorithms/variant.h"
#include "base/table.h"
#include "kernels/whole/whole_qft.h"
#include "planner/problem.h"

namespace qft::internal {

// The named algorithm that a whole QFT of the problem runs, even if the problem asks for the
// default. The default's types II to IV run by rotations, and for them this is QFT_ALGORITHM_AUTO.
qft_algorithm WholeQftAlgorithm(const Problem& problem);

// For the classical QFT and the AM variants.
Variant VariantOf(qft_algorithm algorithm);

// Throws, saying what it has, if the algorithm lacks the kind, length, precision or memory mode.
void RequireSupported(const Problem& problem);

// The relative L2 error on noise.
double ExpectedError(const Problem& problem);

// The expected error, as a line of a plan's description.
std::string DescribeError(const Problem& problem);

// Where a plan in scrambled order leaves output scalar `index`.
size_t ScrambledPosition(const Problem& problem, size_t index);

// The papers' N / 4 constants, as CarrierTable reads them.
template <class T>
Table<T> CarrierConstants(Variant variant, size_t periodization) {
  Table<T> constants(periodization / 4);
  const UnitRoots roots(periodization);
  for (size_t p = 0; p < constants.size(); ++p)
    constants[p] = static_cast<T>(p == 0 ? kCosEighthTurn : CarrierAt(variant, roots(p)));
  return constants;
}

}  // namespace qft::internal
