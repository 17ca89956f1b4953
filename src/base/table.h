// Aligned storage for a plan's constants, and the roots of unity that fill it.

#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <new>
#include <span>
#include <vector>

#include "base/circle.h"
#include "base/system/compiler.h"

namespace qft::internal {

// The widest vector and a cache line: workspaces and tables start on such a boundary.
inline constexpr size_t kAlignmentBytes = 64;

constexpr size_t DivideUp(size_t a, size_t b) { return (a + b - 1) / b; }
constexpr size_t RoundUp(size_t a, size_t multiple) { return DivideUp(a, multiple) * multiple; }

// DivideUp for a lane count, which is a power of two, without the division.
constexpr size_t VectorsFor(size_t count, size_t lanes) {
  return (count + lanes - 1) >> std::countr_zero(lanes);
}

// Rounds a number of scalars up to whole cache lines.
template <class T>
constexpr size_t AlignedCount(size_t scalars) {
  return RoundUp(scalars, kAlignmentBytes / sizeof(T));
}

// The bytes of the tables that this thread has made, less those that it has freed. What this gains
// while an object is created is nearly all the memory of that object, which a cache needs to know.
inline thread_local size_t table_bytes_of_thread = 0;

QFT_NOINLINE inline void* AllocateTable(size_t bytes) {
  void* const table = ::operator new (bytes, std::align_val_t{kAlignmentBytes});
  table_bytes_of_thread += bytes;
  return table;
}

QFT_NOINLINE inline void FreeTable(void* table, size_t bytes) {
  table_bytes_of_thread -= bytes;
  ::operator delete (table, std::align_val_t{kAlignmentBytes});
}

// NOLINTBEGIN(readability-identifier-naming): the standard's names
template <class T>
struct AlignedAllocator {
  using value_type = T;
  AlignedAllocator() = default;
  template <class U>
  explicit AlignedAllocator(const AlignedAllocator<U>& /*other*/) {}
  T* allocate(size_t n) { return static_cast<T*>(AllocateTable(n * sizeof(T))); }
  void deallocate(T* table, size_t n) { FreeTable(table, n * sizeof(T)); }
  bool operator==(const AlignedAllocator&) const = default;
};
// NOLINTEND(readability-identifier-naming)

template <class T>
using Table = std::vector<T, AlignedAllocator<T>>;

// The values rounded to T, and extended with zeros to `size`. No values give an empty table.
template <class T>
Table<T> RoundedTable(std::span<const double> values, size_t size = 0) {
  Table<T> table(values.empty() || size == 0 ? values.size() : size);
  for (size_t i = 0; i < values.size(); ++i) table[i] = static_cast<T>(values[i]);
  return table;
}

// Appends gain * (cos + i sign sin), rounded once.
template <class T>
void AppendComplex(Table<T>& table, CosSin point, long double sign, long double gain = 1) {
  table.push_back(static_cast<T>(gain * point.cos));
  table.push_back(static_cast<T>(gain * sign * point.sin));
}

// UnitCircle(index, period) for many indices, as products of two tables of sqrt(period) points.
class UnitRoots {
 public:
  explicit UnitRoots(uint64_t period)
      : period_(period), fine_bits_(static_cast<unsigned>(std::bit_width(period)) / 2) {
    const uint64_t step = uint64_t{1} << fine_bits_;
    for (uint64_t rest = 0; rest < step; ++rest) fine_.push_back(FirstOctant(rest, period));
    for (uint64_t rest = 0; rest <= period; rest += step)
      coarse_.push_back(FirstOctant(rest, period));
  }

  CosSin operator()(uint64_t index) const {
    return FromOctant(index, period_, [this](uint64_t rest) {
      return coarse_[static_cast<size_t>(rest >> fine_bits_)] *
             fine_[static_cast<size_t>(rest) & (fine_.size() - 1)];
    });
  }

 private:
  uint64_t period_;
  unsigned fine_bits_;
  std::vector<Point<Extended>> coarse_, fine_;
};

// The cosine and sine of each of n steps round the circle.
template <class T>
Table<T> CircleTable(size_t n) {
  const UnitRoots roots(n);
  Table<T> table;
  table.reserve(2 * n);
  for (size_t m = 0; m < n; ++m) AppendComplex(table, roots(m), 1);
  return table;
}

}  // namespace qft::internal
