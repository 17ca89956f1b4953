// One level of a partitioned convolver: a part of the response, in equal blocks, by overlap-save.

#pragma once

#include <bit>

#include "convolution/responses.h"
#include "convolution/voice.h"
#include "kernels/move/rows.h"
#include "kernels/signal/convolution.h"

namespace qft::internal {

struct LevelShape {
  size_t block;
  size_t first_tap;
  size_t partitions;
  // The ticks over which a block's work is spread. With more than 1, its result is a block late.
  size_t ticks;
};

// The channels' recent input and future output, each indexed by time modulo `size`.
template <class T>
struct Rings {
  Signals<T> inputs, outputs;
  size_t size;  // a power of two, and at least four blocks

  size_t At(uint64_t time) const { return static_cast<size_t>(time & (size - 1)); }
};

// Spectra come from memory, and a shorter run of one ends before the prefetcher has caught up.
inline constexpr size_t kSliceBytes = 8 << 10;

template <class T>
class ConvolverLevel {
 public:
  ConvolverLevel(LevelShape shape, const Routing& routing, const qft_options& options,
                 Target target)
      : shape_(shape),
        routing_(routing),
        n_(2 * shape.block),
        pitch_(n_ + AlignedCount<T>(1)),
        group_(std::clamp<size_t>(kSliceBytes / sizeof(T) / n_, 1, routing.outputs)),
        sum_rows_(shape.partitions >= 2 * kSumsAhead ? kSumsAhead : 1),
        forward_(RowPipeline<T>(QFT_R2C, n_, options, {}, {.packed = true})),
        inverse_(RowPipeline<T>(QFT_C2R, n_, options, {.packed = true})),
        kernels_(ChooseConvolution<T>(target)),
        rows_(ChooseRows<T>(target)),
        history_(routing.inputs * shape.partitions * pitch_),
        sums_(2 * routing.outputs * sum_rows_ * pitch_) {}

  size_t WorkspaceScalars() const {
    return group_ * n_ + std::max(forward_.WorkspaceScalars(), inverse_.WorkspaceScalars());
  }

  // This level's part of the responses. It may run beside Tick.
  Table<T> Spectra(const Responses<T>& responses) const {
    Table<T> spectra(responses.count * shape_.partitions * pitch_);
    Table<T> workspace(WorkspaceScalars());
    for (size_t i = 0; i < responses.count * shape_.partitions; ++i) {
      const size_t first = shape_.first_tap + i % shape_.partitions * shape_.block;
      if (first >= responses.taps) continue;
      const T* const taps = responses.values + i / shape_.partitions * responses.taps + first;
      std::fill_n(workspace.begin(), n_, T{0});
      std::transform(taps, taps + std::min(shape_.block, responses.taps - first), workspace.begin(),
                     [&](T tap) { return tap / static_cast<T>(n_); });
      forward_.Run({Signals<const T>::Rows(workspace.data(), n_),
                    Signals<T>::Rows(&spectra[i * pitch_], pitch_), 1},
                   workspace.data() + n_);
    }
    return spectra;
  }

  void Reset() {
    std::ranges::fill(history_, T{0});
    std::ranges::fill(sums_, T{0});
  }

  // The time of the first output that no work has begun on.
  uint64_t Untouched(uint64_t now) const { return Due(now) + shape_.block; }

  // Does this tick's share for some outputs and their inputs, which are known up to `now`.
  // The channels take turns at the forward transform in the first quarter of the ticks, and at the
  // inverse in the last. The spectral sum is cut into slices, at which they take turns in the half
  // between. Those with the same turn are one batch.
  void Tick(Range outputs, uint64_t now, const Rings<T>& rings, const Mix<T>& mix, size_t level,
            T* workspace) noexcept {
    const size_t tick =
        static_cast<size_t>(now - BlockEnd(now)) * shape_.ticks >> std::countr_zero(shape_.block);
    const size_t quarter = shape_.ticks / 4;
    Analyse(WithTurn(tick, routing_.InputsOf(outputs), routing_.inputs), now, rings, workspace);
    mix.ForEachHeard(Due(now), shape_.block, [&](const Filters<T>& filters) {
      Sum(outputs, tick - quarter, now, filters, filters.spectra[level].data());
      Synthesise(WithTurn(tick - 3 * quarter, outputs, routing_.outputs), Due(now), rings, mix,
                 filters, workspace);
    });
  }

 private:
  uint64_t BlockEnd(uint64_t now) const { return now & ~uint64_t{shape_.block - 1}; }
  uint64_t Due(uint64_t now) const {
    return BlockEnd(now) + (shape_.ticks == 1 ? 0 : shape_.block);
  }
  size_t Newest(uint64_t now) const {
    return shape_.partitions - 1 -
           static_cast<size_t>((now >> std::countr_zero(shape_.block)) % shape_.partitions);
  }
  size_t RowOf(uint64_t due) const {
    return static_cast<size_t>(due >> std::countr_zero(shape_.block)) & (sum_rows_ - 1);
  }
  Signals<T> SumsOf(const Filters<T>& filters, size_t row) {
    return Signals<T>::Rows(&sums_[row * pitch_], sum_rows_ * pitch_)
        .From(filters.side * routing_.outputs);
  }

