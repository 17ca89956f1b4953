// The papers' N / 4 constants, as CarrierTable reads them.

#pragma once

#include "algorithms/variant.h"
#include "base/table.h"

namespace qft::internal {

template <class T>
Table<T> CarrierConstants(Variant variant, size_t periodization) {
  Table<T> constants(periodization / 4);
  const UnitRoots roots(periodization);
  for (size_t p = 0; p < constants.size(); ++p)
    constants[p] = static_cast<T>(p == 0 ? kCosEighthTurn : CarrierAt(variant, roots(p)));
  return constants;
}

}  // namespace qft::internal
