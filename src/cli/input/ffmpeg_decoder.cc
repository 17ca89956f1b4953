// Decoding by FFmpeg: the packets of a demuxer (ffmpeg_demuxer.h) go in, and blocks with timestamps
// come out. A packet that cannot be decoded is counted and passed over.

#include <algorithm>
#include <array>
#include <cmath>
#include <new>
#include <type_traits>

#include "cli/input/decoder.h"
#include "cli/input/ffmpeg_demuxer.h"

namespace qft::cli {

namespace {

template <class Sample, class T>
void Interleave(const AVFrame& frame, Block<T>& block) {
  const T zero = std::is_unsigned_v<Sample> ? 128 : 0;
  const T scale = std::is_integral_v<Sample> ? std::ldexp(T{2}, -8 * int{sizeof(Sample)}) : 1;
  const bool planar = Av().av_sample_fmt_is_planar(static_cast<AVSampleFormat>(frame.format)) != 0;
  const size_t planes = planar ? block.channels : 1;
  for (size_t plane = 0; plane < planes; ++plane) {
    const auto* from = reinterpret_cast<const Sample*>(frame.extended_data[plane]);
    for (size_t i = plane; i < block.samples.size(); i += planes)
      block.samples[i] = (static_cast<T>(*from++) - zero) * scale;
  }
}

template <class T>
void ToBlock(const AVFrame& frame, Block<T>& block) {
  block.channels = static_cast<size_t>(frame.ch_layout.nb_channels);
  block.samples.resize(static_cast<size_t>(frame.nb_samples) * block.channels);
  switch (Av().av_get_packed_sample_fmt(static_cast<AVSampleFormat>(frame.format))) {
    case AV_SAMPLE_FMT_U8:
      return Interleave<uint8_t>(frame, block);
    case AV_SAMPLE_FMT_S16:
      return Interleave<int16_t>(frame, block);
    case AV_SAMPLE_FMT_S32:
      return Interleave<int32_t>(frame, block);
    case AV_SAMPLE_FMT_S64:
      return Interleave<int64_t>(frame, block);
    case AV_SAMPLE_FMT_FLT:
      return Interleave<float>(frame, block);
    case AV_SAMPLE_FMT_DBL:
      return Interleave<double>(frame, block);
    default:
      throw Fault("has a type of samples that qft does not know");
  }
}

// FFmpeg puts surround channels into the order of WAV, and libsndfile leaves an Ogg's as they are
// stored. This takes them back, so that a channel keeps its place whichever of the two reads it.
template <class T>
void RestoreVorbisOrder(Block<T>& block) {
  constexpr size_t kFewestSurround = 3;
  constexpr size_t kMostSurround = 8;
  // For each count of channels, where FFmpeg has put each stored channel.
  constexpr auto kPlaces = std::to_array<std::array<size_t, kMostSurround>>({
      {0, 2, 1},
      {0, 1, 2, 3},
      {0, 2, 1, 3, 4},
      {0, 2, 1, 4, 5, 3},
      {0, 2, 1, 5, 6, 4, 3},
      {0, 2, 1, 6, 7, 4, 5, 3},
  });
  if (block.channels < kFewestSurround || block.channels > kMostSurround) return;
  const auto& places = kPlaces[block.channels - kFewestSurround];
  std::array<T, kMostSurround> decoded{};
  for (size_t first = 0; first < block.samples.size(); first += block.channels) {
    std::copy_n(&block.samples[first], block.channels, decoded.begin());
    for (size_t channel = 0; channel < block.channels; ++channel)
      block.samples[first + channel] = decoded[places[channel]];
  }
}

// Whether the codec's packets have checksums that its encoders get right. FFmpeg ignores them
// unless it is asked.
bool HasChecksums(AVCodecID codec) {
  return codec == AV_CODEC_ID_FLAC || codec == AV_CODEC_ID_TAK || codec == AV_CODEC_ID_TTA ||
         codec == AV_CODEC_ID_WAVPACK || codec == AV_CODEC_ID_AC3 || codec == AV_CODEC_ID_EAC3;
}

template <class T>
class Ffmpeg final : public Decoder<T> {
 public:
  Ffmpeg(const Part& part, size_t track, const Remark& remark)
      : demuxer_(part, track, remark), has_vorbis_order_(part.has_vorbis_order) {
    const AVCodecParameters* const parameters = demuxer_.Track().codecpar;
    const AVCodec* const codec = Av().avcodec_find_decoder(parameters->codec_id);
    codec_.reset(Allocated(Av().avcodec_alloc_context3(codec)));
    int error = Av().avcodec_parameters_to_context(codec_.get(), parameters);
    codec_->pkt_timebase = demuxer_.Track().time_base;  // or the encoder's delay would not be cut
    if (HasChecksums(parameters->codec_id))
      codec_->err_recognition = AV_EF_CRCCHECK | AV_EF_EXPLODE;
    if (codec == nullptr) error = AVERROR_DECODER_NOT_FOUND;
    if (error >= 0) error = Av().avcodec_open2(codec_.get(), codec, nullptr);
    if (error < 0)
      throw Fault(std::string("has ") + Av().avcodec_get_name(parameters->codec_id) +
                  " sound that cannot be decoded: " + AvErrorText(error));
  }