  // Those of the channels whose turn this is, out of `all`.
  Range WithTurn(size_t turn, Range channels, size_t all) const {
    const size_t turns = std::max<size_t>(shape_.ticks / 4, 1);
    if (turn >= turns) return {0, 0};
    const auto first_of = [&](size_t i) {
      return std::clamp((i * all + turns - 1) >> std::countr_zero(turns), channels.first,
                        channels.End());
    };
    return {first_of(turn), first_of(turn + 1) - first_of(turn)};
  }

  void Analyse(Range inputs, uint64_t now, const Rings<T>& rings, T* workspace) {
    if (inputs.count == 0) return;
    const size_t block = shape_.block;
    const auto spectra =
        Signals<T>::Rows(&history_[Newest(now) * pitch_], shape_.partitions * pitch_);
    const Signals<T> older = rings.inputs.After(rings.At(BlockEnd(now) - n_));
    if (rings.At(BlockEnd(now) - block) != 0)
      return forward_.Run(
          {older.From(inputs.first).Const(), spectra.From(inputs.first), inputs.count}, workspace);
    for (size_t i = inputs.first; i < inputs.End(); ++i) {  // the ring ends between the two blocks
      std::copy_n(rings.inputs.From(i).even, block,
                  std::copy_n(older.From(i).even, block, workspace));
      forward_.Run({Signals<const T>::Rows(workspace, n_), spectra.From(i), 1}, workspace + n_);
    }
  }

  // `since` counts the ticks of the middle half.
  void Sum(Range outputs, size_t since, uint64_t now, const Filters<T>& filters, const T* spectra) {
    const size_t middle = shape_.ticks - shape_.ticks / 4 * 2;
    if (since >= middle) return;
    const size_t slices = std::clamp<size_t>(n_ * sizeof(T) / kSliceBytes, 1, middle);
    const size_t every = middle >> std::countr_zero(slices);
    const size_t step = n_ >> std::countr_zero(slices);
    const size_t slice = since >> std::countr_zero(every);
    const size_t begin = slice * step;
    const size_t stride = shape_.partitions * pitch_;
    const uint64_t due = Due(now);
    const size_t row = RowOf(due);
    const size_t newest = Newest(now);
    const size_t per_tick = (routing_.outputs + every - 1) >> std::countr_zero(every);
    const size_t earlier = slice * routing_.outputs + (since & (every - 1)) * per_tick;
    for (size_t output = outputs.first + ((since - outputs.first) & (every - 1));
         output < outputs.End(); output += every) {
      // In the order that they come, these sums take turns at looking ahead, which keeps the ticks
      // even. New responses wait for theirs.
      const size_t age = (row + earlier + (output >> std::countr_zero(every))) & (sum_rows_ - 1);
      const bool begun = sum_rows_ > 1 && (filters.since == 0 ||
                                           due + shape_.block > filters.since + age * shape_.block);
      const Range inputs = routing_.InputsOf({output, 1});
      for (size_t input = inputs.first; input < inputs.End(); ++input) {
        const size_t response = routing_.Response(input, output);
        const size_t taps = std::max(filters.taps[response], shape_.first_tap) - shape_.first_tap;
        if (taps == 0 && input != inputs.first) continue;
        SpectralSumArgs<T> args{
            spectra + response * stride,
            &history_[input * stride],
            std::min((taps + shape_.block - 1) >> std::countr_zero(shape_.block),
                     shape_.partitions),
            shape_.partitions,
            newest,
            pitch_,
            begin,
            begin + step,
            SumsOf(filters, 0).From(output).even,
            input != inputs.first};
        if (begun) {
          if (age == 0) kernels_.sums_ahead(args, row);
          args.partitions = std::min(args.partitions, kSumsAhead - 1);
          args.adds = true;
        }
        args.sum += row * pitch_;
        kernels_.spectral_sum(args);
      }
    }
  }

  void Synthesise(Range outputs, uint64_t due, const Rings<T>& rings, const Mix<T>& mix,
                  const Filters<T>& filters, T* workspace) {
    const size_t block = shape_.block;
    for (size_t first = outputs.first; first < outputs.End(); first += group_) {
      const size_t count = std::min(group_, outputs.End() - first);
      inverse_.Run(
          {SumsOf(filters, RowOf(due)).From(first).Const(), Signals<T>::Rows(workspace, n_), count},
          workspace + group_ * n_);
      for (size_t i = 0; i < count; ++i) {
        T* const samples = workspace + i * n_ + block;
        T* const output = rings.outputs.From(first + i).even + rings.At(due);
        if (mix.Fades(due, block)) mix.Weigh(filters, due, samples, block);
        rows_.add({samples}, {output}, {output}, block, 1);  // whole vectors, so it may be in place
      }
    }
  }

  LevelShape shape_;
  Routing routing_;
  size_t n_;
  size_t pitch_;  // between spectra: a cache line more than they need, to spread them over the sets
  size_t group_;  // the outputs that are transformed at once
  size_t sum_rows_;  // the blocks whose sums are begun at once
  Pipeline<T> forward_, inverse_;
  ConvolutionKernels<T> kernels_;
  RowKernels<T> rows_;
  Table<T> history_;  // [input][slot]
  Table<T> sums_;     // [side][output][block]
};

}  // namespace qft::internal
