// Takes a recording through a feature stream for each channel. Options that need a whole clip's
// peak or statistics take one more pass for each, and the samples wait in a scratch file in
// between.

#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

#include "cli/file.h"
#include "cli/output/frame_writer.h"
#include "qft/features.hpp"

namespace qft::cli {

// The samples of each channel that the streams take at once.
inline size_t BlockLength(size_t channels) {
  constexpr size_t kBlockSamples = size_t{1} << 18;
  return std::max<size_t>(kBlockSamples / channels, 1);
}

inline bool NeedsStatistics(const FeatureOptions& options) {
  return options.normalization != QFT_NORMALIZE_NONE &&
         options.normalization != QFT_NORMALIZE_FIXED;
}

// A feature stream for each channel.
template <class T>
class ChannelStreams {
 public:
  ChannelStreams(size_t channels, const Features<T>& features) {
    for (size_t i = 0; i < channels; ++i) streams_.emplace_back(features);
    const FeatureStream<T>& first = streams_.front();
    values_.resize(channels * first.MostFrames(BlockLength(channels)) * first.Width());
  }

  // Takes a whole clip, and returns how many frames it has. next_block() gives up to BlockLength()
  // interleaved samples, and none at the end. With no writer, the pass only measures the clip.
  template <class NextBlock>
  size_t RunPass(NextBlock& next_block, FrameWriter<T>* writer) {
    for (size_t total = 0;;) {
      const std::span<const T> block = next_block();
      const size_t frames = Push(block);
      if (writer != nullptr && frames > 0) writer->Write(values_, frames);
      total += frames;
      if (block.empty()) return total;
    }
  }

  // Makes the next pass count down from the peaks that the last one found.
  void KeepPeaks() {
    for (FeatureStream<T>& stream : streams_) stream.SetPeak(stream.Peak());
  }

  // Makes the next pass normalise by the statistics that the last one found. It returns false if
  // some value cannot be normalised so, and will be NaN.
  bool KeepStatistics(qft_feature_normalization normalization, size_t unstacked_width) {
    std::vector<double> means(normalization != QFT_NORMALIZE_DEVIATION ? unstacked_width : 0);
    std::vector<double> deviations(normalization != QFT_NORMALIZE_MEAN ? unstacked_width : 0);
    bool are_sound = true;
    for (FeatureStream<T>& stream : streams_) {
      detail::CheckCall(stream.Statistics(means, deviations));
      detail::CheckCall(stream.SetStatistics(means, deviations));
      are_sound = are_sound &&
                  std::ranges::all_of(deviations, [](double deviation) { return deviation > 0; });
    }
    return are_sound;
  }

 private:
  // Leaves the new frames in values_, channel after channel, and returns how many each channel has.
  size_t Push(std::span<const T> block) {
    std::span<T> room = values_;
    size_t frames = 0;
    for (size_t channel = 0; channel < streams_.size(); ++channel) {
      FeatureStream<T>& stream = streams_[channel];
      if (block.empty()) {
        detail::CheckCall(stream.Finish(room, frames));
      } else {
        detail::CheckCall(stream.Push({block, channel, streams_.size()}, room, frames));
      }
      room = room.subspan(frames * stream.Width());
    }
    return frames;
  }

  std::vector<FeatureStream<T>> streams_;
  std::vector<T> values_;
};

// Gives the blocks of a recording again and again, each time up to an empty one. The first time,
// they come from next_block(), and are set aside.
template <class T, class NextBlock>
class Replay {
 public:
  Replay(const NextBlock& next_block, size_t channels, File scratch)
      : next_block_(next_block),
        most_samples_(BlockLength(channels) * channels),
        scratch_(std::move(scratch)) {}

  std::span<const T> operator()() {
    if (!has_all_) {
      const std::span<const T> block = next_block_();
      scratch_.Append(BytesOf(block.data(), block.size()));
      samples_set_aside_ += block.size();
      has_all_ = block.empty();
      return block;
    }
    block_.resize(static_cast<size_t>(
        std::min<uint64_t>(samples_set_aside_ - samples_read_back_, most_samples_)));
    scratch_.ReadBack(samples_read_back_ * sizeof(T), block_.data(), block_.size() * sizeof(T));
    samples_read_back_ = block_.empty() ? 0 : samples_read_back_ + block_.size();
    return block_;
  }

  void Close() { scratch_.Close(); }

 private:
  const NextBlock& next_block_;
  size_t most_samples_;  // in a block, of all the channels
  File scratch_;
  bool has_all_ = false;
  uint64_t samples_set_aside_ = 0, samples_read_back_ = 0;
  std::vector<T> block_;
};

}  // namespace qft::cli
