// What the tests of frames share: options drawn at random, signals in both layouts, and calls
// between fences.

#pragma once

#include <complex>
#include <random>

#include "support/harness.h"

namespace qft::test {

// Between them these take every first radix, every pass and every number of columns that a fold
// has, on some target. The last few cannot go in lanes.
inline constexpr size_t kFrameLengths[] = {
    48,   56,   60,   64,   72,   80,   96,   100, 105, 112, 120, 128, 135, 144,
    160,  168,  189,  192,  200,  224,  240,  250, 256, 288, 300, 320, 336, 343,
    384,  400,  441,  480,  500,  512,  576,  600, 640, 784, 800, 882, 960, 1000,
    1024, 1200, 1536, 1920, 2048, 2560, 4096, 1,   16,  32,  97,  176, 625};

class Draws {
 public:
  explicit Draws(uint64_t seed) : random_(seed) {}

  size_t Between(size_t least, size_t most) { return least + random_() % (most - least + 1); }
  bool Chance(size_t one_in) { return random_() % one_in == 0; }

  template <class Enum>
  Enum UpTo(Enum last) {
    return static_cast<Enum>(Between(0, last));
  }

  // Usually the whole transform, and otherwise a frame that zeros fill up to it.
  size_t FrameLength(size_t n) { return Chance(3) ? Between(1, n) : n; }

  // From one sample to beyond a frame.
  size_t Hop(size_t frame_length) {
    if (Chance(5)) return Between(1, 17);
    return Chance(5) ? Between(frame_length, 2 * frame_length) : Between(1, frame_length);
  }

  SpectrumOptions Options(size_t n, size_t frame_length) {
    return {.hop = Hop(frame_length),
            .fft_length = n,
            .window = {Chance(2) || frame_length == 1 ? QFT_WINDOW_HAMMING : QFT_WINDOW_HANN},
            .kind = UpTo(QFT_SPECTRUM_DB),
            .scaling = UpTo(QFT_SCALING_DENSITY),
            .padding = UpTo(QFT_PAD_EDGE),
            .detrend = UpTo(QFT_DETREND_LINEAR),
            .cover_end = Chance(2) ? 1 : 0};
  }

  // Noise, with a stretch of silence and one on a large offset.
  template <class T>
  std::vector<T> Signal(size_t length) {
    std::vector<T> x = Noise<T>(length, random_());
    for (size_t i = length / 4; i < length / 2; ++i) x[i] += 300;
    std::fill(x.begin() + length * 5 / 8, x.begin() + length * 3 / 4, T{0});
    return x;
  }

 private:
  std::mt19937_64 random_;
};

inline std::string Name(size_t frame_length, const SpectrumOptions& options, qft_isa isa) {
  return (testing::Message() << qft_isa_name(isa) << ", frames of " << frame_length << " in "
                             << options.fft_length << ", hop " << options.hop << ", kind "
                             << options.kind << ", scaling " << options.scaling << ", padding "
                             << options.padding << ", detrend " << options.detrend << ", cover_end "
                             << options.cover_end)
      .GetString();
}

template <class T>
std::vector<std::complex<T>> AsComplex(const std::vector<T>& i, const std::vector<T>& q) {
  std::vector<std::complex<T>> samples(i.size());
  for (size_t j = 0; j < samples.size(); ++j) samples[j] = {i[j], q[j]};
  return samples;
}

// The scalars in one frame of a spectrum's output.
template <class AnySpectrum>
size_t FrameScalars(const AnySpectrum& spectrum) {
  return spectrum.Bins() * (spectrum.IsComplex() ? 2 : 1);
}

// Runs one of the C functions that take a signal, between fences.
template <class T, class AnySpectrum, class Sample>
std::vector<T> RunFenced(decltype(qft_spectrum_frames) call, const AnySpectrum& spectrum,
                         const std::vector<Sample>& samples, size_t channels, bool interleaved) {
  const Fenced<Sample> in(samples.size(), samples.size() % 2 == 0 ? Fence::kAfter : Fence::kBefore,
                          Sample{99});
  std::ranges::copy(samples, in.Values().begin());
  in.MakeReadOnly();
  const qft_signal signal = typename AnySpectrum::Input{in.Values(), channels, interleaved}.ToC();
  const size_t rows = call == qft_spectrum_frames ? spectrum.FrameCount(signal.length) : 1;
  const Fenced<T> out(channels * rows * FrameScalars(spectrum), Fence::kAfter, NAN);
  const Fenced<std::byte> workspace(spectrum.WorkspaceBytes(), Fence::kAfter, std::byte{0xFF});
  EXPECT_EQ(call(spectrum.Get(), &signal, out.Values().data(), workspace.Values().data()), QFT_OK);
  return {out.Values().begin(), out.Values().end()};
}

}  // namespace qft::test
