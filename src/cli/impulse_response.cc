#include "cli/impulse_response.h"

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <numeric>
#include <span>
#include <stdexcept>

#include "cli/input/audio_reader.h"
#include "cli/input/resampler.h"
#include "qft/base.h"

namespace qft::cli {

namespace {

// The taps of each channel that are read, or resampled, at once.
constexpr size_t kTapsAtOnce = 16384;

// How long a resampled tap rings before and after its time, in samples at the lower of the rates.
constexpr double kRingingSamples = 128;

// Feeds `length` samples of silence to the resampler, and calls after_block() as the output grows.
template <class AfterBlock>
void ResampleSilence(Resampler<float>& resampler, size_t length, ImpulseResponse& result,
                     const AfterBlock& after_block) {
  const std::vector<float> zeros(std::min(length, kTapsAtOnce) * result.channels);
  while (length > 0) {
    const size_t block = std::min(length, kTapsAtOnce);
    resampler.Process(std::span(zeros).first(block * result.channels), result.samples);
    after_block();
    length -= block;
  }
}

}  // namespace

ImpulseResponse ReadImpulseResponse(const std::string& path) {
  AudioReader<float> reader(path, std::filesystem::temp_directory_path());
  ImpulseResponse response{
      .name = reader.Name(), .channels = reader.Channels(), .rate = reader.SampleRate()};
  std::vector<float> block(kTapsAtOnce * response.channels);
  while (const size_t taps = reader.Read(block.data(), kTapsAtOnce)) {
    if (reader.FramesRead() > QFT_MAX_LENGTH) {
      throw std::runtime_error(response.name + " has too many taps; use up to " +
                               std::to_string(QFT_MAX_LENGTH) + ", and name the response last");
    }
    response.samples.insert(response.samples.end(), block.data(),
                            block.data() + taps * response.channels);
  }
  return response;
}

// A resampled tap rings before its time too, and a response often starts with its largest. So
// silence goes before and after the response, and a margin of what that becomes is kept.
ImpulseResponse Resampled(const ImpulseResponse& response, int rate) {
  Resampler<float> resampler(response.rate, rate, response.channels);
  const double ratio = static_cast<double>(rate) / response.rate;
  const auto taps = static_cast<size_t>(std::ceil(static_cast<double>(response.Taps()) * ratio));
  if (taps > QFT_MAX_LENGTH) {
    throw std::runtime_error(response.name + " would have " + std::to_string(taps) +
                             " taps; use up to " + std::to_string(QFT_MAX_LENGTH));
  }
  ImpulseResponse result{.name = response.name,
                         .channels = response.channels,
                         .rate = rate,
                         .margin = static_cast<size_t>(kRingingSamples * std::max(ratio, 1.0))};

  // Time 0 must fall on a sample, so the silence lasts a whole number of samples at both rates:
  // some periods, each as long as it takes the two clocks to meet again.
  const int common = std::gcd(rate, response.rate);
  const auto old_period = static_cast<size_t>(response.rate / common);
  const auto new_period = static_cast<size_t>(rate / common);
  const size_t periods = result.margin / new_period + 1;
  size_t surplus_taps = periods * new_period - result.margin;
  const auto drop_surplus = [&] {
    const size_t dropped = std::min(surplus_taps, result.Taps());
    result.samples.erase(
        result.samples.begin(),
        result.samples.begin() + static_cast<ptrdiff_t>(dropped * result.channels));
    surplus_taps -= dropped;
  };
  ResampleSilence(resampler, periods * old_period, result, drop_surplus);
  resampler.Process(response.samples, result.samples);
  const auto old_margin = static_cast<size_t>(static_cast<double>(result.margin + 2) / ratio) + 1;
  ResampleSilence(resampler, old_margin, result, drop_surplus);
  resampler.Process({}, result.samples);
  drop_surplus();
  result.samples.resize((taps + 2 * result.margin) * result.channels);

  // The gain is the sum of the taps, of which there are `ratio` times as many.
  for (float& sample : result.samples) sample /= static_cast<float>(ratio);
  return result;
}

std::vector<float> PlanarTaps(const ImpulseResponse& response, double gain) {
  std::vector<float> taps;
  taps.reserve(response.samples.size());
  for (size_t channel = 0; channel < response.channels; ++channel) {
    for (size_t tap = 0; tap < response.Taps(); ++tap)
      taps.push_back(
          static_cast<float>(gain * response.samples[tap * response.channels + channel]));
  }
  return taps;
}

}  // namespace qft::cli
