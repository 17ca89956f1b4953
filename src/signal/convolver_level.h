// One level of a partitioned convolver: a stretch of the response, in equal blocks, by
// overlap-save.

#pragma once

#include <cstddef>

#include "kernels/move/rows.h"
#include "kernels/signal/convolution.h"
#include "plan/pipeline.h"

namespace qft::internal {

template <class T>
struct Responses {
  const T* values;
  size_t count, taps;
};

struct LevelShape {
  size_t block;
  size_t first_tap;
  size_t partitions;
  // The ticks over which a block's work is spread. With 1, its result is due at once; with more, a
  // block later.
  size_t ticks;
};

// A channel's recent input and future output, each indexed by time modulo `size`.
template <class T>
struct Rings {
  T* input;
  T* output;
  size_t size;  // a power of two, and at least four blocks
};

template <class T>
class ConvolverLevel {
 public:
  ConvolverLevel(LevelShape shape, const Responses<T>& responses, size_t channels,
                 const qft_options& options, Target target);

  size_t WorkspaceScalars() const {
    return 2 * shape_.block + std::max(forward_.WorkspaceScalars(), inverse_.WorkspaceScalars());
  }
  void Reset();

  // Does this tick's share for one channel, whose input is known up to `now`.
  void Tick(size_t channel, uint64_t now, const Rings<T>& rings, T* workspace) noexcept;

 private:
  LevelShape shape_;
  size_t channels_;
  size_t pitch_;  // scalars per spectrum
  bool shared_;   // one response serves every channel
  Pipeline<T> forward_, inverse_;
  ConvolutionKernels<T> kernels_;
  RowKernels<T> rows_;
  Table<T> responses_;  // [response][partition]
  Table<T> history_;    // [channel][slot]
  Table<T> sums_;       // [channel]
};

}  // namespace qft::internal
