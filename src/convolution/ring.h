// A window in time on several channels: the latest input, or the output that is yet to sound.

#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>

#include "base/range.h"
#include "base/table.h"
#include "kernels/simd/memory.h"

namespace qft::internal {

// Each channel is a row, in which the sample of a time lies at that time modulo the ring's size.
template <class T>
class Ring {
 public:
  Ring() = default;

  // `samples` is a power of two. Each row has room for `look_back` more before its start.
  Ring(size_t channels, size_t samples, size_t look_back = 0)
      : samples_(samples),
        look_back_(look_back),
        pitch_(look_back + samples + kSlack),
        values_(channels * pitch_) {}

  // The rows from that time on, as far as the ring's end.
  Signals<T> At(uint64_t time) {
    return Signals<T>::Rows(&values_[look_back_ + PlaceOf(time)], pitch_);
  }

  bool StartsAgainAt(uint64_t time) const { return PlaceOf(time) == 0; }

  // Puts a copy of each row's end before its start, where a filter that looks back will find it.
  void CopyEndBeforeStart(Range channels) {
    for (size_t channel = channels.first; channel < channels.End(); ++channel) {
      T* const before_start = &values_[channel * pitch_];
      std::copy_n(before_start + samples_, look_back_, before_start);
    }
  }

  void Clear(Range channels, uint64_t time, size_t samples) {
    const Signals<T> rows = At(time);
    for (size_t channel = channels.first; channel < channels.End(); ++channel)
      std::fill_n(rows.From(channel).even, samples, T{0});
  }

  void Clear() { std::ranges::fill(values_, T{0}); }

 private:
  // The filter reads and writes whole vectors, which may reach past a row's end.
  static constexpr size_t kSlack = AlignedCount<T>(1);

  size_t PlaceOf(uint64_t time) const { return static_cast<size_t>(time & (samples_ - 1)); }

  size_t samples_ = 0, look_back_ = 0, pitch_ = 0;
  Table<T> values_;
};

}  // namespace qft::internal
