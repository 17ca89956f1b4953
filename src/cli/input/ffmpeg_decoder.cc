// Decoding by FFmpeg. It is given bytes and no name, only demuxers that hold their own sound, and
// no way to open anything else.

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>
#include <span>

#include "cli/input/decoder.h"
#include "cli/input/ffmpeg_library.h"
#include "cli/text.h"

namespace qft::cli {

namespace {

constexpr std::array<std::string_view, 31> kDemuxers = {
    "aac",  "ac3",        "aiff", "amr",  "ape",      "asf", "au",  "avi", "caf",  "dsf",  "dts",
    "eac3", "flac",       "flv",  "loas", "matroska", "mov", "mp3", "mpc", "mpc8", "mpeg", "mpegts",
    "mxf",  "nistsphere", "ogg",  "rm",   "shn",      "tta", "w64", "wav", "wv"};
constexpr std::array<std::string_view, 5> kLists = {"concat", "dash", "hls", "imf", "sdp"};

// A demuxer tells of much damage in its log alone. This thread's, and the first that it has told
// of.
thread_local const void* watched_demuxer = nullptr;
thread_local std::string* watched_damage = nullptr;

void OnFfmpegLog(void* source, int level, const char* format, va_list arguments) {
  if (source == nullptr || source != watched_demuxer || !watched_damage->empty()) return;
  if (level > AV_LOG_ERROR && std::strstr(format, "duplicated MOOV") == nullptr) return;
  std::array<char, 200> text{};
  std::vsnprintf(text.data(), text.size(), format, arguments);
  watched_damage->assign(text.data(), std::strcspn(text.data(), "\n"));
}

const FfmpegLibrary& Av() {
  static const FfmpegLibrary kLibrary = [] {
    FfmpegLibrary library;
    if (library.error.empty()) library.av_log_set_callback(OnFfmpegLog);
    return library;
  }();
  return kLibrary;
}

std::string Cause(int error) {
  std::array<char, AV_ERROR_MAX_STRING_SIZE> text{};
  Av().av_strerror(error, text.data(), text.size());
  return text.data();
}

template <class Object>
Object* Allocated(Object* object) {
  if (object == nullptr) throw std::bad_alloc();
  return object;
}

struct FreeAv {
  void operator()(AVIOContext* io) const {
    Av().av_free(io->buffer);
    Av().avio_context_free(&io);
  }
  void operator()(AVFormatContext* demuxer) const { Av().avformat_close_input(&demuxer); }
  void operator()(AVCodecContext* codec) const { Av().avcodec_free_context(&codec); }
  void operator()(AVPacket* packet) const { Av().av_packet_free(&packet); }
  void operator()(AVFrame* frame) const { Av().av_frame_free(&frame); }
};
template <class Object>
using AvPtr = std::unique_ptr<Object, FreeAv>;

// By the contents alone.
const AVInputFormat* Probe(const Bytes& bytes) {
  for (const size_t size : {size_t{32} << 10, size_t{1} << 20}) {
    std::string head = bytes.Text(0, size);
    const auto given = static_cast<int>(head.size());
    head.append(AVPROBE_PADDING_SIZE, '\0');
    const AVProbeData data{"", reinterpret_cast<unsigned char*>(head.data()), given, nullptr};
    int score = 0;
    const AVInputFormat* const format = Av().av_probe_input_format3(&data, 1, &score);
    if (format != nullptr && score > AVPROBE_SCORE_RETRY) return format;
  }
  return nullptr;
}

template <class Sample, class T>
void Interleave(const AVFrame& frame, bool planar, Block<T>& block) {
  const T zero = std::is_unsigned_v<Sample> ? 128 : 0;
  const T scale = std::is_integral_v<Sample> ? std::ldexp(T{2}, -8 * int{sizeof(Sample)}) : 1;
  const size_t step = planar ? block.channels : 1;
  for (size_t plane = 0; plane < step; ++plane) {
    const auto* from = reinterpret_cast<const Sample*>(frame.extended_data[plane]);
    for (size_t i = plane; i < block.samples.size(); i += step)
      block.samples[i] = (static_cast<T>(*from++) - zero) * scale;
  }
}

template <class T>
void ToBlock(const AVFrame& frame, Block<T>& block) {
  block.rate = frame.sample_rate;
  block.channels = static_cast<size_t>(frame.ch_layout.nb_channels);
  block.samples.resize(static_cast<size_t>(frame.nb_samples) * block.channels);
  const auto is = [&](AVSampleFormat packed, AVSampleFormat planar) {
    return frame.format == packed || frame.format == planar;
  };
  const bool planar = frame.format >= AV_SAMPLE_FMT_U8P;
  if (is(AV_SAMPLE_FMT_U8, AV_SAMPLE_FMT_U8P)) return Interleave<uint8_t>(frame, planar, block);
  if (is(AV_SAMPLE_FMT_S16, AV_SAMPLE_FMT_S16P)) return Interleave<int16_t>(frame, planar, block);
  if (is(AV_SAMPLE_FMT_S32, AV_SAMPLE_FMT_S32P)) return Interleave<int32_t>(frame, planar, block);
  if (is(AV_SAMPLE_FMT_FLT, AV_SAMPLE_FMT_FLTP)) return Interleave<float>(frame, planar, block);
  if (is(AV_SAMPLE_FMT_DBL, AV_SAMPLE_FMT_DBLP)) return Interleave<double>(frame, planar, block);
  throw Fault("has samples of 64-bit integers, which qft cannot read");
}

template <class T>
class Ffmpeg final : public Decoder<T> {
 public:
  Ffmpeg(const Bytes& bytes, const AVInputFormat* format, size_t track, Remark remark)
      : Decoder<T>(bytes), remark_(std::move(remark)) {
    Open(format);
    ChooseTrack(track);
    const AVCodec* const codec = Av().avcodec_find_decoder(stream_->codecpar->codec_id);
    codec_.reset(Allocated(Av().avcodec_alloc_context3(codec)));
    int error = Av().avcodec_parameters_to_context(codec_.get(), stream_->codecpar);
    codec_->pkt_timebase = stream_->time_base;  // or the encoder's delay would not be cut
    if (error >= 0)
      error = codec != nullptr ? Av().avcodec_open2(codec_.get(), codec, nullptr)
                               : AVERROR_DECODER_NOT_FOUND;
    if (error < 0)
      throw Fault(std::string("has ") + Av().avcodec_get_name(stream_->codecpar->codec_id) +
                  " sound that cannot be decoded: " + Cause(error));
  }

