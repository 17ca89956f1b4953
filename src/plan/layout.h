// One side of a call: where its elements lie, and whether buffers collide.

#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <initializer_list>

#include "kernels/simd/memory.h"
#include "planner/problem.h"
#include "qft/plan.h"

namespace qft::internal {

inline size_t Magnitude(ptrdiff_t value) {
  return value < 0 ? 0 - static_cast<size_t>(value) : static_cast<size_t>(value);
}

// The addresses from `begin` up to `end`.
struct ByteRange {
  uintptr_t begin = 0, end = 0;

  static ByteRange Of(const void* data, size_t bytes) {
    return {reinterpret_cast<uintptr_t>(data), reinterpret_cast<uintptr_t>(data) + bytes};
  }
  bool Overlaps(ByteRange other) const { return begin < other.end && other.begin < end; }
};

inline bool AreApart(ByteRange a, ByteRange b, ByteRange c) {
  return !a.Overlaps(b) && !a.Overlaps(c) && !b.Overlaps(c);
}

enum class Element { kReal, kInterleaved, kSplit };

class Layout {
 public:
  // `length` elements per signal. By default, signals follow each other every `room` elements.
  Layout(qft_layout given, size_t length, size_t room, Element element,
         size_t scalar_bytes) noexcept;

  // Throws if a single signal is too large to address. `side` names it in the message.
  void RequireAddressable(const char* side) const;

  // The most signals that can be addressed, and the most that share no element.
  size_t MostSignals() const { return most_signals_; }
  size_t MostDisjointSignals() const { return most_disjoint_; }

  // In elements; SIZE_MAX on overflow.
  size_t Extent(size_t count) const;

  // For 1 to MostSignals() signals.
  ByteRange Range(const void* data, size_t count) const {
    const ptrdiff_t last = static_cast<ptrdiff_t>(count - 1) * distance_ * element_bytes_;
    const auto base = reinterpret_cast<uintptr_t>(data);
    return {base + static_cast<uintptr_t>(signal_begin_ + (last < 0 ? last : 0)),
            base + static_cast<uintptr_t>(signal_end_ + (last > 0 ? last : 0))};
  }

  // Whether writing `out` over this layout, from the same address, leaves the other signals intact.
  bool AllowsInPlace(const Layout& out, size_t count) const;

  // Whether two arrays of this layout, such as real and imaginary parts, may share an element.
  bool MayCollide(const void* a, const void* b, size_t count) const;

  Access HowToAccess() const;

  // How many channels are interleaved, or 0 if they are not.
  size_t Channels() const {
    return HowToAccess() == Access::kChannels && most_disjoint_ < SIZE_MAX ? most_disjoint_ : 0;
  }

  // A lone element has no stride to differ in.
  bool StepsLike(const Layout& other) const {
    return stride_ == other.stride_ || length_ == 1 || other.length_ == 1;
  }

  size_t ScalarBytes() const {
    return static_cast<size_t>(element_bytes_) / (element_ == Element::kInterleaved ? 2 : 1);
  }
  bool IsSplit() const { return element_ == Element::kSplit; }
  ptrdiff_t Stride() const { return stride_; }
  ptrdiff_t Distance() const { return distance_; }

  template <class T, class Void>
  Signals<T> View(Void* data, Void* split = nullptr) const {
    T* const first = static_cast<T*>(data);
    if (element_ == Element::kReal) return Signals<T>::Reals(first, stride_, distance_);
    if (element_ == Element::kSplit) return {first, static_cast<T*>(split), stride_, distance_};
    return {first, first + 1, 2 * stride_, 2 * distance_};
  }

 private:
  size_t length_;
  Element element_;
  ptrdiff_t element_bytes_;
  ptrdiff_t stride_, distance_ = 0;              // in elements
  ptrdiff_t signal_begin_ = 0, signal_end_ = 0;  // in bytes from a signal's first element
  size_t most_signals_ = 0, most_disjoint_ = 0;
};

// The usual call, whose arrays start at their lowest element and lie apart, in a few comparisons.
// What it does not accept may still pass the full checks.
class QuickCheck {
 public:
  QuickCheck() = default;  // accepts nothing
  QuickCheck(const Layout& in, const Layout& out, size_t scalar_bytes, size_t workspace_bytes);

  bool Accepts(const void* in, const void* out, size_t count, const void* workspace) const {
    const auto from = reinterpret_cast<uintptr_t>(in);
    const auto to = reinterpret_cast<uintptr_t>(out);
    const auto scratch = reinterpret_cast<uintptr_t>(workspace);
    const size_t more = count - 1;
    const size_t read = in_.first + more * in_.further;
    const size_t written = out_.first + more * out_.further;
    return more < most_signals_ && std::min({from, to, scratch}) != 0 &&
           ((from | to) & misalignment_) == 0 && Apart(from, read, scratch, workspace_bytes_) &&
           Apart(to, written, scratch, workspace_bytes_) &&
           (Apart(from, read, to, written) || (from == to && more == 0));
  }

 private:
  struct Footprint {
    size_t first, further;  // that one signal spans, and that each further one adds
  };

  // The differences wrap round, so that neither array need come first.
  static bool Apart(uintptr_t a, size_t a_bytes, uintptr_t b, size_t b_bytes) {
    return b - a >= a_bytes && a - b >= b_bytes;
  }

  size_t most_signals_ = 0, misalignment_ = 0, workspace_bytes_ = 0;
  Footprint in_ = {}, out_ = {};
};

// Checks that no pointer is null, and that each is aligned to `scalar_bytes`, a power of two.
inline qft_status CheckPointers(std::initializer_list<const void*> pointers, size_t scalar_bytes) {
  uintptr_t bits = 0;
  for (const void* pointer : pointers) {
    if (pointer == nullptr) return QFT_ERROR_NULL_POINTER;
    bits |= reinterpret_cast<uintptr_t>(pointer);
  }
  return (bits & (scalar_bytes - 1)) == 0 ? QFT_OK : QFT_ERROR_MISALIGNED;
}

// All the checks of a call that cannot work in place, for counts from 1.
inline qft_status CheckApart(const Layout& input, const void* in, size_t in_count,
                             const Layout& output, const void* out, size_t out_count,
                             ByteRange workspace) {
  if (workspace.begin == 0) return QFT_ERROR_NULL_POINTER;
  if (in == nullptr || out == nullptr) return QFT_ERROR_NULL_POINTER;
  if (const qft_status status = CheckPointers({in}, input.ScalarBytes())) return status;
  if (const qft_status status = CheckPointers({out}, output.ScalarBytes())) return status;
  if (in_count > input.MostSignals() || out_count > output.MostSignals()) return QFT_ERROR_OVERFLOW;
  const bool apart = AreApart(input.Range(in, in_count), output.Range(out, out_count), workspace);
  return apart && out_count <= output.MostDisjointSignals() ? QFT_OK : QFT_ERROR_OVERLAP;
}

}  // namespace qft::internal
