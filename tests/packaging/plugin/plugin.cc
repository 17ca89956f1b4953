// What a plugin uses of qft, and what a build without the optional parts refuses.

#include <cstring>

#include "qft/juce.hpp"
#include "qft/qft.hpp"

namespace {

bool Refuses(qft_precision precision, qft_algorithm algorithm, const char* option) {
  const qft::Options options{.algorithm = algorithm};
  qft_plan* plan = nullptr;
  return qft_plan_create(&plan, QFT_R2C, precision, 64, &options) == QFT_ERROR_UNSUPPORTED &&
         std::strstr(qft_last_error(), option) != nullptr;
}

}  // namespace

extern "C" int Check() {
  std::vector<float> echo(5000);
  echo.back() = 2;
  std::vector<float> audio(8192);
  audio[1] = 1;
  const auto unchanged = [](size_t /*channel*/, std::span<std::complex<float>> /*bins*/) {};
  bool right =
      qft::Convolver<float>(1, echo).ProcessInterleaved(audio, audio) == QFT_OK &&
      qft::StftStream<float>(1, 512).ProcessInterleaved(audio, audio, unchanged) == QFT_OK &&
      std::abs(audio[5512] - 2) < 1e-5F;
  for (int order = 1; order <= 12; ++order) {
    std::ranges::fill(audio, 1.0F);
    qft::JuceFft(order).performRealOnlyForwardTransform(audio.data());
    right = right && audio[0] == static_cast<float>(1 << order);
  }
  return right && Refuses(QFT_F64, QFT_ALGORITHM_AUTO, "QFT_DOUBLE") &&
         Refuses(QFT_Q15, QFT_ALGORITHM_AUTO, "QFT_FIXED_POINT") &&
         Refuses(QFT_F32, QFT_ALGORITHM_AM2, "QFT_VARIANTS");
}
