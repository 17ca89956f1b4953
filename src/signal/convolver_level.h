// One level of a partitioned convolver: a part of the response, in equal blocks, by overlap-save.

#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstddef>

#include "kernels/move/rows.h"
#include "kernels/signal/convolution.h"
#include "signal/audio.h"

namespace qft::internal {

template <class T>
struct Responses {
  const T* values;
  size_t count, taps;
};

template <class T>
void RequireFinite(const Responses<T>& responses) {
  const T* const end = responses.values + responses.count * responses.taps;
  const T* const bad =
      std::find_if_not(responses.values, end, [](T tap) { return std::isfinite(tap); });
  const auto i = static_cast<size_t>(bad - responses.values);
  Require(bad == end, QFT_ERROR_INVALID_ARGUMENT, "tap ", i % responses.taps, " of response ",
          i / responses.taps, " is not finite");
}

struct LevelShape {
  size_t block;
  size_t first_tap;
  size_t partitions;
  // The ticks over which a block's work is spread. With more than 1, its result is a block late.
  size_t ticks;
};

// A channel's recent input and future output, each indexed by time modulo `size`.
template <class T>
struct Rings {
  T* input;
  T* output;
  size_t size;  // a power of two, and at least four blocks
};

// Spectra come from memory, and a shorter run of one ends before the prefetcher has caught up.
inline constexpr size_t kSliceBytes = 8 << 10;

template <class T>
class ConvolverLevel {
 public:
  ConvolverLevel(LevelShape shape, const Responses<T>& responses, size_t channels,
                 const qft_options& options, Target target)
      : shape_(shape),
        channels_(channels),
        pitch_(2 * shape.block + AlignedCount<T>(1)),
        shared_(responses.count == 1),
        forward_(RowPipeline<T>(QFT_R2C, 2 * shape.block, options, {}, {.packed = true})),
        inverse_(RowPipeline<T>(QFT_C2R, 2 * shape.block, options, {.packed = true})),
        kernels_(ChooseConvolution<T>(target)),
        rows_(ChooseRows<T>(target)),
        responses_(responses.count * shape.partitions * pitch_),
        history_(channels * shape.partitions * pitch_),
        sums_(channels * pitch_) {
    const size_t n = 2 * shape.block;
    Table<T> workspace(WorkspaceScalars());
    for (size_t i = 0; i < responses.count * shape.partitions; ++i) {
      const size_t first = shape.first_tap + i % shape.partitions * shape.block;
      const T* const taps = responses.values + i / shape.partitions * responses.taps + first;
      std::fill_n(workspace.begin(), n, T{0});
      std::transform(taps, taps + std::min(shape.block, responses.taps - first), workspace.begin(),
                     [n](T tap) { return tap / static_cast<T>(n); });
      forward_.Run({Signals<const T>::Rows(workspace.data(), n),
                    Signals<T>::Rows(&responses_[i * pitch_], pitch_), 1},
                   workspace.data() + n);
    }
  }

  size_t WorkspaceScalars() const {
    return 2 * shape_.block + std::max(forward_.WorkspaceScalars(), inverse_.WorkspaceScalars());
  }

  void Reset() {
    std::ranges::fill(history_, T{0});
    std::ranges::fill(sums_, T{0});
  }

  // Does this tick's share for one channel, whose input is known up to `now`.
  // The channels take turns at the forward transform in the first quarter of the ticks, and at the
  // inverse in the last. The spectral sum is cut into slices, at which they take turns in the half
  // between.
  void Tick(size_t channel, uint64_t now, const Rings<T>& rings, T* workspace) noexcept {
    const auto [block, first_tap, partitions, ticks] = shape_;
    const uint64_t block_end = now & ~uint64_t{block - 1};
    const size_t tick = static_cast<size_t>(now - block_end) * ticks >> std::countr_zero(block);
    const size_t quarter = ticks / 4;
    const size_t middle = ticks - 2 * quarter;
    const size_t turn = quarter > 1 ? channel * quarter / channels_ : 0;
    const size_t newest =
        partitions - 1 - static_cast<size_t>((now >> std::countr_zero(block)) % partitions);
    const auto at = [&](uint64_t time) { return static_cast<size_t>(time & (rings.size - 1)); };
    T* const history = &history_[channel * partitions * pitch_];
    T* const sum = &sums_[channel * pitch_];
    const auto samples = Signals<T>::Rows(workspace, 2 * block);
    if (tick == turn) {
      Signals<T> input = Signals<T>::Rows(rings.input + at(block_end - 2 * block), 2 * block);
      if (at(block_end - block) == 0) {  // the ring ends between the two blocks
        std::copy_n(rings.input, block, std::copy_n(input.even, block, workspace));
        input = samples;
      }
      forward_.Run({input.Const(), Signals<T>::Rows(history + newest * pitch_, pitch_), 1},
                   workspace + 2 * block);
    }
    const size_t slices = std::clamp<size_t>(2 * block * sizeof(T) / kSliceBytes, 1, middle);
    const size_t every = middle >> std::countr_zero(slices);
    if (const size_t since = tick - quarter;
        since < middle && (since & (every - 1)) == (channel & (every - 1))) {
      const size_t slice = since >> std::countr_zero(every);
      const size_t step = 2 * block >> std::countr_zero(slices);
      kernels_.spectral_sum({&responses_[shared_ ? 0 : channel * partitions * pitch_], history,
                             partitions, newest, pitch_, slice * step, (slice + 1) * step, sum});
    }
    if (tick == 3 * quarter + turn) {
      inverse_.Run({Signals<const T>::Rows(sum, pitch_), samples, 1}, workspace + 2 * block);
      T* const output = rings.output + at(ticks == 1 ? block_end : block_end + block);
      rows_.add({workspace + block}, {output}, {output}, block,
                1);  // whole vectors, so it may be in place
    }
  }

 private:
  LevelShape shape_;
  size_t channels_;
  size_t pitch_;  // between spectra: a cache line more than they need, to spread them over the sets
  bool shared_;   // one response serves every channel
  Pipeline<T> forward_, inverse_;
  ConvolutionKernels<T> kernels_;
  RowKernels<T> rows_;
  Table<T> responses_;  // [response][partition]
  Table<T> history_;    // [channel][slot]
  Table<T> sums_;       // [channel]
};

}  // namespace qft::internal
