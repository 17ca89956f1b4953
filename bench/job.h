// Whole jobs on a recording, with a Hann window, by qft and by a rival with loops around it.

#pragma once

#include "library.h"
#include "loops.h"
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

// A copy of the values, as malloc would place it.
std::shared_ptr<float[]> Copied(const std::vector<float>& values);

// Calls create(&object, ...) for floats on the race's instruction set, and owns the result.
template <class Object, class Create, class... Arguments>
std::shared_ptr<Object> Make(void (*destroy)(Object*), Create create,
                             const Arguments&... arguments) {
  Object* object = nullptr;
  const Options options{.isa = RaceIsa()};
  detail::CheckCall(create(&object, QFT_F32, arguments..., &options));
  return {object, destroy};
}
#define QFT_MAKE(object, ...) \
  Make(QFT_IN(library, object##_destroy), QFT_IN(library, object##_create), __VA_ARGS__)

Contender Ours(const std::string& name, const Job& job, const Library& library = {});
Contenders Theirs(const Job& job);

// Features of the job's recording, in floats or 16-bit integers. Each of its channels is a clip.
Contender OurFeatures(const std::string& name, const Job& job, const FeatureOptions& options,
                      const Library& library = {});

// qft, and then the rivals, or the release if there is one to time.
Contenders BesideOthers(const Job& job);

}  // namespace qft::bench
