// What the tests of features share: sets of options, a signal, and a call between fences.

#pragma once

#include <cmath>

#include "support/harness.h"

namespace qft::test {

// The presets whose frames are all a clip's own, and between them every option of a frame.
// clip_options_test.cc draws the options that work on a clip as a whole.
inline std::vector<FeatureOptions> FeatureCases() {
  std::vector<FeatureOptions> cases = {
      {.framing = QFT_FRAMING_KALDI,
       .remove_mean = 1,
       .preemphasis = 0.97,
       .bands = 23,
       .energy = 1},
      {.framing = QFT_FRAMING_KALDI,
       .frame_length = 31,
       .hop = 75,
       .bands = 5,
       .range = 3,
       .energy_floor = 0.01,
       .energy = 1},
      {.framing = QFT_FRAMING_REFLECT,
       .frame_length = 101,
       .hop = 33,
       .magnitudes = 1,
       .fft_length = 256,
       .bands = 17,
       .low_hz = 300,
       .high_hz = -400,
       .log = QFT_LOG_DB,
       .log_addend = 1e-4},
      {.framing = QFT_FRAMING_ZEROS,
       .frame_length = 64,
       .hop = 100,
       .drop_last_frame = 1,
       .fft_length = 75,
       .bands = 9,
       .scale = QFT_MEL_HTK,
       .range = 5,
       .coefficients = 9,
       .lifter = 4,
       .energy = 1},
      {.framing = QFT_FRAMING_WHOLE_FFT,
       .frame_length = 41,
       .hop = 9,
       .fft_length = 256,
       .bands = 6},
      {.frame_length = 16, .hop = 7, .preemphasis = -0.5, .bands = 1, .log = QFT_LOG_NONE},
      {.framing = QFT_FRAMING_REFLECT,
       .frame_length = 32,
       .hop = 90,
       .drop_last_frame = 1,
       .bands = 3,
       .high_hz = 7000}};
  for (const char* name : {"whisper", "librosa", "librosa-mfcc", "torchaudio", "kaldi",
                           "kaldi-mfcc", "sherpa", "hifigan", "vggish"})
    cases.push_back(Preset(name, 16000));
  cases.push_back(Preset("clap", 48000));
  cases.push_back(Preset("vocos", 24000));
  return cases;
}

// Noise that swells from far below any range, and fades again.
template <class T>
std::vector<T> Swell(size_t length, uint64_t seed) {
  std::vector<T> x = Noise<T>(length, seed);
  for (size_t i = 0; i < length; ++i)
    x[i] *= static_cast<T>(std::pow(1e-9, std::abs(i / static_cast<double>(length) - 0.6)));
  return x;
}

template <class T, class Sample>
std::vector<T> FencedFeatures(const Features<T, Sample>& features,
                              const std::vector<Sample>& samples, size_t channels = 1) {
  const Fenced<Sample> in(samples.size(), samples.size() % 2 == 0 ? Fence::kAfter : Fence::kBefore,
                          99);
  std::ranges::copy(samples, in.Values().begin());
  in.MakeReadOnly();
  const Fenced<T> out(channels * features.FrameCount(samples.size() / channels) * features.Width(),
                      Fence::kAfter, NAN);
  const Fenced<std::byte> workspace(features.WorkspaceBytes(), Fence::kAfter, std::byte{0xFF});
  EXPECT_EQ(features.Compute({in.Values(), channels, true}, out.Values(), workspace.Values()),
            QFT_OK);
  return {out.Values().begin(), out.Values().end()};
}

// From [row][column] to [column][row].
template <class T>
std::vector<T> Transposed(const std::vector<T>& values, size_t columns) {
  std::vector<T> result(values.size());
  for (size_t i = 0; i < values.size(); ++i)
    result[i % columns * (values.size() / columns) + i / columns] = values[i];
  return result;
}

// The stream's features of x, as [frame][value]. It pushes blocks of `block` samples, or with 0
// blocks of many sizes.
template <class T, class Sample>
std::vector<T> Streamed(FeatureStream<T, Sample>& stream, const std::vector<Sample>& x,
                        size_t block, bool bands_first) {
  std::vector<T> all;
  const auto take = [&](size_t length, const auto& call) {
    std::vector<T> out(stream.MostFrames(length) * stream.Width(), NAN);
    size_t frames = 0;
    ASSERT_EQ(call(out, frames), QFT_OK);
    out.resize(frames * stream.Width());
    std::ranges::copy(bands_first && frames > 0 ? Transposed(out, frames) : out,
                      std::back_inserter(all));
  };
  for (size_t done = 0, turn = 0, length = 0; done < x.size(); done += length, ++turn) {
    length = std::min(block != 0 ? block : turn * turn * turn % 1201, x.size() - done);
    take(length, [&](auto& out, size_t& frames) {
      return stream.Push(std::span(x).subspan(done, length), out, frames);
    });
  }
  take(0, [&](auto& out, size_t& frames) { return stream.Finish(out, frames); });
  return all;
}

}  // namespace qft::test
