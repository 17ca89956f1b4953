// Where the elements of one side of a call lie, and whether the buffers of a call collide.
//
// Every call is checked before it writes anything, and for a short transform those checks would
// take as long as the transform. So all that does not depend on the call's pointers and count is
// worked out when the plan is made, and QuickCheck accepts the usual call in a few comparisons.

#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <initializer_list>

#include "kernels/simd/memory.h"
#include "planner/problem.h"
#include "qft/plan.h"

namespace qft::internal {

// The absolute value, which is right for the most negative number too.
inline size_t Magnitude(ptrdiff_t value) {
  return value < 0 ? 0 - static_cast<size_t>(value) : static_cast<size_t>(value);
}

// The distance between two addresses, which may be in different allocations and in either order.
inline size_t BytesBetween(const void* a, const void* b) {
  return Magnitude(
      static_cast<ptrdiff_t>(reinterpret_cast<uintptr_t>(a) - reinterpret_cast<uintptr_t>(b)));
}

// The addresses from `begin` up to `end`.
struct ByteRange {
  uintptr_t begin = 0, end = 0;

  static ByteRange Of(const void* data, size_t bytes) {
    const auto first = reinterpret_cast<uintptr_t>(data);
    return {.begin = first, .end = first + bytes};
  }
  bool Overlaps(ByteRange other) const { return begin < other.end && other.begin < end; }
};

inline bool AreApart(ByteRange a, ByteRange b, ByteRange c) {
  return !a.Overlaps(b) && !a.Overlaps(c) && !b.Overlaps(c);
}

// What a stride steps over: one real, both parts of a complex value, or one part of a complex value
// whose other part is in a second array.
enum class Element { kReal, kInterleaved, kSplit };

inline Element ElementOf(bool is_complex, const qft_options& options) {
  if (!is_complex) return Element::kReal;
  return options.split_complex != 0 ? Element::kSplit : Element::kInterleaved;
}

// A qft_layout with its defaults filled in, for signals of a known length.
class Layout {
 public:
  // A signal has `length` elements. If no distance is given, each starts `room` strides after the
  // one before.
  Layout(qft_layout given, size_t length, size_t room, Element element,
         size_t scalar_bytes) noexcept;

  // Throws if a single signal is too large to address. `side` names the layout in the message.
  void RequireAddressable(const char* side) const;

  // The most signals whose addresses do not overflow.
  size_t MostSignals() const { return most_signals_; }
  // The most signals of which no two share an element.
  size_t MostDisjointSignals() const { return most_disjoint_; }

  // The elements from the lowest to the highest of `count` signals, or SIZE_MAX on overflow.
  size_t Extent(size_t count) const;

  // The bytes of that extent. The count must be from 1 to MostSignals().
  ByteRange Range(const void* data, size_t count) const {
    const ptrdiff_t last_signal = static_cast<ptrdiff_t>(count - 1) * distance_ * element_bytes_;
    const ptrdiff_t lowest_signal = last_signal < 0 ? last_signal : 0;
    const ptrdiff_t highest_signal = last_signal > 0 ? last_signal : 0;
    const auto first = reinterpret_cast<uintptr_t>(data);
    return {.begin = first + static_cast<uintptr_t>(lowest_signal + signal_begin_),
            .end = first + static_cast<uintptr_t>(highest_signal + signal_end_)};
  }

  // Whether a signal can be written in the layout `out`, from the same address as this layout has,
  // without touching the input of any other signal.
  bool AllowsInPlace(const Layout& out, size_t count) const;

  // Whether two arrays of this layout, such as real and imaginary parts, may share an element.
  bool MayCollide(const void* a, const void* b, size_t count) const;

  Access HowToAccess() const;

  // How many channels are interleaved, or 0 if the signals are not interleaved.
  size_t Channels() const {
    return HowToAccess() == Access::kChannels && most_disjoint_ < SIZE_MAX ? most_disjoint_ : 0;
  }

  // A signal of one element never applies its stride, and so matches any.
  bool HasStrideOf(const Layout& other) const {
    return stride_ == other.stride_ || length_ == 1 || other.length_ == 1;
  }

  size_t ScalarBytes() const {
    return static_cast<size_t>(element_bytes_) / (element_ == Element::kInterleaved ? 2 : 1);
  }
  bool IsSplit() const { return element_ == Element::kSplit; }
  ptrdiff_t Stride() const { return stride_; }
  ptrdiff_t Distance() const { return distance_; }

  // The signals at `data`, as the kernels take them. Only a split layout uses `imaginary_parts`.
  template <class T, class Void>
  Signals<T> View(Void* data, Void* imaginary_parts = nullptr) const {
    T* const first = static_cast<T*>(data);
    if (element_ == Element::kReal) return Signals<T>::Reals(first, stride_, distance_);
    if (element_ == Element::kSplit)
      return Signals<T>(first, static_cast<T*>(imaginary_parts), stride_, distance_);
    return Signals<T>(first, first + 1, 2 * stride_, 2 * distance_);
  }

 private:
  size_t length_;
  Element element_;
  ptrdiff_t element_bytes_;
  ptrdiff_t stride_, distance_ = 0;              // in elements
  ptrdiff_t signal_begin_ = 0, signal_end_ = 0;  // in bytes from a signal's first element
  size_t most_signals_ = 0, most_disjoint_ = 0;
};

// Accepts the usual call, whose arrays start at their lowest element and lie apart. A call that it
// does not accept may still be sound, and goes on to the full checks.
class QuickCheck {
 public:
  QuickCheck() = default;  // This one accepts nothing.
  QuickCheck(const Layout& in, const Layout& out, size_t scalar_bytes, size_t workspace_bytes);

  // It is one expression, so that the first condition that fails ends the work.
  bool Accepts(const void* in, const void* out, size_t count, const void* workspace) const {
    const auto from = reinterpret_cast<uintptr_t>(in);
    const auto to = reinterpret_cast<uintptr_t>(out);
    const auto scratch = reinterpret_cast<uintptr_t>(workspace);
    const size_t further_signals = count - 1;  // A count of 0 wraps round, and is not accepted.
    const size_t read = in_.first_signal + further_signals * in_.further_signal;
    const size_t written = out_.first_signal + further_signals * out_.further_signal;
    return further_signals < most_signals_ &&                // The count is in range,
           std::min({from, to, scratch}) != 0 &&             // no pointer is null,
           ((from | to) & misalignment_bits_) == 0 &&        // both arrays are aligned,
           Apart(from, read, scratch, workspace_bytes_) &&   // the workspace is clear of the input
           Apart(to, written, scratch, workspace_bytes_) &&  // and of the output,
           (Apart(from, read, to, written) ||                // and those two lie apart
            (from == to && further_signals == 0));           // or are one signal in place.
  }

 private:
  // The bytes that one signal spans, and those that each further signal adds.
  struct Footprint {
    size_t first_signal, further_signal;
  };

  // A negative difference wraps round to a vast one, so either array may come first.
  static bool Apart(uintptr_t a, size_t a_bytes, uintptr_t b, size_t b_bytes) {
    return b - a >= a_bytes && a - b >= b_bytes;
  }

  size_t most_signals_ = 0, misalignment_bits_ = 0, workspace_bytes_ = 0;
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

// Makes all the checks of a call that cannot work in place. Both counts must be 1 or more.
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
