// Integer samples of five to eight bytes, as scientific programs write them into a WAV. libsndfile
// reads none of these widths, and FFmpeg only the last.

#include <algorithm>
#include <cmath>
#include <string>

#include "cli/input/decoder.h"

namespace qft::cli {

namespace {

template <class T>
class WideIntegers final : public Decoder<T> {
 public:
  explicit WideIntegers(const Part& part)
      : samples_(*part.samples), format_(part.raw), endian_(part.endian) {}

  bool Next(Block<T>& block) override {
    constexpr size_t kBlockSamples = 16384;
    const size_t width = format_.sample_bytes;
    const size_t frame_bytes = width * format_.channels;
    const size_t frames = std::max<size_t>(kBlockSamples / format_.channels, 1);
    const std::string text = samples_.Text(used_bytes_, frames * frame_bytes);
    block.rate = format_.rate;
    block.channels = format_.channels;
    block.samples.resize(text.size() / frame_bytes * format_.channels);
    const T scale = std::ldexp(T{1}, -63);
    for (size_t i = 0; i < block.samples.size(); ++i) {
      const uint64_t number = NumberIn(std::string_view(text).substr(i * width, width), endian_);
      // At the top of a word, a sample has its sign in place and one scale for every width.
      block.samples[i] = static_cast<T>(static_cast<int64_t>(number << (64 - 8 * width))) * scale;
    }
    used_bytes_ += block.samples.size() * width;
    return !block.samples.empty();
  }

  Tally Report() const override {
    return {.unused_bytes = samples_.Size() - used_bytes_, .unused_is_part_of_a_frame = true};
  }

  uint64_t FileOffset() const override { return samples_.FileOffset() + used_bytes_; }

 private:
  Bytes samples_;
  RawFormat format_;
  Endian endian_;
  uint64_t used_bytes_ = 0;
};

}  // namespace

template <class T>
DecoderPtr<T> WideIntegerDecoder(const Part& part) {
  return std::make_unique<WideIntegers<T>>(part);
}

template DecoderPtr<float> WideIntegerDecoder(const Part&);
template DecoderPtr<double> WideIntegerDecoder(const Part&);

}  // namespace qft::cli
