// The packets of one sound track, from FFmpeg's demuxers, with the file's clock and what the file
// says of its own length. FFmpeg is given bytes and no name, only demuxers that hold their own
// sound, and no way to open anything else.

#pragma once

#include <optional>
#include <string>

#include "cli/input/decoder.h"
#include "cli/input/ffmpeg_library.h"

namespace qft::cli {

struct DemuxerTraits;

class Demuxer {
 public:
  // Track 0 is the main sound track, and 1 the first. Throws a Fault if there is no such track.
  Demuxer(const Part& part, size_t track, Remark remark);
  Demuxer(const Demuxer&) = delete;
  Demuxer& operator=(const Demuxer&) = delete;
  ~Demuxer() = default;

  const AVStream& Track() const { return *track_; }

  // The track's next packet, which lasts until the next call. Null at the end.
  const AVPacket* Next();

  // A decoded frame's timestamp in seconds from the start of the part, if the format has a clock.
  // Call it for each frame in turn.
  std::optional<double> Timestamp(int64_t ticks);

  // Once Next has returned null.
  Tally Report() const;

  uint64_t FileOffset() const { return cursor_.FileOffset(); }

 private:
  template <class Call>
  int Watched(const void* context, const Call& call);
  void Open(const AVInputFormat* format);
  bool ReadPacket();
  std::vector<AVStream*> Sounds() const;
  void ChooseTrack(size_t track);
  bool StatesOnlyWholeLength() const;
  std::optional<double> OthersStart(double latest) const;
  void FindLateStart(const AVPacket& first);
  RoughLength StatedLength() const;

  Bytes bytes_;
  Cursor cursor_;
  Remark remark_;
  const DemuxerTraits* traits_ = nullptr;
  AvPtr<AVIOContext> io_;
  AvPtr<AVFormatContext> context_;
  AvPtr<AVPacket> packet_{Allocated(Av().av_packet_alloc())};
  bool packet_waits_ = false;  // it has been read, and Next has not yet looked at it
  AVStream* track_ = nullptr;
  size_t sounds_at_start_ = 0;
  std::string damage_;  // the first

  // In seconds on the file's clock.
  std::optional<double> first_packet_at_;
  std::optional<double> origin_;  // where the part starts
  double latest_frame_at_ = 0;
  double others_end_ = 0;  // of the other tracks' packets
};

}  // namespace qft::cli
