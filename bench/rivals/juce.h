// juce::dsp::Convolution with no added latency, in two sizes of partition. Each takes two channels.

#pragma once

#include <juce_dsp/juce_dsp.h>

#include <deque>
#include <span>

namespace qft::bench {

class JuceConvolution {
 public:
  // One response per channel, one after another.
  JuceConvolution(uint32_t channels, uint32_t block, std::span<const float> responses)
      : block_(block) {
    using Convolution = juce::dsp::Convolution;
    constexpr int kHeadTaps = 4096;  // the fastest for two seconds
    constexpr double kRate = 48000;
    const size_t taps = responses.size() / channels;
    for (size_t first = 0; first < channels; first += 2) {
      juce::AudioBuffer<float> pair(2, static_cast<int>(taps));
      for (const int side : {0, 1}) {
        pair.copyFrom(side, 0, &responses[(first + static_cast<size_t>(side)) * taps],
                      pair.getNumSamples());
      }
      Convolution& engine = engines_.emplace_back(Convolution::NonUniform{kHeadTaps}, queue_);
      engine.loadImpulseResponse(std::move(pair), kRate, Convolution::Stereo::yes,
                                 Convolution::Trim::no, Convolution::Normalise::no);
      engine.prepare({kRate, block, 2});
    }
  }

  void Process(std::span<const float* const> in, std::span<float* const> out) {
    for (size_t i = 0; i < engines_.size(); ++i) {
      juce::dsp::AudioBlock<float> to(&out[2 * i], 2, block_);
      engines_[i].process(juce::dsp::ProcessContextNonReplacing<float>(
          juce::dsp::AudioBlock<const float>(&in[2 * i], 2, block_), to));
    }
  }

 private:
  uint32_t block_;
  juce::dsp::ConvolutionMessageQueue queue_;
  std::deque<juce::dsp::Convolution> engines_;
};

}  // namespace qft::bench
