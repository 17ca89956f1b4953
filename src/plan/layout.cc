#include "plan/layout.h"

#include <algorithm>
#include <numeric>

#include "base/failure.h"

namespace qft::internal {

namespace {

// No sum of a few offsets up to this size overflows.
constexpr size_t kLargestBytes = PTRDIFF_MAX / 8;

}  // namespace

Layout::Layout(qft_layout given, size_t length, size_t room, Element element,
               size_t scalar_bytes) noexcept
    : length_(length),
      element_(element),
      element_bytes_(static_cast<ptrdiff_t>(element == Element::kInterleaved ? 2 * scalar_bytes
                                                                             : scalar_bytes)),
      stride_(given.sample_stride == 0 ? 1 : given.sample_stride) {
  const size_t largest = kLargestBytes / Magnitude(element_bytes_);
  if (Magnitude(stride_) > largest / room || Magnitude(given.signal_distance) > largest) return;
  distance_ =
      given.signal_distance == 0 ? static_cast<ptrdiff_t>(room) * stride_ : given.signal_distance;
  const ptrdiff_t last = static_cast<ptrdiff_t>(length - 1) * stride_ * element_bytes_;
  signal_begin_ = std::min<ptrdiff_t>(last, 0);
  signal_end_ = std::max<ptrdiff_t>(last, 0) + element_bytes_;
  most_signals_ = largest / Magnitude(distance_);
  // Signal stride / g is the first to meet signal 0, at its element distance / g, if that exists.
  const size_t common = std::gcd(Magnitude(stride_), Magnitude(distance_));
  most_disjoint_ = Magnitude(distance_) / common < length ? Magnitude(stride_) / common : SIZE_MAX;
  if (length == 1) stride_ = 1;  // it is never applied
}

void Layout::RequireAddressable(const char* side) const {
  Require(most_signals_ > 0, QFT_ERROR_OVERFLOW, "the ", side,
          " layout overflows; a signal, and the distance between two, may span up to ",
          kLargestBytes, " bytes");
}

size_t Layout::Extent(size_t count) const {
  if (count > most_signals_) return SIZE_MAX;
  return count == 0 ? 0
                    : (length_ - 1) * Magnitude(stride_) + (count - 1) * Magnitude(distance_) + 1;
}

bool Layout::AllowsInPlace(const Layout& out, size_t count) const {
  if (count == 1) return true;
  const ptrdiff_t distance_bytes = distance_ * element_bytes_;
  if (distance_bytes != out.distance_ * out.element_bytes_) return false;
  if (element_bytes_ == out.element_bytes_ && StepsLike(out)) {
    return count <= std::min(most_disjoint_, out.most_disjoint_);
  }
  const ptrdiff_t span =
      std::max(signal_end_, out.signal_end_) - std::min(signal_begin_, out.signal_begin_);
  return Magnitude(span) <= Magnitude(distance_bytes);
}

bool Layout::MayCollide(const void* a, const void* b, size_t count) const {
  if (!Range(a, count).Overlaps(Range(b, count))) return false;
  const size_t offset = Magnitude(static_cast<ptrdiff_t>(reinterpret_cast<uintptr_t>(a) -
                                                         reinterpret_cast<uintptr_t>(b))) /
                        Magnitude(element_bytes_);
  // Does offset = j * stride + s * distance have a solution with |j| < length and |s| < count?
  const auto stride = static_cast<ptrdiff_t>(Magnitude(stride_));
  const auto last = static_cast<ptrdiff_t>(count - 1);
  for (ptrdiff_t signal = -last; signal <= last; ++signal) {
    const ptrdiff_t rest = static_cast<ptrdiff_t>(offset) + signal * distance_;
    if (Magnitude(rest) < length_ * Magnitude(stride) && rest % stride == 0) return true;
  }
  return false;
}

Access Layout::HowToAccess() const {
  if (stride_ == 1) return IsSplit() ? Access::kScattered : Access::kRows;
  return distance_ == 1 ? Access::kChannels : Access::kScattered;
}

QuickCheck::QuickCheck(const Layout& in, const Layout& out, size_t scalar_bytes,
                       size_t workspace_bytes)
    : misalignment_(scalar_bytes - 1), workspace_bytes_(workspace_bytes) {
  const auto bytes = [](const Layout& side) {
    return Footprint{side.Range(nullptr, 1).end,
                     side.Range(nullptr, 2).end - side.Range(nullptr, 1).end};
  };
  if (std::min({in.Stride(), in.Distance(), out.Stride(), out.Distance()}) < 0) return;
  most_signals_ = std::min({in.MostSignals(), out.MostSignals(), out.MostDisjointSignals()});
  in_ = bytes(in);
  out_ = bytes(out);
}

}  // namespace qft::internal
