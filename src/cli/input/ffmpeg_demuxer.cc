#include "cli/input/ffmpeg_demuxer.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdarg>
#include <cstdio>
#include <cstring>
#include <span>
#include <utility>

#include "cli/input/tags.h"
#include "cli/input/timeline.h"
#include "cli/text.h"

namespace qft::cli {

struct DemuxerTraits {
  std::string_view name;
  // Whether the file stores timestamps. For other formats FFmpeg makes them up from the packets.
  bool has_clock = false;
  // Whether the header counts the samples, and nothing but tags follows the last packet.
  bool is_counted = false;
};

namespace {

// The only demuxers that are used.
constexpr auto kDemuxers = std::to_array<DemuxerTraits>({
    {.name = "aac"},
    {.name = "ac3"},
    {.name = "aiff"},
    {.name = "amr"},
    {.name = "ape", .is_counted = true},
    {.name = "asf", .has_clock = true},
    {.name = "au"},
    {.name = "avi", .has_clock = true},
    {.name = "caf"},
    {.name = "dsf"},
    {.name = "dts"},
    {.name = "dtshd"},
    {.name = "eac3"},
    {.name = "flac", .has_clock = true},
    {.name = "flv", .has_clock = true},
    {.name = "iff"},
    {.name = "loas"},
    {.name = "matroska", .has_clock = true},
    {.name = "mlp"},
    {.name = "mov", .has_clock = true},
    {.name = "mp3"},
    {.name = "mpc"},
    {.name = "mpc8"},
    {.name = "mpeg", .has_clock = true},
    {.name = "mpegts", .has_clock = true},
    {.name = "mxf", .has_clock = true},
    {.name = "nistsphere"},
    {.name = "nut", .has_clock = true},
    {.name = "ogg", .has_clock = true},
    {.name = "rm", .has_clock = true},
    {.name = "shn"},
    {.name = "tak", .is_counted = true},
    {.name = "truehd"},
    {.name = "tta", .is_counted = true},
    {.name = "voc"},
    {.name = "w64"},
    {.name = "wav"},
    {.name = "wv", .is_counted = true},
});
constexpr std::array<std::string_view, 5> kListDemuxers = {"concat", "dash", "hls", "imf", "sdp"};

// A decoder may drop this much from the start of a track, as the encoder's delay.
constexpr double kLongestCodecDelaySeconds = 0.25;

// A demuxer's name is a list of the formats that it reads. This is the first.
std::string_view ShortName(const AVInputFormat& format) {
  return {format.name, std::strcspn(format.name, ",")};
}

// Null for a demuxer that is not used.
const DemuxerTraits* TraitsOf(const AVInputFormat& format) {
  for (const DemuxerTraits& traits : kDemuxers) {
    if (traits.name == ShortName(format)) return &traits;
  }
  return nullptr;
}

// A demuxer tells of much damage in its log alone. These are the demuxer that this thread is
// running, and the place for the first damage that it tells of.
thread_local const void* watched_demuxer = nullptr;
thread_local std::string* watched_damage = nullptr;

void OnFfmpegLog(void* source, int level, const char* format, va_list arguments) {
  if (source == nullptr || source != watched_demuxer || !watched_damage->empty()) return;
  // A transport stream's demuxer only warns of a packet that lacks some of its bytes.
  if (level > AV_LOG_ERROR && std::strstr(format, "PES packet size mismatch") == nullptr) return;
  std::array<char, 200> text{};
  std::vsnprintf(text.data(), text.size(), format, arguments);
  watched_damage->assign(text.data(), std::strcspn(text.data(), "\n"));
}

// The demuxer for the bytes, by their contents alone; null if there is none that is used.
const AVInputFormat* Probe(const Bytes& bytes) {
  for (const size_t size : {size_t{32} << 10, size_t{1} << 20}) {
    std::string head = bytes.Text(0, size);
    AVProbeData data{};
    data.filename = "";
    data.buf_size = static_cast<int>(head.size());
    head.append(AVPROBE_PADDING_SIZE, '\0');
    data.buf = reinterpret_cast<unsigned char*>(head.data());
    int score = 0;
    const AVInputFormat* const format = Av().av_probe_input_format3(&data, 1, &score);
    if (format == nullptr || score <= AVPROBE_SCORE_RETRY) continue;
    if (std::ranges::find(kListDemuxers, ShortName(*format)) != kListDemuxers.end())
      throw Fault(kIsList);
    // MP3 frames must go through their own parser.
    return TraitsOf(*format) != nullptr && ShortName(*format) != "mp3" ? format : nullptr;
  }
  return nullptr;
}

double SecondsOf(int64_t ticks, const AVStream& stream) {
  return static_cast<double>(ticks) * av_q2d(stream.time_base);
}

bool IsSound(const AVStream& stream) { return stream.codecpar->codec_type == AVMEDIA_TYPE_AUDIO; }

// A cover is a picture too, but has no time.
bool IsMovingPicture(const AVStream& stream) {
  return stream.codecpar->codec_type == AVMEDIA_TYPE_VIDEO &&
         (stream.disposition & AV_DISPOSITION_ATTACHED_PIC) == 0;
}

}  // namespace

const FfmpegLibrary& Av() {
  static const FfmpegLibrary kLibrary = [] {
    FfmpegLibrary library;
    if (library.error.empty()) library.av_log_set_callback(OnFfmpegLog);
    return library;
  }();
  return kLibrary;
}

const std::string& LackOfFfmpeg() { return Av().error; }

bool FfmpegKnows(const Bytes& bytes) { return LackOfFfmpeg().empty() && Probe(bytes) != nullptr; }

Demuxer::Demuxer(const Part& part, size_t track, Remark remark)
    : bytes_(part.bytes), cursor_(part.bytes), remark_(std::move(remark)) {
  const AVInputFormat* const format =
      part.demuxer != nullptr ? Av().av_find_input_format(part.demuxer) : Probe(part.bytes);
  if (format == nullptr) throw Fault("is not an audio file, or is damaged");
  traits_ = TraitsOf(*format);
  Open(format);
  ChooseTrack(track);
}

// Makes a call to the demuxer, and listens to its log meanwhile.
template <class Call>
int Demuxer::Watched(const void* context, const Call& call) {
  watched_demuxer = context;
  watched_damage = &damage_;
  const int result = call();
  watched_demuxer = nullptr;
  cursor_.ThrowIfFailed();
  return result;
}

void Demuxer::Open(const AVInputFormat* format) {
  constexpr int kBufferBytes = 64 << 10;
  const auto read = [](void* cursor, uint8_t* data, int count) {
    count = static_cast<int>(static_cast<Cursor*>(cursor)->Read(data, static_cast<size_t>(count)));
    return count > 0 ? count : AVERROR_EOF;
  };
  const auto seek = [](void* opaque, int64_t offset, int whence) {
    Cursor& cursor = *static_cast<Cursor*>(opaque);
    if ((whence & AVSEEK_SIZE) != 0) return cursor.Size();
    return cursor.Seek(offset, whence & ~AVSEEK_FORCE);
  };
  auto* const buffer = static_cast<unsigned char*>(Allocated(Av().av_malloc(kBufferBytes)));
  io_.reset(
      Allocated(Av().avio_alloc_context(buffer, kBufferBytes, /*write_flag=*/0, &cursor_, read,
                                        /*write_packet=*/nullptr, seek)));
  AVFormatContext* context = Allocated(Av().avformat_alloc_context());
  context->pb = io_.get();
  context->io_open = [](AVFormatContext*, AVIOContext**, const char*, int, AVDictionary**) {
    return AVERROR(EPERM);
  };
  Av().av_opt_set(context, "protocol_whitelist", "none", 0);
  Av().av_opt_set(context, "format_whitelist", format->name, 0);
  int error =
      Watched(context, [&] { return Av().avformat_open_input(&context, "", format, nullptr); });
  context_.reset(context);
  if (error >= 0) {
    // What was wrong with a header that could be read, such as a missing chapter, costs no sound.
    // If it does, the time will not add up.
    damage_.clear();
    error = Watched(context, [&] { return Av().avformat_find_stream_info(context, nullptr); });
  }
  if (error < 0)
    throw Fault("is truncated or damaged: " + (damage_.empty() ? AvErrorText(error) : damage_));
}

// Of any track. False at the end.
bool Demuxer::ReadPacket() {
  Av().av_packet_unref(packet_.get());
  const int error =
      Watched(context_.get(), [&] { return Av().av_read_frame(context_.get(), packet_.get()); });
  if (error == AVERROR(ENOMEM)) throw std::bad_alloc();
  if (error < 0 && error != AVERROR_EOF && damage_.empty()) damage_ = AvErrorText(error);
  return error >= 0;
}

std::vector<AVStream*> Demuxer::Sounds() const {
  std::vector<AVStream*> sounds;
  for (AVStream* stream : std::span(context_->streams, context_->nb_streams)) {
    if (IsSound(*stream)) sounds.push_back(stream);
  }
  return sounds;
}

void Demuxer::ChooseTrack(size_t track) {
  // A format with no list of its tracks shows one that starts late only when its packets come.
  const bool lists_tracks = (context_->ctx_flags & AVFMTCTX_NOHEADER) == 0;
  while (!lists_tracks && Sounds().empty() && ReadPacket()) packet_waits_ = true;

  const std::vector<AVStream*> sounds = Sounds();
  sounds_at_start_ = sounds.size();
  const std::string count = std::to_string(sounds.size());
  if (sounds.empty()) throw Fault("has no sound track");
  if (track > sounds.size())
    throw Fault("has no sound track " + std::to_string(track) + "; it has " + count);
  if (track == 0) {
    const auto main = std::ranges::find_if(
        sounds, [](AVStream* sound) { return (sound->disposition & AV_DISPOSITION_DEFAULT) != 0; });
    track = main == sounds.end() ? 1 : static_cast<size_t>(main - sounds.begin()) + 1;
    if (sounds.size() > 1)
      remark_("has " + count + " sound tracks; only number " + std::to_string(track) +
              " is read, and --track takes another");
  }
  track_ = sounds[track - 1];
  if (StatesOnlyWholeLength()) return;
  for (AVStream* stream : std::span(context_->streams, context_->nb_streams)) {
    if (stream != track_) stream->discard = AVDISCARD_ALL;
  }
}

// Whether the file states one length for all its tracks, which may be the picture's. The other
// tracks must then be read too, to see whether any of them lasts that long.
bool Demuxer::StatesOnlyWholeLength() const {
  return track_->nb_frames <= 0 && context_->duration != AV_NOPTS_VALUE &&
         context_->duration_estimation_method == AVFMT_DURATION_FROM_STREAM;
}

const AVPacket* Demuxer::Next() {
  while (std::exchange(packet_waits_, false) || ReadPacket()) {
    const AVStream& stream = *context_->streams[packet_->stream_index];
    const bool has_time = packet_->pts != AV_NOPTS_VALUE;
    if (&stream != track_ && has_time) {
      const double end = SecondsOf(packet_->pts, stream) + SecondsOf(packet_->duration, stream);
      others_end_ = std::max(others_end_, end);
    }
    if (&stream != track_ || packet_->size == 0) continue;
    if (!first_packet_at_ && has_time) FindLateStart(*packet_);
    // In a transport stream the flag is also set wherever two files were joined.
    if ((packet_->flags & AV_PKT_FLAG_CORRUPT) != 0 && traits_->name != "mpegts" && damage_.empty())
      damage_ = "a packet is corrupt";
    return packet_.get();
  }
  return nullptr;
}

// Where the earliest picture or other sound starts, if that is no later than `latest`.
std::optional<double> Demuxer::OthersStart(double latest) const {
  std::optional<double> earliest;
  for (const AVStream* stream : std::span(context_->streams, context_->nb_streams)) {
    if (stream == track_ || stream->start_time == AV_NOPTS_VALUE) continue;
    if (!IsSound(*stream) && !IsMovingPicture(*stream)) continue;
    const double start = SecondsOf(stream->start_time, *stream);
    if (start <= earliest.value_or(latest)) earliest = start;
  }
  return earliest;
}

// A player's clock starts with the earliest picture or sound. If that is this track, the part
// starts with the first frame that comes out of the decoder.
void Demuxer::FindLateStart(const AVPacket& first) {
  first_packet_at_ = SecondsOf(first.pts, *track_);
  if (origin_) return;
  origin_ = OthersStart(*first_packet_at_ - kShortestGapSeconds);
  latest_frame_at_ = *first_packet_at_;
}

std::optional<double> Demuxer::Timestamp(int64_t ticks) {
  constexpr int kMpegClockBits = 33;
  if (!traits_->has_clock || ticks == AV_NOPTS_VALUE) return std::nullopt;
  double seconds = SecondsOf(ticks, *track_);
  // An MPEG clock wraps after 26.5 hours, and FFmpeg takes a long step back for such a wrap. Of the
  // times that a timestamp can stand for, this takes the nearest.
  if (track_->pts_wrap_bits == kMpegClockBits) {
    const double period = SecondsOf(int64_t{1} << kMpegClockBits, *track_);
    seconds = latest_frame_at_ + std::remainder(seconds - latest_frame_at_, period);
  }
  latest_frame_at_ = seconds;
  // The first packets may give no frames, and what follows them may be late too.
  if (!origin_) origin_ = OthersStart(seconds - kLongestCodecDelaySeconds).value_or(seconds);
  return seconds - *origin_;
}

RoughLength Demuxer::StatedLength() const {
  // A length may include an encoder's delay and padding. Some containers' lengths are rougher
  // still.
  constexpr double kTrackSlackSeconds = 0.25;
  constexpr double kWholeSlackSeconds = 1;
  if (track_->nb_frames > 0) {
    // An AVI's count is of its clock's ticks, and the duration may be FFmpeg's guess. Where FFmpeg
    // wrote the file and could not come back to that count, it left a placeholder.
    constexpr int64_t kPlaceholder = int64_t{1} << 30;
    const int64_t ticks = traits_->name == "avi" ? track_->nb_frames : track_->duration;
    if (ticks == AV_NOPTS_VALUE || ticks == kPlaceholder) return {};
    return {.seconds = SecondsOf(ticks, *track_), .slack_seconds = kTrackSlackSeconds};
  }
  if (!StatesOnlyWholeLength()) return {};
  double whole = static_cast<double>(context_->duration) / AV_TIME_BASE;
  // FFmpeg gives each track of Windows Media the whole file's length, and then adds the start of
  // the latest track to that.
  if (traits_->name == "asf" && track_->duration != AV_NOPTS_VALUE)
    whole = SecondsOf(track_->duration, *track_);
  if (traits_->is_counted) return {.seconds = whole, .slack_seconds = kShortestGapSeconds};
  if (others_end_ > 0 && others_end_ >= whole - kWholeSlackSeconds) return {};
  // Some formats state where the clock ends, and not how long it runs.
  return {.seconds = whole - std::max(origin_.value_or(0), 0.0),
          .slack_seconds = kWholeSlackSeconds};
}

Tally Demuxer::Report() const {
  if (Sounds().size() > sounds_at_start_)
    remark_("has " + Counted(Sounds().size() - sounds_at_start_, "more sound track") +
            " further on, whose sound is left out");
  Tally tally{.stated_length = StatedLength(), .damage = damage_};
  if (traits_->is_counted && damage_.empty()) {
    // Less than this may be padding, or the chunks that followed the samples in the original WAV.
    constexpr uint64_t kLongestTail = 16 << 10;
    const auto used = static_cast<uint64_t>(io_->pos - (io_->buf_end - io_->buf_ptr));
    const Bytes rest = WithoutLeadingTags(bytes_.Slice(used));
    if (rest.Size() > kLongestTail || rest.Has(0, bytes_.Text(0, 4))) tally.rest = rest;
  }
  return tally;
}

}  // namespace qft::cli
