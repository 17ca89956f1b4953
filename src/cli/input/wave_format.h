// What the format chunk of a WAV, RF64 or W64 means, where a decoder would get it wrong.

#pragma once

#include <cstdint>
#include <optional>

#include "cli/input/parts.h"

namespace qft::cli {

class WaveFormat {
 public:
  // `at` is the first byte inside the format chunk.
  WaveFormat(const Bytes& file, uint64_t at, Endian endian);

  bool IsMpegAudio() const;

  // An extensible chunk names its encoding in a later field. This shows it in the first.
  void StateEncodingPlainly(Part& part) const;

  // Whether the samples are integers of five to eight bytes, and if so, their layout.
  std::optional<RawFormat> WideIntegers() const;

  // A sample may have fewer bits than its 32-bit word. The standard puts it in the high bits,
  // ALSA's arecord put it in the low ones, and the header is the same. So this looks at the
  // samples, and tells the decoder through the part.
  void Justify(Part& part, Extent samples, const Remark& remark) const;

 private:
  uint64_t at_;
  Endian endian_;
  uint64_t encoding_;
  bool is_extensible_;
  uint64_t channels_;
  uint64_t rate_;
  uint64_t word_bytes_ = 0;  // that each sample takes; 0 if that is no whole number
  uint64_t sample_bits_;
};

}  // namespace qft::cli
