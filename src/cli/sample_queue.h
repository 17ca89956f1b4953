// The samples that have been read from a recording and not yet used. The queue grows only with what
// the recording really holds, so a command can look at a whole frame, however long the flags make
// that, before it spends any memory on the transform.

#pragma once

#include <algorithm>
#include <cstddef>
#include <span>
#include <vector>

#include "cli/input/audio_reader.h"

namespace qft::cli {

// Lengths count the samples of one channel.
template <class T>
class SampleQueue {
 public:
  explicit SampleQueue(AudioReader<T>& reader)
      : reader_(reader), width_(reader.Channels() * reader.Parts()) {}

  // Reads until the queue has `length` samples, and returns false if the recording ends before.
  bool Fill(size_t length) {
    if (length_ < length && !ended_) MoveToFront();
    while (length_ < length && !ended_) {
      const size_t room = std::max({values_.size() / width_, 2 * length_, kFirstValues / width_});
      const size_t wanted = std::min(room, length) - length_;
      values_.resize(std::max(values_.size(), (length_ + wanted) * width_));
      const size_t read = reader_.Read(&values_[length_ * width_], wanted);
      length_ += read;
      ended_ = read < wanted;
    }
    return length_ >= length;
  }

  size_t Length() const { return length_; }

  // The oldest `length` samples, with their channels interleaved.
  std::span<const T> Front(size_t length) const {
    return std::span(values_).subspan(first_ * width_, length * width_);
  }

  // Forgets the oldest `length` samples.
  void Drop(size_t length) {
    first_ += length;
    length_ -= length;
  }

 private:
  // The queue's first size, of all the channels together. It doubles from there.
  static constexpr size_t kFirstValues = size_t{1} << 18;

  void MoveToFront() {
    if (first_ != 0) std::ranges::copy(Front(length_), values_.begin());
    first_ = 0;
  }

  AudioReader<T>& reader_;
  size_t width_;  // the values of one instant
  std::vector<T> values_;
  size_t first_ = 0, length_ = 0;
  bool ended_ = false;
};

}  // namespace qft::cli
