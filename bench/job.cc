// Computes a job's right result in long double, measures a contender's error against it, and runs
// qft on the job. qft is reached through a Library, so the same code times a release.

#include "job.h"

#include <cmath>
#include <numbers>

#include "support/feature_oracle.h"

namespace qft::bench {

namespace {

using test::Exact;

std::vector<Exact> ExactBins(const Job& job, const std::vector<float>& recording, size_t row) {
  const auto n = static_cast<Exact>(job.n);
  const auto centred = [n](size_t i) { return static_cast<Exact>(i) - (n - 1) / 2; };
  std::vector<Exact> x(job.n);
  Exact mean = 0;
  Exact slope = 0;
  for (size_t i = 0; i < job.n; ++i) {
    x[i] = recording[job.Sample(row / job.Frames(), row % job.Frames() * job.Hop() + i)];
    if (job.detrend != QFT_DETREND_NONE) mean += x[i] / n;
    if (job.detrend == QFT_DETREND_LINEAR) slope += centred(i) * x[i] * 12 / (n * (n * n - 1));
  }
  const std::vector<float> window = Hann(job.n);
  for (size_t i = 0; i < job.n; ++i) x[i] = (x[i] - mean - slope * centred(i)) * window[i];
  return test::ExpectedOutput(QFT_R2C, job.n, x);
}

std::vector<Exact> ExactRow(const Job& job, const std::vector<float>& recording, size_t row) {
  if (job.task == Task::kStft) return ExactBins(job, recording, row);
  const size_t frames = job.task == Task::kWelch ? job.Frames() : 1;
  std::vector<Exact> powers(job.Bins());
  for (size_t frame = 0; frame < frames; ++frame) {
    const std::vector<Exact> bins = ExactBins(job, recording, row * frames + frame);
    for (size_t i = 0; i < bins.size(); ++i)
      powers[i / 2] += bins[i] * bins[i] / static_cast<Exact>(frames);
  }
  return powers;
}

Layout LayoutOf(const Job& job) {
  return job.interleaved ? Layout{static_cast<ptrdiff_t>(job.channels), 1} : Layout{};
}

qft_signal SignalOf(const Job& job, const void* samples) {
  return {.data = samples, .length = job.length, .channels = job.channels, .layout = LayoutOf(job)};
}

Contender Spectra(const std::string& name, const Job& job, const Library& library) {
  const bool complex = job.task == Task::kStft;
  const SpectrumOptions options{.hop = job.Hop(),
                                .kind = complex ? QFT_SPECTRUM_COMPLEX : QFT_SPECTRUM_POWER,
                                .detrend = job.detrend};
  const auto spectrum = QFT_MAKE(qft_spectrum, job.n, &options);
  const SpectrumRows rows{(complex ? 2 : 1) * job.Bins()};
  const auto out = Malloc<float>(job.channels * job.Frames() * rows.distance);
  const auto compute = job.task == Task::kWelch ? QFT_IN(library, qft_spectrum_welch)
                                                : QFT_IN(library, qft_spectrum_frames);
  const auto in = Copied(job.Recording());
  const auto workspace =
      Malloc<char>(QFT_IN(library, qft_spectrum_workspace_bytes)(spectrum.get()));
  const auto run = [=] {
    const qft_signal signal = SignalOf(job, in.get());
    detail::CheckCall(compute(spectrum.get(), &signal, out.get(), workspace.get()));
  };
  return {.name = name, .run = run, .error = [=] { return ErrorOfSpectra(job, out.get(), rows); }};
}

// Centred frames reach every sample, so qft transforms a few more frames than a rival does.
Contender InverseStft(const std::string& name, const Job& job, const Library& library) {
  const SpectrumOptions options{
      .hop = job.Hop(), .kind = QFT_SPECTRUM_COMPLEX, .padding = QFT_PAD_ZEROS};
  const Spectrum<float> forward(job.n, options);
  const std::vector<float> recording = job.Recording();
  const auto istft = QFT_MAKE(qft_istft, job.n, &options);
  const auto in = Malloc<float>(2 * job.channels *
                                QFT_IN(library, qft_istft_input_size)(istft.get(), job.length));
  const qft_signal signal = SignalOf(job, recording.data());
  detail::CheckCall(
      qft_spectrum_frames(forward.Get(), &signal, in.get(), forward.MakeWorkspace().data()));
  const auto out = Malloc<float>(recording.size());
  const auto execute = QFT_IN(library, qft_istft_execute);
  const auto workspace = Malloc<char>(QFT_IN(library, qft_istft_workspace_bytes)(istft.get()));
  const auto run = [=] {
    detail::CheckCall(execute(istft.get(), in.get(), out.get(), job.length, job.channels,
                              LayoutOf(job), workspace.get()));
  };
  return {.name = name, .run = run, .error = [=] { return ErrorOfSamples(job, out.get()); }};
}

Contender Stream(const std::string& name, const Job& job, const Library& library) {
  const StftStreamOptions options{.hop = job.Hop()};
  const auto out = Malloc<float>(2 * job.length);
  const auto in = Copied(job.Recording());
  const auto stream = QFT_MAKE(qft_stft_stream, 2U, job.n, &options);
  const auto process = QFT_IN(library, qft_stft_stream_process_interleaved);
  const auto run = [=] {
    for (size_t at = 0; at < 2 * job.length; at += 2 * kStreamBlock)
      detail::CheckCall(
          process(stream.get(), in.get() + at, out.get() + at, kStreamBlock, nullptr, nullptr));
  };
  return {.name = name, .run = run, .error = [=] { return ErrorOfSamples(job, out.get()); }};
}

}  // namespace

std::vector<float> Hann(size_t n) {
  std::vector<float> window(n);
  for (size_t i = 0; i < n; ++i) {
    const double turns = static_cast<double>(i) / static_cast<double>(n);
    window[i] = static_cast<float>(0.5 - 0.5 * std::cos(2 * std::numbers::pi * turns));
  }
  return window;
}

double ErrorOfSpectra(const Job& job, const float* out, SpectrumRows rows) {
  const std::vector<float> recording = job.Recording();
  const size_t count = job.channels * (job.task == Task::kWelch ? 1 : job.Frames());
  const size_t checked = std::min<size_t>(count, 16);
  std::vector<Exact> actual;
  std::vector<Exact> expected;
  for (size_t i = 0; i < checked; ++i) {
    const size_t row = checked == 1 ? 0 : i * (count - 1) / (checked - 1);
    std::vector<Exact> exact = ExactRow(job, recording, row);
    if (rows.packs_nyquist) exact = test::PackBins(exact);
    expected.insert(expected.end(), exact.begin(), exact.end());
    std::copy_n(out + row * rows.distance, exact.size(), std::back_inserter(actual));
  }
  return test::RelativeError(actual, expected) / test::kRoundoff<float>;
}

double ErrorOfSamples(const Job& job, const float* out) {
  const std::vector<float> recording = job.Recording();
  std::vector<Exact> actual;
  std::vector<Exact> expected;
  for (size_t channel = 0; channel < job.channels; ++channel) {
    for (size_t i = job.n; i + 2 * job.n < job.length; ++i) {
      actual.push_back(out[job.Sample(channel, job.task == Task::kStream ? i + job.n : i)]);
      expected.push_back(recording[job.Sample(channel, i)]);
    }
  }
  return test::RelativeError(actual, expected) / test::kRoundoff<float>;
}

double ErrorOfFeatures(const FeatureOptions& options, std::span<const float> samples,
                       const float* out) {
  constexpr size_t kFrames = 16;
  const Features<float> shape(options);
  const size_t skipped = shape.FrameCount(samples.size()) - 2 * kFrames;
  const auto head =
      test::ExactFeatures(options, test::Widen(samples.first(2 * kFrames * options.hop)));
  const auto tail =
      test::ExactFeatures(options, test::Widen(samples.subspan(skipped * options.hop)));
  std::vector<Exact> actual;
  std::vector<Exact> expected;
  for (size_t i = 0; i < 2 * kFrames; ++i) {
    std::ranges::copy(i < kFrames ? head[i] : tail[i], std::back_inserter(expected));
    std::copy_n(out + (i < kFrames ? i : skipped + i) * shape.Width(), shape.Width(),
                std::back_inserter(actual));
  }
  return test::RelativeError(actual, expected) / test::kRoundoff<float>;
}

void WriteStft(const Job& job, float* out, SpectrumRows rows) {
  const std::vector<float> recording = job.Recording();
  for (size_t row = 0; row < job.channels * job.Frames(); ++row) {
    const std::vector<Exact> bins = ExactBins(job, recording, row);
    std::ranges::transform(rows.packs_nyquist ? test::PackBins(bins) : bins,
                           out + row * rows.distance,
                           [](Exact value) { return static_cast<float>(value); });
  }
}

std::shared_ptr<float[]> Copied(const std::vector<float>& values) {
  auto copy = Malloc<float>(values.size());
  std::ranges::copy(values, copy.get());
  return copy;
}

Contender OurFeatures(const std::string& name, const Job& job, const FeatureOptions& options,
                      const Library& library) {
  std::vector<float> samples = job.Recording();
  std::shared_ptr<void> in = Copied(samples);
  if (options.format == QFT_SAMPLE_INT16) {
    const auto integers = Malloc<int16_t>(samples.size());
    for (size_t i = 0; i < samples.size(); ++i) {
      integers.get()[i] = static_cast<int16_t>(samples[i] * 32767);
      samples[i] = static_cast<float>(integers.get()[i]) / 32768;
    }
    in = integers;
  }
  const auto features = QFT_MAKE(qft_features, &options);
  const size_t frames = QFT_IN(library, qft_features_frame_count)(features.get(), job.length);
  const size_t width = QFT_IN(library, qft_features_width)(features.get());
  const auto out = Malloc<float>(job.channels * frames * width);
  const auto workspace =
      Malloc<char>(QFT_IN(library, qft_features_workspace_bytes)(features.get()));
  const auto run = [=, compute = QFT_IN(library, qft_features_compute)] {
    const qft_signal signal = SignalOf(job, in.get());
    detail::CheckCall(compute(features.get(), &signal, out.get(), workspace.get()));
  };
  const auto error_of_first_clip = [=] {
    std::vector<float> rows(out.get(), out.get() + frames * width);
    if (options.layout == QFT_BANDS_FIRST) {
      for (size_t i = 0; i < rows.size(); ++i) rows[i] = out.get()[i % width * frames + i / width];
    }
    return ErrorOfFeatures(options, std::span(samples).first(job.length), rows.data());
  };
  return {.name = name, .run = run, .error = error_of_first_clip};
}

Contenders BesideOthers(const Job& job) {
  Contenders contenders =
      ReleaseFolder() != nullptr ? Contenders{Ours("release", job, Release())} : Theirs(job);
  contenders.insert(contenders.begin(), Ours("qft", job));
  return contenders;
}

Contender Ours(const std::string& name, const Job& job, const Library& library) {
  if (job.task == Task::kLogMel) return OurFeatures(name, job, job.LogMel(), library);
  if (job.task == Task::kStream) return Stream(name, job, library);
  if (job.task == Task::kInverseStft) return InverseStft(name, job, library);
  return Spectra(name, job, library);
}

}  // namespace qft::bench
