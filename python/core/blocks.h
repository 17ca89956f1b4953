// What the streams share: each takes one call at a time, and takes a long block in slices, between
// which Python can act on Ctrl-C. How a stream's samples are cut into calls changes no bit.

#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <deque>
#include <stdexcept>
#include <vector>

#include "threads.h"

namespace qft::python {

// Marks a stream as in use for as long as it lives. It is made and destroyed under the
// interpreter's lock.
class Turn {
 public:
  explicit Turn(bool& busy) : busy_(busy) {
    if (busy) throw std::runtime_error("the stream is in use; it takes one call at a time");
    busy = true;
  }
  Turn(const Turn&) = delete;
  Turn& operator=(const Turn&) = delete;
  ~Turn() { busy_ = false; }

 private:
  bool& busy_;
};

// The samples in a slice, for a stream whose work on each sample is that of transforming
// `values_per_sample` values. A slice then takes some tens of milliseconds.
inline size_t SliceLength(size_t values_per_sample) {
  constexpr size_t kValuesPerSlice = size_t{1} << 23;
  constexpr size_t kShortestSlice = 256;  // the streams lose speed on shorter blocks
  const size_t length = kValuesPerSlice / std::max<size_t>(values_per_sample, 1);
  return std::max(std::bit_floor(length), kShortestSlice);
}

// Calls take(first, count) for each slice of a block of `length` samples, and runs Python's signal
// handlers between the slices. If a handler raises, the output of the slices so far is lost, so
// the stream is put back to its start by reset().
template <class Take, class Reset>
void TakeInSlices(size_t length, size_t slice_length, const Take& take, const Reset& reset) {
  for (size_t first = 0; first < length; first += slice_length) {
    if (first > 0 && PyErr_CheckSignals() != 0) {
      reset();
      throw nb::python_error();
    }
    take(first, std::min(slice_length, length - first));
  }
}

// Pushes a block to each stream by the library's call for many, and returns the frames that each
// wrote to its output, whose first axis is its capacity. describe(block) gives the library's form
// of a block.
template <class Stream, class Push, class Describe>
std::vector<size_t> PushToStreams(Status (*push_to_each)(Push*, size_t), const nb::list& streams,
                                  const nb::list& blocks, const nb::list& outs,
                                  const Describe& describe) {
  std::deque<Turn> turns;
  std::deque<Buffer> held;
  std::vector<Push> pushes;
  size_t bytes = 0;
  for (size_t i = 0; i < streams.size(); ++i) {
    Stream& stream = nb::cast<Stream&>(streams[i]);
    turns.emplace_back(stream.busy);
    const Buffer& block = held.emplace_back(blocks[i]);
    const Buffer& out = held.emplace_back(outs[i]);
    pushes.push_back({.stream = stream.stream.get(),
                      .block = describe(block),
                      .out = out.Data(),
                      .capacity = out.Length(0),
                      .frames = 0,
                      .status = QFT_OK});
    bytes += block.Bytes();
  }
  Run(bytes, 0, [&](void* /*workspace*/) { return push_to_each(pushes.data(), pushes.size()); });
  std::vector<size_t> frames(pushes.size());
  std::ranges::transform(pushes, frames.begin(), &Push::frames);
  return frames;
}

}  // namespace qft::python
