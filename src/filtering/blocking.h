// How a convolution is cut into blocks, and by which method each is filtered.
//
// A block is a box of samples, copied row after row into one line, with zeros where the signal has
// none. The filter is laid out in a line in the same way. Moving by one row is then moving by a
// fixed distance, so the convolution of the two lines holds that of the two boxes. Where a row runs
// over into the next, it spoils only values that overlap-save drops. So one convolution of lines
// serves any number of axes.

#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "filtering/job.h"

namespace qft::internal {

// Direct sums take the taps in pieces of this many. Each is summed apart, which keeps the error
// small.
inline constexpr size_t kDirectPieceTaps = 64;

struct BlockAxis {
  size_t size;    // the samples in a block
  size_t lead;    // those of them that come before the block's first result
  size_t hop;     // the results that a block gives
  size_t blocks;  // along this axis
  size_t pitch;   // the distance in the line between neighbours along this axis
};

struct Blocking {
  std::vector<BlockAxis> axes;
  size_t line = 0;              // the elements of a block
  size_t transform_length = 0;  // in complex values; 0 for direct sums
  // Convolution commutes. If the filter is the longer, it may be cut up in the signal's place.
  bool swaps_operands = false;
  double cost = 0;  // of one signal, in vector operations

  size_t BlockCount() const;
  std::string Describe() const;
};

// The cheapest that the job's method allows. It throws if the job is too large.
Blocking ChooseBlocking(const ConvolutionJob& job);

// The job with the filter in the signal's place, and the signal in the filter's.
ConvolutionJob WithOperandsSwapped(ConvolutionJob job);

}  // namespace qft::internal
