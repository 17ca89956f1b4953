// The calls that scripts/convolve.py and scripts/features.py time beside programs in Python.

#include <map>

#include "qft/qft.hpp"

extern "C" qft_status Convolve(const float* a, size_t a_length, const float* b, size_t b_length,
                               float* out) {
  return qft_convolve(QFT_F32, a, a_length, b, b_length, out, nullptr);
}

// At 16 kHz. Like the programs, it keeps its set-up. Returns how many values it wrote.
extern "C" size_t Features(const char* preset, const float* samples, size_t length, float* out,
                           size_t capacity) {
  static std::map<std::string, qft::Features<float>> by_preset;
  const auto& features = by_preset.try_emplace(preset, qft::Preset(preset, 16000)).first->second;
  qft::Workspace workspace = features.MakeWorkspace();
  if (features.Compute({{samples, length}}, {out, capacity}, workspace) != QFT_OK) return 0;
  return features.FrameCount(length) * features.Width();
}
