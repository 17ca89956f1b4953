// Typed long signals.

#ifndef QFT_SAMPLES_HPP_
#define QFT_SAMPLES_HPP_

#include <cstdint>

#include "qft/plan.hpp"
#include "qft/samples.h"

namespace qft {

namespace detail {

template <class Sample>
inline constexpr qft_sample_format kSampleFormat = [] {
  if (std::same_as<Sample, int16_t>) return QFT_SAMPLE_INT16;
  if (std::same_as<Sample, int32_t>) return QFT_SAMPLE_INT32;
  if (std::same_as<Sample, int8_t>) return QFT_SAMPLE_INT8;
  if (std::same_as<Sample, uint8_t>) return QFT_SAMPLE_UINT8;
  return QFT_SAMPLE_FLOAT;
}();

}  // namespace detail

// Channels of equal length, one after another or interleaved. A sample takes kParts elements.
template <class T, size_t kParts = 1>
struct Signal {
  std::span<const T> samples;
  size_t channels = 1;
  bool interleaved = false;

  size_t Length() const noexcept { return channels == 0 ? 0 : samples.size() / channels / kParts; }
  bool IsWhole() const noexcept { return Length() * channels * kParts == samples.size(); }
  qft_signal ToC() const noexcept {
    const Layout side_by_side{.sample_stride = static_cast<ptrdiff_t>(channels),
                              .signal_distance = 1};
    return {.data = samples.data(),
            .length = Length(),
            .channels = channels,
            .layout = interleaved ? side_by_side : Layout{}};
  }
};

}  // namespace qft

#endif  // QFT_SAMPLES_HPP_
