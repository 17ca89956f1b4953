// Takes the place of ffmpeg_decoder.cc and ffmpeg_demuxer.cc in a build without FFmpeg.

#include "cli/input/decoder.h"

namespace qft::cli {

const std::string& LackOfFfmpeg() {
  static const std::string kLack = "this qft was built without FFmpeg's libraries";
  return kLack;
}

bool FfmpegKnows(const Bytes& /*bytes*/) { return false; }

template <class T>
DecoderPtr<T> FfmpegDecoder(const Part& /*part*/, size_t /*track*/, const Remark& /*remark*/) {
  throw Fault("takes FFmpeg to read; " + LackOfFfmpeg());
}

template DecoderPtr<float> FfmpegDecoder(const Part&, size_t, const Remark&);
template DecoderPtr<double> FfmpegDecoder(const Part&, size_t, const Remark&);

}  // namespace qft::cli
