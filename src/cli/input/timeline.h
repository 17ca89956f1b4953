// Keeps each sound at the time that the file's clock gives it, by filling gaps with silence.
//
// A block's *lead* is how far its timestamp lies beyond the time that has been covered before it.
// Timestamps are rounded, and some are read from a wall clock, so the lead jitters and drifts
// although no sound is missing. Jitter comes back, and drift is slow. A gap is therefore a step in
// the lead that lasts: every lead of the next blocks exceeds every lead of the latest ones.
//
// A lasting step back is where another recording was joined on, with a clock of its own. The sound
// goes straight on, and the clock is set anew. So it is after a jump that is too long to fill.

#pragma once

#include <cstdint>
#include <deque>
#include <functional>
#include <utility>

#include "cli/input/decoder.h"

namespace qft::cli {

// The shortest step that counts as a gap. The usual codecs' packets last 20 ms or more, while the
// timestamps of Vorbis can be off by 14 ms for as long as its blocks stay short.
inline constexpr double kShortestGapSeconds = 0.015;

template <class T>
class Timeline {
 public:
  // Replaces the block by the next decoded one. False at the end of a part, however often asked.
  using Source = std::function<bool(Block<T>&)>;

  Timeline(Source source, Remark remark) : source_(std::move(source)), remark_(std::move(remark)) {}

  // The timestamps that follow count from here.
  void StartPart();

  // The source's blocks, with blocks of silence between them. False at the end of a part.
  bool Next(Block<T>& block);

  // Counts sound without timestamps that was passed over.
  void Advance(double seconds) { seconds_ += seconds; }

  // The time covered, silence included: up to here, and before this part.
  double Seconds() const { return seconds_; }
  double PartStart() const { return part_start_; }

  // The gaps in this part, whether they were filled or not, and the silence that they were given.
  double PartGapSeconds() const { return part_gap_seconds_; }
  uint64_t PartSilentFrames() const { return part_silent_frames_; }

  // How far the clock has crept ahead of the sound, in steps too small to be gaps.
  double DriftSeconds() const { return leads_.empty() ? 0 : LatestLeads().least; }

 private:
  struct Leads {
    double least;
    double most;
    size_t count;
  };

  double Lead(double timestamp) const { return clock_start_ + timestamp - seconds_; }
  Leads LatestLeads() const;
  Leads ComingLeads(double floor);
  bool Fetch();
  void Place();
  void PlaceFirst(double lead);
  bool Fill(double seconds);
  void Remember(double lead);
  void GiveSilence(Block<T>& block);

  Source source_;
  Remark remark_;
  std::deque<Block<T>> waiting_;  // decoded and not yet given
  Block<T> spare_;                // lends its memory to the next block
  bool placed_ = false;           // whether the first waiting block's timestamp has been judged
  uint64_t silence_due_ = 0;      // the frames to give before that block
  std::deque<double> leads_;      // of the latest blocks

  // All in seconds from the start of the recording.
  double seconds_ = 0;
  double part_start_ = 0;
  double clock_start_ = 0;  // where a timestamp of 0 belongs

  double silent_seconds_ = 0;  // in all parts
  double part_gap_seconds_ = 0;
  uint64_t part_silent_frames_ = 0;
};

}  // namespace qft::cli
