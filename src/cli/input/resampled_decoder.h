// A decoder whose blocks are brought to one rate. An Opus stream has no rate of its own: libsndfile
// decodes it at about the rate that it was made from, and FFmpeg always at 48 kHz. Through this,
// either can take over from the other, and a recording has one rate whichever of them reads it.

#pragma once

#include <optional>
#include <utility>

#include "cli/input/decoder.h"
#include "cli/input/resampler.h"

namespace qft::cli {

template <class T>
class ResampledDecoder final : public Decoder<T> {
 public:
  // The blocks of `decoder` must all have one rate and one count of channels.
  ResampledDecoder(DecoderPtr<T> decoder, int rate) : decoder_(std::move(decoder)), rate_(rate) {}

  bool Next(Block<T>& block) override {
    do {
      if (ended_) return false;
      ended_ = !decoder_->Next(decoded_);
      if (!resampler_ && (ended_ || decoded_.rate == rate_)) {
        std::swap(block, decoded_);
        return !ended_;
      }
      Resample(block);
    } while (block.samples.empty());
    return true;
  }

  Tally Report() const override { return decoder_->Report(); }
  uint64_t FileOffset() const override { return decoder_->FileOffset(); }

 private:
  // The block may come out empty, because the resampler holds samples back.
  void Resample(Block<T>& block) {
    if (!resampler_) {
      channels_ = decoded_.channels;
      resampler_.emplace(decoded_.rate, rate_, channels_);
    }
    block.rate = rate_;
    block.channels = channels_;
    block.samples.clear();
    block.timestamp.reset();
    if (ended_) return resampler_->Process({}, block.samples);
    if (decoded_.channels != channels_) throw Fault("is damaged: its count of channels changes");
    if (decoded_.timestamp) block.timestamp = *decoded_.timestamp - held_seconds_;
    resampler_->Process(decoded_.samples, block.samples);
    held_seconds_ += decoded_.Seconds() - block.Seconds();
  }

  DecoderPtr<T> decoder_;
  int rate_;
  size_t channels_ = 0;
  Block<T> decoded_;
  std::optional<Resampler<T>> resampler_;
  double held_seconds_ = 0;  // that went into the resampler and have not come out
  bool ended_ = false;
};

}  // namespace qft::cli
