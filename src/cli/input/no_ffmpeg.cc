// In place of ffmpeg_decoder.cc, in a build without FFmpeg.

#include "cli/input/decoder.h"

namespace qft::cli {

const std::string& LackOfFfmpeg() {
  static const std::string kLack = "this qft was built without FFmpeg's libraries";
  return kLack;
}

template <class T>
DecoderPtr<T> FfmpegDecoder(const Bytes& /*bytes*/, bool /*mp3*/, size_t /*track*/,
                            const Remark& /*remark*/) {
  return nullptr;
}

template DecoderPtr<float> FfmpegDecoder(const Bytes&, bool, size_t, const Remark&);
template DecoderPtr<double> FfmpegDecoder(const Bytes&, bool, size_t, const Remark&);

}  // namespace qft::cli
