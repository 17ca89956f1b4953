// Whole jobs on a recording, with a Hann window, by qft and by a rival with loops around it.

#pragma once

#include "library.h"
#include "workload.h"

namespace qft::bench {

enum class Task {
  kPowers,  // a power spectrogram
  kLogMel,  // its 80 Slaney bands at 16 kHz, and their logarithms
  kWelch,
  kStft,
  kInverseStft,
  kStream,  // the STFT and its inverse, on stereo in blocks of kStreamBlock
};

inline constexpr size_t kStreamBlock = 128;

struct Job {
  Task task = Task::kPowers;
  qft_detrend detrend = QFT_DETREND_NONE;
  size_t channels = 1;
  bool interleaved = false;
  size_t overlap = 4;     // frames on each sample
  size_t length = 48000;  // of each channel
  size_t n = 0;

  size_t Hop() const { return task == Task::kLogMel ? 2 * n / 5 : n / overlap; }
  FeatureOptions LogMel() const { return {.frame_length = n, .hop = Hop()}; }
  size_t Bins() const { return n / 2 + 1; }
  size_t Frames() const { return (length - n) / Hop() + 1; }
  size_t Sample(size_t channel, size_t i) const {
    return interleaved ? i * channels + channel : channel * length + i;
  }
  std::vector<float> Recording() const { return test::Noise<float>(channels * length, n); }
};

// How a contender lays out the rows of a spectrum: one for each frame, or for a Welch average one
// for each channel.
struct SpectrumRows {
  size_t distance;
  bool packs_nyquist = false;
};

std::vector<float> Hann(size_t n);

// The errors of a contender's output, in units of roundoff. The inverse STFT must give the
// recording back wherever all its frames overlap. The stream must give it back a frame late.
double ErrorOfSpectra(const Job& job, const float* out, SpectrumRows rows);
double ErrorOfSamples(const Job& job, const float* out);

// The error of the first and the last frames of one channel, which lie as [frame][value]. The
// option `range` must not have raised any of their levels.
double ErrorOfFeatures(const FeatureOptions& options, std::span<const float> samples,
                       const float* out);

// The recording's STFT by the oracle.
void WriteStft(const Job& job, float* out, SpectrumRows rows);

Contender Ours(const std::string& name, const Job& job, const Library& library = {});
Contenders Theirs(const Job& job);

}  // namespace qft::bench
