// One level of a convolver: a part of the responses, in equal partitions, by overlap-save.
//
// Each block of input is transformed with the block before it, and the level keeps as many of
// those spectra as it has partitions. The spectrum of a block of output is the sum of each
// partition times the input that came that many blocks earlier. The second half of its inverse
// transform is the sound. This file does those three tasks, and the timetable says when. The
// transform is that of the convolution plans, whose two planes are here the two blocks.

#pragma once

#include <bit>

#include "convolution/responses.h"
#include "convolution/timetable.h"
#include "convolution/voice.h"
#include "kernels/move/rows.h"
#include "kernels/signal/convolution.h"
#include "transforms/fourier/unordered_fft.h"

namespace qft::internal {

template <class T>
class ConvolverLevel {
 public:
  // `index` is the level's place in the partitioning, and so in each voice.
  ConvolverLevel(const Partitioning& partitioning, size_t index, const Routing& routing,
                 Target target)
      : shape_(partitioning.levels[index]),
        index_(index),
        tick_(partitioning.tick),
        routing_(routing),
        timetable_(shape_, tick_, routing, sizeof(T)),
        pitch_(2 * shape_.block + AlignedCount<T>(1)),
        fft_(shape_.block, TargetForUnorderedFft(shape_.block, target, sizeof(T))),
        kernels_(ChooseConvolution<T>(target)),
        rows_(ChooseRows<T>(target)),
        history_(routing.inputs * shape_.partitions * pitch_) {}

  const LevelShape& Shape() const { return shape_; }

  size_t WorkspaceScalars() const { return 2 * PlanePitch<T>(shape_.block); }

  // This level's part of a new voice. `taps` has each response's length without the zeros at its
  // end. It may run on another thread beside Tick.
  VoiceLevel<T> Prepare(const Responses<T>& responses, std::span<const size_t> taps) const {
    VoiceLevel<T> part;
    part.partitions.reserve(taps.size());
    for (const size_t length : taps) part.partitions.push_back(shape_.PartitionsFor(length));
    part.most_partitions = std::ranges::max(part.partitions);
    part.looks_ahead = part.most_partitions >= kFewestPartitionsToLookAhead;
    part.spectra.resize(responses.count * part.most_partitions * pitch_);
    part.sums.resize(routing_.outputs * SumRows(part) * pitch_);
    Table<T> workspace(WorkspaceScalars());
    for (size_t response = 0; response < responses.count; ++response) {
      const std::span<const T> whole(responses.values + response * responses.taps, taps[response]);
      for (size_t partition = 0; partition < part.partitions[response]; ++partition) {
        TransformPartition(whole.subspan(shape_.first_tap + partition * shape_.block),
                           SpectraOf(part, response) + partition * pitch_, workspace.data());
      }
    }
    return part;
  }

  void Reset() { std::ranges::fill(history_, T{0}); }

  // When the result of the first block that is not yet complete starts to sound. A voice that joins
  // `now` misses none of this level's work for that time and later.
  uint64_t FirstUntouchedSample(uint64_t now) const { return BlockAt(now).due + shape_.block; }

  // Runs the tasks of the tick `now` for some outputs, and for the inputs that reach them.
  void Tick(uint64_t now, Range outputs, Ring<T>& input, std::span<Voice<T>* const> voices,
            T* workspace) noexcept {
    const Block block = BlockAt(now);
    const auto tick = static_cast<size_t>(now - block.end) >> std::countr_zero(tick_);
    for (const LevelTask& task : timetable_.TasksOf(tick)) {
      if (task.kind == LevelTask::Kind::kAnalyse) {
        Analyse(block, task.channels.Within(routing_.InputsOf(outputs)), input, workspace);
        continue;
      }
      for (Voice<T>* const voice : voices) {
        if (index_ >= voice->levels.size() || !voice->IsHeardIn(block.due, shape_.block)) continue;
        if (task.kind == LevelTask::Kind::kSum) {
          Sum(block, task, task.channels.Within(outputs), *voice);
        } else {
          Synthesise(block, task.channels.Within(outputs), *voice, workspace);
        }
      }
    }
  }

 private:
  // Looking ahead leaves the first partitions to be added block by block, and pays only if they are
  // the smaller part.
  static constexpr size_t kFewestPartitionsToLookAhead = 2 * kSumsAhead;

  // The latest complete block of input.
  struct Block {
    uint64_t number;
    uint64_t end;  // the time after its last sample
    uint64_t due;  // when its result starts to sound
  };

  Block BlockAt(uint64_t now) const {
    const uint64_t number = now >> std::countr_zero(shape_.block);
    const uint64_t end = number * shape_.block;
    return {.number = number, .end = end, .due = end + shape_.delay};
  }

