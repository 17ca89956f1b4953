// One block a call through qft::JuceFft, beside juce::dsp::FFT.

#include <juce_dsp/juce_dsp.h>

#include "arrays.h"
#include "qft/juce.hpp"
#include "race.h"

namespace qft::bench {

namespace {

// As in a plugin, the block is first copied to the array that the transform works in.
template <class Fft>
Contender InPlace(const char* name, qft_kind kind, int order) {
  const size_t n = size_t{1} << order;
  const auto fft = std::make_shared<Fft>(order);
  const auto data = std::make_shared<std::vector<float>>(2 * n);
  const std::vector<float> in = test::Noise<float>(test::InputScalars(kind, n), n);
  const auto run = [=] {
    using Complex = std::complex<float>;
    if (kind == QFT_C2C_FORWARD) {
      fft->perform(reinterpret_cast<const Complex*>(in.data()),
                   reinterpret_cast<Complex*>(data->data()), false);
      return;
    }
    std::ranges::copy(in, data->begin());
    if (kind == QFT_R2C) {
      fft->performRealOnlyForwardTransform(data->data(), true);
    } else {
      fft->performRealOnlyInverseTransform(data->data());
    }
  };
  const auto error = [=] {
    std::vector<test::Exact> out = test::Widen(*data);
    out.resize(test::OutputScalars(kind, n));
    for (test::Exact& value : out) value *= static_cast<test::Exact>(kind == QFT_C2R ? n : 1);
    return test::RelativeError(out, test::ExpectedOutput(kind, n, test::Widen(in))) /
           test::kRoundoff<float>;
  };
  return {.name = name, .run = run, .error = error};
}

bool AddJuceSuites() noexcept {
  for (const qft_kind kind : {QFT_R2C, QFT_C2R, QFT_C2C_FORWARD}) {
    for (int order = 6; order <= 13; ++order) {
      AddRace(std::string("juce_") + qft_kind_name(kind) + "/" + std::to_string(1 << order), 1,
              [=] {
                return Contenders{InPlace<JuceFft>("qft", kind, order),
                                  InPlace<juce::dsp::FFT>("juce", kind, order)};
              });
    }
  }
  return true;
}

const bool kAddedJuce = AddJuceSuites();

}  // namespace

}  // namespace qft::bench
