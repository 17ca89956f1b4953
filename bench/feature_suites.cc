// The suites for features of thirty seconds at 16 kHz. The suite log_mel sets qft beside the
// rivals. Each preset's suite sets it beside qft's own power spectrogram, which shows what the
// bands cost.

#include "job.h"
#include "loops.h"
#include "race.h"

namespace qft::bench {

namespace {

constexpr size_t kThirtySeconds = 480000;

template <class Sample>
std::shared_ptr<Sample[]> Recorded(const Job& job) {
  auto samples = Malloc<Sample>(job.length);
  std::ranges::transform(job.Recording(), samples.get(), [](float value) {
    return static_cast<Sample>(std::is_integral_v<Sample> ? value * 32768 : value);
  });
  return samples;
}

template <class Sample>
Contender OurFeatures(const Job& job, FeatureOptions options) {
  const auto features =
      std::make_shared<Features<float, Sample>>(options, Options{.isa = RaceIsa()});
  const size_t frames = features->FrameCount(job.length);
  const size_t width = features->Width();
  const auto in = Recorded<Sample>(job);
  const auto out = Malloc<float>(frames * width);
  const auto run = [=, workspace = Malloc<std::byte>(features->WorkspaceBytes())] {
    detail::CheckCall(features->Compute({{in.get(), job.length}}, {out.get(), frames * width},
                                        {workspace.get(), features->WorkspaceBytes()}));
  };
  const auto error = [=] {
    std::vector<float> samples;
    for (const Sample value : std::span(in.get(), job.length))
      samples.push_back(static_cast<float>(value) / (std::is_integral_v<Sample> ? 32768 : 1));
    std::vector<float> rows(out.get(), out.get() + frames * width);
    if (options.layout == QFT_BANDS_FIRST) {
      for (size_t i = 0; i < rows.size(); ++i) rows[i] = out.get()[i % width * frames + i / width];
    }
    return ErrorOfFeatures(options, samples, rows.data());
  };
  return {.name = "qft", .run = run, .error = error};
}

qft_padding PaddingLike(qft_framing framing) {
  if (framing == QFT_FRAMING_WHOLE) return QFT_PAD_NONE;
  return framing == QFT_FRAMING_ZEROS ? QFT_PAD_ZEROS : QFT_PAD_REFLECT;
}

// The power spectrogram of the features' frames, from floats. The tests check its values.
Contender PowerSpectrogram(const Job& job, const FeatureOptions& options) {
  const auto spectrum = std::make_shared<Spectrum<float>>(
      options.frame_length,
      SpectrumOptions{
          .hop = options.hop,
          .fft_length = options.fft_length,
          .padding = PaddingLike(options.framing),
          .detrend = options.remove_mean != 0 ? QFT_DETREND_CONSTANT : QFT_DETREND_NONE},
      Options{.isa = RaceIsa()});
  const size_t values = spectrum->FrameCount(job.length) * spectrum->Bins();
  const auto run = [=, in = Recorded<float>(job), out = Malloc<float>(values),
                    workspace = Malloc<std::byte>(spectrum->WorkspaceBytes())] {
    detail::CheckCall(spectrum->Frames({{in.get(), job.length}}, std::span(out.get(), values),
                                       {workspace.get(), spectrum->WorkspaceBytes()}));
  };
  return {.name = "plain", .run = run};
}

template <class Sample = float>
void AddPreset(const std::string& suite, const FeatureOptions& options) {
  const Job job{.length = kThirtySeconds, .n = options.frame_length};
  AddRace("preset_" + suite + "/" + std::to_string(job.n), job.length / options.hop, [=] {
    return Contenders{OurFeatures<Sample>(job, options), PowerSpectrogram(job, options)};
  });
}

// NOLINTNEXTLINE(bugprone-exception-escape): every preset takes 16 kHz
bool AddFeatureSuites() noexcept {
  if (ReleaseFolder() != nullptr) return false;
  for (const size_t n : {400U, 512U, 1024U, 2048U}) {
    const Job job{.task = Task::kLogMel, .length = kThirtySeconds, .n = n};
    AddRace("log_mel/" + std::to_string(n), job.Frames(), [=] {
      Contenders contenders = Theirs(job);
      contenders.insert(contenders.begin(), OurFeatures<float>(job, job.LogMel()));
      return contenders;
    });
  }
  for (size_t i = 0; const char* name = qft_feature_preset_name(i); ++i)
    AddPreset(name, Preset(name, 16000));
  FeatureOptions whisper = Preset("whisper", 16000);
  AddPreset<int16_t>("whisper_int16", whisper);
  whisper.layout = QFT_BANDS_FIRST;
  AddPreset("whisper_bands_first", whisper);
  whisper.bands = 128;
  AddPreset("whisper_128", whisper);
  FeatureOptions kaldi = Preset("kaldi", 16000);
  kaldi.bands = 80;
  AddPreset("kaldi_80", kaldi);
  return true;
}

const bool kAddedFeatures = AddFeatureSuites();

}  // namespace

}  // namespace qft::bench
