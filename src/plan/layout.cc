// The arithmetic of layouts: their limits, and the ways in which their signals can meet.

#include "plan/layout.h"

#include <algorithm>
#include <numeric>

#include "base/failure.h"

namespace qft::internal {

namespace {

// No sum of a few offsets up to this size overflows.
constexpr size_t kLargestBytes = PTRDIFF_MAX / 8;

// Element j of signal 0 is also the first element of signal s if j * stride = s * distance. The
// least such s is stride / gcd, at j = distance / gcd. If a signal is too short to have that
// element, no two signals ever meet.
size_t CountDisjointSignals(size_t stride, size_t distance, size_t length) {
  const size_t divisor = std::gcd(stride, distance);
  const size_t first_shared_element = distance / divisor;
  return first_shared_element < length ? stride / divisor : SIZE_MAX;
}

}  // namespace

// A layout that overflows is left with a limit of 0 signals.
Layout::Layout(qft_layout given, size_t length, size_t room, Element element,
               size_t scalar_bytes) noexcept
    : length_(length),
      element_(element),
      element_bytes_(static_cast<ptrdiff_t>(element == Element::kInterleaved ? 2 * scalar_bytes
                                                                             : scalar_bytes)),
      stride_(given.sample_stride == 0 ? 1 : given.sample_stride) {
  const size_t most_elements = kLargestBytes / Magnitude(element_bytes_);
  if (Magnitude(stride_) > most_elements / room || Magnitude(given.signal_distance) > most_elements)
    return;
  distance_ =
      given.signal_distance == 0 ? static_cast<ptrdiff_t>(room) * stride_ : given.signal_distance;

  const ptrdiff_t last_element = static_cast<ptrdiff_t>(length - 1) * stride_ * element_bytes_;
  signal_begin_ = std::min<ptrdiff_t>(last_element, 0);
  signal_end_ = std::max<ptrdiff_t>(last_element, 0) + element_bytes_;
  most_signals_ = most_elements / Magnitude(distance_);
  most_disjoint_ = CountDisjointSignals(Magnitude(stride_), Magnitude(distance_), length);

  // The stride of a lone element is never applied, so such signals can be taken as rows.
  if (length == 1) stride_ = 1;
}

void Layout::RequireAddressable(const char* side) const {
  Require(most_signals_ > 0, QFT_ERROR_OVERFLOW, "the ", side,
          " layout overflows; a signal, and the distance between two, may span up to ",
          kLargestBytes, " bytes");
}

size_t Layout::Extent(size_t count) const {
  if (count > most_signals_) return SIZE_MAX;
  if (count == 0) return 0;
  return (length_ - 1) * Magnitude(stride_) + (count - 1) * Magnitude(distance_) + 1;
}

bool Layout::AllowsInPlace(const Layout& out, size_t count) const {
  if (count == 1) return true;
  const ptrdiff_t distance_bytes = distance_ * element_bytes_;
  if (distance_bytes != out.distance_ * out.element_bytes_) return false;

  // With the same elements on both sides, each result takes the places of its own input.
  if (element_bytes_ == out.element_bytes_ && HasStrideOf(out))
    return count <= std::min(most_disjoint_, out.most_disjoint_);

  // Otherwise, all that a signal covers on either side must end before the next signal starts.
  const ptrdiff_t covered_bytes =
      std::max(signal_end_, out.signal_end_) - std::min(signal_begin_, out.signal_begin_);
  return Magnitude(covered_bytes) <= Magnitude(distance_bytes);
}

// The arrays share an element if the gap between them is j * stride + s * distance, for some j with
// |j| < length and some s with |s| < count. This tries each s.
bool Layout::MayCollide(const void* a, const void* b, size_t count) const {
  if (!Range(a, count).Overlaps(Range(b, count))) return false;
  const auto gap = static_cast<ptrdiff_t>(BytesBetween(a, b) / Magnitude(element_bytes_));
  const size_t stride = Magnitude(stride_);
  const auto last_signal = static_cast<ptrdiff_t>(count - 1);
  for (ptrdiff_t signal = -last_signal; signal <= last_signal; ++signal) {
    const size_t rest = Magnitude(gap + signal * distance_);
    if (rest < length_ * stride && rest % stride == 0) return true;
  }
  return false;
}

Access Layout::HowToAccess() const {
  if (stride_ == 1) return IsSplit() ? Access::kScattered : Access::kRows;
  return distance_ == 1 ? Access::kChannels : Access::kScattered;
}

QuickCheck::QuickCheck(const Layout& in, const Layout& out, size_t scalar_bytes,
                       size_t workspace_bytes)
    : misalignment_bits_(scalar_bytes - 1), workspace_bytes_(workspace_bytes) {
  const bool runs_backwards =
      std::min({in.Stride(), in.Distance(), out.Stride(), out.Distance()}) < 0;
  if (runs_backwards) return;  // It then accepts nothing.

  const auto footprint_of = [](const Layout& side) {
    const size_t one_signal = side.Range(nullptr, 1).end;
    const size_t two_signals = side.Range(nullptr, 2).end;
    return Footprint{.first_signal = one_signal, .further_signal = two_signals - one_signal};
  };
  most_signals_ = std::min({in.MostSignals(), out.MostSignals(), out.MostDisjointSignals()});
  in_ = footprint_of(in);
  out_ = footprint_of(out);
}

}  // namespace qft::internal