  bool Next(Block<T>& block) override {
    for (;;) {
      const int status = Av().avcodec_receive_frame(codec_.get(), frame_.get());
      if (status == 0) {
        // A codec may put made-up sound in place of a packet that it cannot decode.
        const bool made_up = frame_->decode_error_flags != 0;
        if (made_up) Lose(AVERROR_INVALIDDATA);
        // After a change of rate, a frame of MPEG audio still has the old rate, and the codec the
        // new.
        block.rate = codec_->sample_rate;
        if (made_up || frame_->nb_samples <= 0 || block.rate <= 0) continue;
        ToBlock(*frame_, block);
        if (has_vorbis_order_) RestoreVorbisOrder(block);
        block.timestamp = demuxer_.Timestamp(frame_->pts);
        seconds_ = block.timestamp.value_or(seconds_) + block.Seconds();
        return true;
      }
      if (status == AVERROR_EOF) return false;
      if (status != AVERROR(EAGAIN)) Lose(status);
      if (drained_) return false;
      if (status == AVERROR(EAGAIN)) Feed();
    }
  }

  Tally Report() const override {
    Tally tally = demuxer_.Report();
    tally.lost_packets = lost_packets_;
    tally.first_loss_seconds = first_loss_seconds_;
    return tally;
  }

  uint64_t FileOffset() const override { return demuxer_.FileOffset(); }

 private:
  // No packet tells the codec to give what it has held back.
  void Feed() {
    const AVPacket* const packet = demuxer_.Next();
    drained_ = packet == nullptr;
    const int error = Av().avcodec_send_packet(codec_.get(), packet);
    if (error < 0 && error != AVERROR_EOF) Lose(error);
  }

  void Lose(int error) {
    if (error == AVERROR(ENOMEM)) throw std::bad_alloc();
    if (lost_packets_++ == 0) first_loss_seconds_ = seconds_;
  }

  Demuxer demuxer_;
  bool has_vorbis_order_;
  AvPtr<AVCodecContext> codec_;
  AvPtr<AVFrame> frame_{Allocated(Av().av_frame_alloc())};
  bool drained_ = false;
  double seconds_ = 0;  // where the latest block ends
  size_t lost_packets_ = 0;
  double first_loss_seconds_ = 0;
};

}  // namespace

template <class T>
DecoderPtr<T> FfmpegDecoder(const Part& part, size_t track, const Remark& remark) {
  return std::make_unique<Ffmpeg<T>>(part, track, remark);
}

template DecoderPtr<float> FfmpegDecoder(const Part&, size_t, const Remark&);
template DecoderPtr<double> FfmpegDecoder(const Part&, size_t, const Remark&);

}  // namespace qft::cli
