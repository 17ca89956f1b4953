// The suites for features of thirty seconds at 16 kHz. The suite log_mel sets qft beside the
// rivals. Each preset's suite sets it beside qft's own power spectrogram, which shows what the
// bands cost.

#include "job.h"
#include "loops.h"
#include "race.h"

namespace qft::bench {

namespace {

constexpr size_t kThirtySeconds = 480000;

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
  const auto run = [=, in = Copied(job.Recording()), out = Malloc<float>(values),
                    workspace = Malloc<std::byte>(spectrum->WorkspaceBytes())] {
    detail::CheckCall(spectrum->Frames({{in.get(), job.length}}, std::span(out.get(), values),
                                       {workspace.get(), spectrum->WorkspaceBytes()}));
  };
  return {.name = "plain", .run = run};
}

void AddPreset(const std::string& suite, const FeatureOptions& options) {
  const Job job{.length = kThirtySeconds, .n = options.frame_length};
  AddRace("preset_" + suite + "/" + std::to_string(job.n), job.length / options.hop, [=] {
    return Contenders{OurFeatures("qft", job, options),
                      ReleaseFolder() != nullptr ? OurFeatures("release", job, options, Release())
                                                 : PowerSpectrogram(job, options)};
  });
}

// NOLINTNEXTLINE(bugprone-exception-escape): each of these presets takes 16 kHz
bool AddFeatureSuites() noexcept {
  for (const size_t n : {256U, 400U, 512U, 1024U, 2048U}) {
    const Job job{.task = Task::kLogMel, .length = kThirtySeconds, .n = n};
    AddRace("log_mel/" + std::to_string(n), job.Frames(), [=] { return BesideOthers(job); });
  }
  // scripts/features.py times the presets of single models, each at its own rate.
  for (const char* name :
       {"whisper", "librosa", "librosa-mfcc", "torchaudio", "kaldi", "kaldi-mfcc"})
    AddPreset(name, Preset(name, 16000));
  FeatureOptions whisper = Preset("whisper", 16000);
  whisper.format = QFT_SAMPLE_INT16;
  AddPreset("whisper_int16", whisper);
  whisper.format = QFT_SAMPLE_FLOAT;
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