  // Each block takes the slot before the last one's, so that older blocks follow newer ones.
  size_t SlotOf(const Block& block) const {
    return shape_.partitions - 1 - static_cast<size_t>(block.number % shape_.partitions);
  }
  Signals<T> HistoryIn(size_t slot) {
    return Signals<T>::Rows(&history_[slot * pitch_], shape_.partitions * pitch_);
  }

  T* SpectraOf(VoiceLevel<T>& part, size_t response) const {
    return &part.spectra[response * part.most_partitions * pitch_];
  }

  static size_t SumRows(const VoiceLevel<T>& part) { return part.looks_ahead ? kSumsAhead : 1; }
  static size_t SumRowOf(const VoiceLevel<T>& part, const Block& block) {
    return part.looks_ahead ? static_cast<size_t>(block.number % kSumsAhead) : 0;
  }
  Signals<T> SumsIn(VoiceLevel<T>& part, size_t row) const {
    return Signals<T>::Rows(&part.sums[row * pitch_], SumRows(part) * pitch_);
  }

  Planes<T> PlanesIn(T* workspace) const {
    return {workspace, workspace + PlanePitch<T>(shape_.block)};
  }

  // The spectrum of the first block of `taps`.
  void TransformPartition(std::span<const T> taps, T* spectrum, T* workspace) const {
    std::fill_n(workspace, WorkspaceScalars(), T{0});
    std::copy_n(taps.data(), std::min(shape_.block, taps.size()), workspace);
    fft_.AnalyseFilter(PlanesIn(workspace), spectrum);
  }

  void Analyse(const Block& block, Range inputs, Ring<T>& input, T* workspace) {
    const Signals<T> spectra = HistoryIn(SlotOf(block));
    const Signals<T> older = input.At(block.end - 2 * shape_.block);
    const Signals<T> newer = input.At(block.end - shape_.block);
    for (size_t i = inputs.first; i < inputs.End(); ++i) {
      fft_.Analyse({older.From(i).even, newer.From(i).even}, PlanesIn(workspace),
                   spectra.From(i).even);
    }
  }

  void Sum(const Block& block, const LevelTask& task, Range outputs, Voice<T>& voice) {
    VoiceLevel<T>& part = voice.levels[index_];
    const size_t newest_slot = SlotOf(block);
    const size_t row = SumRowOf(part, block);
    // No earlier block has looked ahead for a voice that has just joined.
    const bool has_just_joined = block.due <= voice.heard_from;
    for (size_t output = outputs.first; output < outputs.End(); ++output) {
      const bool has_turn = has_just_joined || task.LooksAhead(output, block.number);
      const Range inputs = routing_.InputsOf({output, 1});
      for (size_t input = inputs.first; input < inputs.End(); ++input) {
        const size_t response = routing_.Response(input, output);
        const bool is_first_term = input == inputs.first;  // which overwrites, even with zeros
        if (part.partitions[response] == 0 && !is_first_term) continue;
        SpectralSumArgs<T> args{.responses = SpectraOf(part, response),
                                .history = HistoryIn(0).From(input).even,
                                .partitions = part.partitions[response],
                                .slots = shape_.partitions,
                                .newest = newest_slot,
                                .pitch = pitch_,
                                .begin = task.slice.first,
                                .end = task.slice.End(),
                                .sum = SumsIn(part, 0).From(output).even,
                                .adds = !is_first_term};
        if (part.looks_ahead) {
          if (has_turn) kernels_.sums_ahead(args, row);
          // What is left are the partitions whose input had not come when the sum was begun.
          args.partitions = std::min(args.partitions, kSumsAhead - 1);
          args.adds = true;
        }
        args.sum = SumsIn(part, row).From(output).even;
        kernels_.spectral_sum(args);
      }
    }
  }

  void Synthesise(const Block& block, Range outputs, Voice<T>& voice, T* workspace) {
    VoiceLevel<T>& part = voice.levels[index_];
    const Signals<T> sums = SumsIn(part, SumRowOf(part, block));
    const Signals<T> sound = voice.output.At(block.due);
    const Planes<T> halves = PlanesIn(workspace);
    for (size_t i = outputs.first; i < outputs.End(); ++i) {
      fft_.Synthesise(sums.From(i).even, halves);
      T* const row = sound.From(i).even;
      // A block is whole vectors, so the sum may be in place.
      rows_.add({halves.im}, {row}, {row}, shape_.block, 1);
    }
  }

  LevelShape shape_;
  size_t index_;
  size_t tick_;
  Routing routing_;
  Timetable timetable_;
  size_t pitch_;  // between spectra: a cache line more than they need, to spread them over the sets
  UnorderedFft<T> fft_;
  ConvolutionKernels<T> kernels_;
  RowKernels<T> rows_;
  Table<T> history_;  // [input][slot]: the spectra of the latest blocks
};

}  // namespace qft::internal
