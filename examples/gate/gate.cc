// A spectral noise gate as an LV2 plugin: each bin that stays under the threshold is turned down.

#include <lv2/core/lv2.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <qft/qft.hpp>

namespace {

// As in manifest.ttl.in.
enum Port : uint32_t { kIn, kOut, kThresholdDb, kReductionDb, kReleaseMs, kLatency, kPortCount };

class Gate {
 public:
  // Frames of about 20 ms resolve a voice's harmonics without smearing its consonants.
  explicit Gate(double rate)
      : rate_(static_cast<float>(rate)),
        length_(qft::NextFastLength(static_cast<size_t>(std::max(rate / 50, 16.0)))),
        stft_(1, length_, {.hop = length_ / 4}, {.flush_denormals = 1}),
        gains_(length_ / 2 + 1, 1.0F) {}

  void Connect(uint32_t port, void* data) {
    if (port < kPortCount) ports_[port] = static_cast<float*>(data);
  }

  void Reset() {
    stft_.Reset();
    std::ranges::fill(gains_, 1.0F);
  }

  void Run(uint32_t samples) {
    const auto length = static_cast<float>(length_);
    // Under a Hann window, a sine of peak 1 has magnitude length / 4.
    const float threshold = Gain(Control(kThresholdDb, -140, 0)) * length / 4;
    const float floor = Gain(-Control(kReductionDb, 0, 80));
    // A hop of a quarter frame lasts 250 length / rate milliseconds.
    const float decay = std::exp(-250 * length / rate_ / std::fmax(*ports_[kReleaseMs], 1.0F));
    const auto gate = [&](size_t /*channel*/, std::span<std::complex<float>> bins) {
      for (size_t k = 0; k < bins.size(); ++k) {
        // A bin opens at once and closes slowly, which keeps the noise from twinkling.
        gains_[k] =
            std::norm(bins[k]) > threshold * threshold ? 1 : std::max(gains_[k] * decay, floor);
        bins[k] *= gains_[k];
      }
    };
    if (stft_.ProcessInterleaved({ports_[kIn], samples}, {ports_[kOut], samples}, gate) != QFT_OK)
      std::fill_n(ports_[kOut], samples, 0.0F);
    if (ports_[kLatency] != nullptr) *ports_[kLatency] = static_cast<float>(stft_.Latency());
  }

 private:
  // A control's value, held within its range.
  float Control(Port port, float least, float most) const {
    return std::fmin(std::fmax(*ports_[port], least), most);
  }

  static float Gain(float decibels) { return std::pow(10.0F, decibels / 20); }

  float rate_;
  size_t length_;
  qft::StftStream<float> stft_;
  std::vector<float> gains_;
  std::array<float*, kPortCount> ports_{};
};

LV2_Handle Instantiate(const LV2_Descriptor* /*descriptor*/, double rate, const char* /*bundle*/,
                       const LV2_Feature* const* /*features*/) {
  try {
    return new Gate(rate);
  } catch (const std::exception&) {
    return nullptr;
  }
}

void ConnectPort(LV2_Handle gate, uint32_t port, void* data) {
  static_cast<Gate*>(gate)->Connect(port, data);
}
void Activate(LV2_Handle gate) { static_cast<Gate*>(gate)->Reset(); }
void Run(LV2_Handle gate, uint32_t samples) { static_cast<Gate*>(gate)->Run(samples); }
void Cleanup(LV2_Handle gate) { delete static_cast<Gate*>(gate); }

constexpr LV2_Descriptor kDescriptor = {
    .URI = "urn:qft:spectral-gate",
    .instantiate = Instantiate,
    .connect_port = ConnectPort,
    .activate = Activate,
    .run = Run,
    .deactivate = nullptr,
    .cleanup = Cleanup,
    .extension_data = nullptr,
};

}  // namespace

LV2_SYMBOL_EXPORT const LV2_Descriptor* lv2_descriptor(uint32_t index) {
  return index == 0 ? &kDescriptor : nullptr;
}
