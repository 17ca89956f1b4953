#include "cli/input/timeline.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "cli/text.h"

namespace qft::cli {

namespace {

// How many blocks on each side of a step show that it lasts: about two thirds of a second.
constexpr size_t kWitnesses = 32;

// Near an end of the sound there are too few blocks to know the jitter, so a gap must be longer.
constexpr size_t kFewestWitnesses = 8;
constexpr double kShortestUnwitnessedGapSeconds = 0.1;

// No clock jitters by more. A timestamp that is further off is wrong, or is another clock's.
constexpr double kMostJitterSeconds = 0.25;

// A recording gets this much more silence than it has had sound, and no more. One wrong timestamp
// could otherwise turn a small file into years of silence.
constexpr double kSpareSilenceSeconds = 3600;

constexpr size_t kSilentSamplesPerBlock = 16384;

}  // namespace

template <class T>
void Timeline<T>::StartPart() {
  part_start_ = seconds_;
  clock_start_ = seconds_;
  part_gap_seconds_ = 0;
  part_silent_frames_ = 0;
  leads_.clear();
}

template <class T>
bool Timeline<T>::Next(Block<T>& block) {
  if (waiting_.empty() && !Fetch()) return false;
  if (!placed_ && waiting_.front().timestamp) Place();
  placed_ = silence_due_ > 0;
  if (silence_due_ > 0) {
    GiveSilence(block);
  } else {
    spare_ = std::exchange(block, std::move(waiting_.front()));
    waiting_.pop_front();
    seconds_ += block.Seconds();
  }
  return true;
}

template <class T>
bool Timeline<T>::Fetch() {
  spare_.timestamp.reset();
  if (!source_(spare_)) return false;
  waiting_.push_back(std::exchange(spare_, {}));
  return true;
}

template <class T>
auto Timeline<T>::LatestLeads() const -> Leads {
  const auto [least, most] = std::ranges::minmax(leads_);
  return {.least = least, .most = most, .count = leads_.size()};
}

// The leads that the next blocks would have with no silence before them, up to the first that is
// below `floor`.
template <class T>
auto Timeline<T>::ComingLeads(double floor) -> Leads {
  constexpr double kInfinity = std::numeric_limits<double>::infinity();
  Leads leads{.least = kInfinity, .most = -kInfinity, .count = 0};
  double seconds_between = 0;
  for (size_t i = 0; i < kWitnesses && (i < waiting_.size() || Fetch()); ++i) {
    if (waiting_[i].timestamp) {
      const double lead = Lead(*waiting_[i].timestamp) - seconds_between;
      if (lead < floor) break;
      leads.least = std::min(leads.least, lead);
      leads.most = std::max(leads.most, lead);
      ++leads.count;
    }
    seconds_between += waiting_[i].Seconds();
  }
  return leads;
}

// Judges the timestamp of the first waiting block.
template <class T>
void Timeline<T>::Place() {
  const double timestamp = *waiting_.front().timestamp;
  if (leads_.empty()) return PlaceFirst(Lead(timestamp));
  const Leads before = LatestLeads();
  const double floor = before.least - kMostJitterSeconds;
  if (Lead(timestamp) < floor) {
    const Leads after = ComingLeads(std::numeric_limits<double>::lowest());
    if (after.most >= floor) return;  // the timestamp is wrong, since the clock comes back
    clock_start_ -= Lead(timestamp);
    leads_.clear();
  } else if (Lead(timestamp) >= before.most + kShortestGapSeconds) {
    const Leads after = ComingLeads(floor);
    const bool witnessed = std::min(before.count, after.count) >= kFewestWitnesses;
    const double shortest = witnessed ? kShortestGapSeconds : kShortestUnwitnessedGapSeconds;
    // A clock that had fallen behind the sound may catch up, and that is no gap.
    const double gap = std::min(after.least - before.least, after.most);
    // A clock that simply runs fast steps at every block, and so has spread the latest leads too.
    const double step = after.least - before.most;
    if (step >= shortest && step >= (before.most - before.least) / 2 && gap >= shortest) {
      const std::string place = Decimals(seconds_, 2) + " s";
      if (Fill(gap))
        remark_("has a gap of " + Decimals(gap, 2) + " s at " + place +
                "; it is filled with silence");
    }
    if (Lead(timestamp) > before.most + kMostJitterSeconds) return;  // the timestamp is wrong
  }
  Remember(Lead(timestamp));
}

// The sound of a video may start after its picture. That is no damage, so it gets no note.
template <class T>
void Timeline<T>::PlaceFirst(double lead) {
  if (seconds_ == part_start_ && lead >= kShortestGapSeconds) Fill(lead);
  Remember(Lead(*waiting_.front().timestamp));
}

// Puts that much silence before the first waiting block. False if it is too much: the clock is
// then set back instead, with a note.
template <class T>
bool Timeline<T>::Fill(double seconds) {
  part_gap_seconds_ += seconds;
  const double sound_seconds = seconds_ - silent_seconds_;
  if (silent_seconds_ + seconds > sound_seconds + kSpareSilenceSeconds) {
    remark_("has a gap of " + Decimals(seconds, 2) + " s at " + Decimals(seconds_, 2) +
            " s, which is too long to fill; it is left out, so later times are early by that much");
    clock_start_ -= seconds;
    return false;
  }
  const int rate = waiting_.front().rate;
  silence_due_ = static_cast<uint64_t>(std::round(seconds * rate));
  const double filled = static_cast<double>(silence_due_) / rate;
  seconds_ += filled;
  silent_seconds_ += filled;
  part_silent_frames_ += silence_due_;
  return true;
}

template <class T>
void Timeline<T>::Remember(double lead) {
  if (leads_.size() == kWitnesses) leads_.pop_front();
  leads_.push_back(lead);
}

template <class T>
void Timeline<T>::GiveSilence(Block<T>& block) {
  block.rate = waiting_.front().rate;
  block.channels = waiting_.front().channels;
  const size_t most = std::max<size_t>(kSilentSamplesPerBlock / block.channels, 1);
  const auto frames = static_cast<size_t>(std::min<uint64_t>(silence_due_, most));
  block.samples.assign(frames * block.channels, 0);
  silence_due_ -= frames;
}

template class Timeline<float>;
template class Timeline<double>;

}  // namespace qft::cli
