// The spectrum of a tone, then the spectra of a batch through a plan.

#include <cmath>
#include <cstdio>
#include <numbers>
#include <qft/qft.hpp>

int main() try {
  // [first]
  std::vector<float> samples(1024);
  for (int i = 0; i < 1024; ++i) samples[i] = std::sin(2 * std::numbers::pi * 64 * i / 1024);
  const auto bins = qft::Rfft(samples);  // 513 complex values
  // [first]

  // [plan]
  const qft::R2cPlan<float> plan(256);  // throws qft::Error
  qft::Workspace workspace = plan.MakeWorkspace();
  std::vector<std::complex<float>> spectra(plan.OutputSize(4));
  const qft::Status status = plan.Execute(samples, spectra, workspace);  // 4 rows; real-time safe
  // [plan]

  // [prepared]
  const qft::Call call = plan.Prepare(samples, spectra, 1, workspace);  // checks, and may throw
  call.Run();  // in each callback: transforms what `samples` holds now
  // [prepared]

  // [spectrogram]
  const auto db = qft::Spectrogram(
      samples, 256, {.hop = 64, .kind = QFT_SPECTRUM_DB, .scaling = QFT_SCALING_AMPLITUDE});
  const float level = db[0][16];  // frame 0, bin 16
  // [spectrogram]

  const std::vector<uint8_t> bytes(4096, 255);
  // [iq]
  const qft::IqSpectrum<float, uint8_t> radio(1024, qft::BinOrder::kCentred,
                                              {.kind = QFT_SPECTRUM_DB, .sample_rate = 2.4e6});
  std::vector<float> levels(radio.Bins());
  qft::Workspace room = radio.MakeWorkspace();
  const qft::Status averaged = radio.Welch({bytes}, levels, room);  // I, Q, I, Q, ...
  // [iq]

  // [cross]
  const auto [cross, coherence, transfer] = qft::CrossSpectra(samples, samples, 256);
  // [cross]

  // [partial]
  const qft::R2cPlan<float> band(1024, {.first_bin = 60, .bin_count = 8});  // bins 60 to 67
  // [partial]
  std::puts(band.Describe().c_str());

  // [product]
  const qft::PackedR2cPlan<float> forward(1024);
  qft::Workspace scratch = forward.MakeWorkspace();
  std::vector<std::complex<float>> packed(forward.OutputSize());  // 512 values
  const bool squared =
      forward.Execute(samples, packed, scratch) == QFT_OK &&
      forward.Multiply(packed, packed, packed, 1, 1.0 / 1024, QFT_PRODUCT_CONJUGATE) == QFT_OK;
  // [product]

  std::printf("|bin 64| = %g, |bin 16 of row 0| = %g, level = %.1f dB\n", std::abs(bins[64]),
              std::abs(spectra[16]), level);
  const bool right = std::abs(std::abs(bins[64]) - 512) < 0.01 &&
                     std::abs(std::abs(spectra[16]) - 128) < 0.01 && std::abs(level) < 0.01 &&
                     squared && std::abs(packed[64] - 256.0F) < 0.01;
  const bool averages = averaged == QFT_OK && levels[512] > levels[511] && coherence[16] == 1;
  return status == QFT_OK && right && averages ? 0 : 1;
} catch (const qft::Error& error) {
  std::puts(error.what());
  return 1;
}