  bool Next(Block<T>& block) override {
    for (;;) {
      const int error = Av().avcodec_receive_frame(codec_.get(), frame_.get());
      if (error == 0 && frame_->nb_samples > 0 && frame_->sample_rate > 0) {
        ToBlock(*frame_, block);
        seconds_ += static_cast<double>(frame_->nb_samples) / frame_->sample_rate;
        return true;
      }
      if (error < 0 && drained_) break;
      if (error == AVERROR(EAGAIN)) Feed();
      if (error < 0 && error != AVERROR(EAGAIN)) Lose(error);
      if (error == AVERROR_EOF) break;
    }
    ReportDamage();
    return false;
  }

 private:
  template <class Call>
  int Watched(const void* demuxer, const Call& call) {
    watched_demuxer = demuxer;
    watched_damage = &damage_;
    const int result = call();
    watched_demuxer = nullptr;
    this->cursor.ThrowIfFailed();
    return result;
  }

  void Open(const AVInputFormat* format) {
    constexpr int kBufferBytes = 64 << 10;
    const auto read = [](void* self, uint8_t* data, int count) {
      count = static_cast<int>(static_cast<Cursor*>(self)->Read(data, static_cast<size_t>(count)));
      return count > 0 ? count : AVERROR_EOF;
    };
    const auto seek = [](void* self, int64_t offset, int whence) {
      Cursor& cursor = *static_cast<Cursor*>(self);
      return (whence & AVSEEK_SIZE) != 0 ? cursor.Size()
                                         : cursor.Seek(offset, whence & ~AVSEEK_FORCE);
    };
    io_.reset(Allocated(Av().avio_alloc_context(
        static_cast<unsigned char*>(Allocated(Av().av_malloc(kBufferBytes))), kBufferBytes, 0,
        &this->cursor, read, nullptr, seek)));
    AVFormatContext* demuxer = Allocated(Av().avformat_alloc_context());
    demuxer->pb = io_.get();
    demuxer->io_open = [](AVFormatContext*, AVIOContext**, const char*, int, AVDictionary**) {
      return AVERROR(EPERM);
    };
    Av().av_opt_set(demuxer, "protocol_whitelist", "none", 0);
    Av().av_opt_set(demuxer, "format_whitelist", format->name, 0);
    int error =
        Watched(demuxer, [&] { return Av().avformat_open_input(&demuxer, "", format, nullptr); });
    demuxer_.reset(demuxer);
    if (error >= 0)
      error = Watched(demuxer, [&] { return Av().avformat_find_stream_info(demuxer, nullptr); });
    if (error < 0)
      throw Fault("is truncated or damaged: " + (damage_.empty() ? Cause(error) : damage_));
  }

  void ChooseTrack(size_t track) {
    std::vector<AVStream*> sounds;
    for (AVStream* stream : std::span(demuxer_->streams, demuxer_->nb_streams)) {
      if (stream->codecpar->codec_type == AVMEDIA_TYPE_AUDIO) sounds.push_back(stream);
      stream->discard = AVDISCARD_ALL;
    }
    const std::string count = std::to_string(sounds.size());
    if (sounds.empty()) throw Fault("has no sound track");
    if (track > sounds.size())
      throw Fault("has no sound track " + std::to_string(track) + "; it has " + count);
    auto chosen = std::ranges::find_if(
        sounds, [](AVStream* s) { return (s->disposition & AV_DISPOSITION_DEFAULT) != 0; });
    if (track != 0 || chosen == sounds.end())
      chosen = sounds.begin() + static_cast<ptrdiff_t>(std::max<size_t>(track, 1) - 1);
    if (track == 0 && sounds.size() > 1)
      remark_("has " + count + " sound tracks; only number " +
              std::to_string(chosen - sounds.begin() + 1) + " is read, and --track takes another");
    stream_ = *chosen;
    stream_->discard = AVDISCARD_DEFAULT;
  }

  void Feed() {
    const int error =
        Watched(demuxer_.get(), [&] { return Av().av_read_frame(demuxer_.get(), packet_.get()); });
    if (error < 0) {
      if (error != AVERROR_EOF && damage_.empty()) damage_ = Cause(error);
      drained_ = true;
      Av().avcodec_send_packet(codec_.get(), nullptr);
      return;
    }
    if (packet_->stream_index == stream_->index && packet_->size > 0) {
      if ((packet_->flags & AV_PKT_FLAG_CORRUPT) != 0 && damage_.empty())
        damage_ = "a packet is corrupt";
      if (const int refusal = Av().avcodec_send_packet(codec_.get(), packet_.get())) Lose(refusal);
    }
    Av().av_packet_unref(packet_.get());
  }

  void Lose(int error) {
    if (error == AVERROR(ENOMEM)) throw std::bad_alloc();
    if (error != AVERROR_EOF && lost_++ == 0) first_loss_ = seconds_;
  }

  void ReportDamage() const {
    const auto text = [](double seconds) { return Decimals(seconds, 2) + " s"; };
    if (lost_ > 0)
      remark_("is damaged from " + text(first_loss_) +
              " on; what cannot be decoded is left out: " + Counted(lost_, "packet"));
    if (std::string_view(demuxer_->iformat->name) == "mp3") return;  // its frames have been counted
    // A track that counts its packets has a length of its own. That of the whole may be a
    // picture's.
    const double whole = demuxer_->duration_estimation_method == AVFMT_DURATION_FROM_STREAM
                             ? static_cast<double>(demuxer_->duration) / AV_TIME_BASE
                             : 0;
    const double promised =
        stream_->nb_frames > 0 ? static_cast<double>(stream_->duration) * av_q2d(stream_->time_base)
                               : whole;
    if (seconds_ < promised - (stream_->nb_frames > 0 ? 0.25 : 1)) {
      remark_("is " + text(promised) + " long by its header, and has " + text(seconds_) +
              " of sound; it may be truncated, or have gaps");
    } else if (!damage_.empty()) {
      remark_("is truncated or damaged (" + damage_ + "); " + text(seconds_) + " are read");
    }
  }

  Remark remark_;
  std::string damage_;
  size_t lost_ = 0;
  double seconds_ = 0, first_loss_ = 0;
  bool drained_ = false;
  AvPtr<AVIOContext> io_;
  AvPtr<AVFormatContext> demuxer_;
  AVStream* stream_ = nullptr;
  AvPtr<AVCodecContext> codec_;
  AvPtr<AVPacket> packet_{Allocated(Av().av_packet_alloc())};
  AvPtr<AVFrame> frame_{Allocated(Av().av_frame_alloc())};
};

}  // namespace

const std::string& LackOfFfmpeg() { return Av().error; }

template <class T>
DecoderPtr<T> FfmpegDecoder(const Bytes& bytes, bool mp3, size_t track, const Remark& remark) {
  if (!LackOfFfmpeg().empty()) return nullptr;
  const AVInputFormat* const format = mp3 ? Av().av_find_input_format("mp3") : Probe(bytes);
  if (format == nullptr) return nullptr;
  const std::string_view name(format->name, std::strcspn(format->name, ","));
  if (std::ranges::find(kLists, name) != kLists.end()) throw Fault(kIsList);
  if (std::ranges::find(kDemuxers, name) == kDemuxers.end() || (name == "mp3" && !mp3))
    return nullptr;
  return std::make_unique<Ffmpeg<T>>(bytes, format, track, remark);
}

template DecoderPtr<float> FfmpegDecoder(const Bytes&, bool, size_t, const Remark&);
template DecoderPtr<double> FfmpegDecoder(const Bytes&, bool, size_t, const Remark&);

}  // namespace qft::cli
