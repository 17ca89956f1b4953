#include "cli/input/audio_reader.h"

#include <sndfile.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>
#include <numeric>
#include <utility>

#include "cli/report.h"
#include "cli/text.h"

namespace qft::cli {

namespace {

constexpr size_t kMostRemarks = 10;

// The loop has no early exit, so that it is vectorised.
template <class T>
bool AreFinite(std::span<const T> samples) {
  int others = 0;
  for (const T sample : samples)
    others |= static_cast<int>(!(std::abs(sample) <= std::numeric_limits<T>::max()));
  return others == 0;
}

}  // namespace

// Runs the body, and puts the recording's name before a Fault that it throws.
template <class T>
template <class Body>
void AudioReader<T>::Named(const Body& body) const {
  try {
    body();
  } catch (const Fault& fault) {
    throw std::runtime_error(name_ + " " + fault.what());
  }
}

template <class T>
void AudioReader<T>::Say(const std::string& remark) {
  if (++remarks_ <= kMostRemarks) Note(name_ + " " + remark);
  if (remarks_ == kMostRemarks + 1) Note(name_ + " has more such places, which are not listed");
}

template <class T>
AudioReader<T>::AudioReader(const std::string& path, const std::filesystem::path& scratch_directory,
                            ReadOptions options)
    : name_(InputName(path)), options_(std::move(options)) {
  Named([&] {
    RawFormat raw = options_.raw;
    raw.channels *= Parts();
    if (raw.channels > kMostChannels)
      throw Fault("would have more than " + std::to_string(kMostChannels) + " channels");
    recording_.emplace(path, scratch_directory, raw, options_.track,
                       [this](const std::string& remark) { Say(remark); });
    has_block_ = recording_->Next(block_);
    if (!has_block_) throw Fault("is empty: it holds no samples that can be decoded");
    file_rate_ = block_.rate;
    file_channels_ = block_.channels;
    if (options_.rate == 0) options_.rate = file_rate_;
    ChooseChannels();
    FollowChange();
  });
}

template <class T>
void AudioReader<T>::ChooseChannels() {
  const std::string has = "has " + Counted(file_channels_, "channel");
  if (file_channels_ > kMostChannels)
    throw Fault(has + "; qft reads up to " + std::to_string(kMostChannels));
  if (file_channels_ % Parts() != 0) throw Fault(has + ", and --iq takes them in pairs");
  const size_t count = file_channels_ / Parts();
  for (const size_t channel : options_.channels) {
    if (channel >= count)
      throw Fault("has no channel " + std::to_string(channel) + "; they are numbered 0 to " +
                  std::to_string(count - 1));
  }
  if (!options_.channels.empty()) return;
  options_.channels.resize(count);
  std::iota(options_.channels.begin(), options_.channels.end(), size_t{0});
}

template <class T>
void AudioReader<T>::Flush() {
  if (resampler_) resampler_->Process({}, ready_);
  resampler_.reset();
}

// Files that were joined, and broadcasts, may change their format on the way.
template <class T>
void AudioReader<T>::FollowChange() {
  if (block_.rate == run_rate_ && block_.channels == run_channels_) return;
  if (run_rate_ != 0) {
    run_start_ += static_cast<double>(std::exchange(run_frames_, 0)) / run_rate_;
    const std::string change = "changes to " + Counted(block_.channels, "channel") + " at " +
                               std::to_string(block_.rate) + " Hz after " +
                               Decimals(run_start_, 2) + " s";
    if (block_.channels != file_channels_ && options_.iq)
      throw Fault(change + ", from " + std::to_string(file_channels_) + "; split the file there");
    Say(change + "; that part is converted");
  }
  Flush();
  run_rate_ = block_.rate;
  run_channels_ = block_.channels;
  if (run_rate_ != options_.rate)
    resampler_.emplace(run_rate_, options_.rate, Channels() * Parts());
}

// The block's samples between --start and the end of --duration. Before --start, this also has the
// decoder pass over what it can.
template <class T>
std::span<const T> AudioReader<T>::Wanted() {
  constexpr double kMostFrames = 1e18;  // more than any recording has, and within 64 bits
  const auto frame_at = [&](double seconds) {
    return static_cast<uint64_t>(
        std::clamp(std::round((seconds - run_start_) * run_rate_), 0.0, kMostFrames));
  };
  const uint64_t start = frame_at(options_.start);
  const uint64_t end =
      options_.duration > 0 ? frame_at(options_.start + options_.duration) : UINT64_MAX;
  const uint64_t before = run_frames_;
  run_frames_ += block_.Frames();
  const auto index = [&](uint64_t frame) {
    return static_cast<size_t>(std::clamp(frame, before, run_frames_) - before) * block_.channels;
  };
  const std::span<const T> samples(block_.samples.data() + index(start), index(end) - index(start));
  if (!AreFinite(samples)) {
    const auto bad = std::ranges::find_if(samples, [](T x) { return !std::isfinite(x); });
    const size_t at = index(start) + static_cast<size_t>(bad - samples.begin());
    throw Fault("is damaged: sample " + std::to_string(before + at / block_.channels) +
                " of channel " + std::to_string(at % block_.channels) + " is not finite");
  }
  ended_ = run_frames_ >= end;
  if (run_frames_ < start) run_frames_ += recording_->Skip(start - run_frames_);
  return samples;
}

// Brings the block's samples to the count of channels that the recording started with. A mono block
// stands for every channel. Of any other, each channel keeps its place: those that it lacks are
// silent, and those that it has too many are mixed into all.
template <class T>
std::span<const T> AudioReader<T>::WithFileChannels(std::span<const T> samples) {
  const size_t width = block_.channels;
  if (width == file_channels_) return samples;
  const size_t kept = std::min(width, file_channels_);
  const T gain = 1 / static_cast<T>(1 + width - kept);
  converted_.assign(samples.size() / width * file_channels_, 0);
  for (size_t frame = 0; frame < samples.size() / width; ++frame) {
    const T* const from = &samples[frame * width];
    T* const to = &converted_[frame * file_channels_];
    const T surplus = std::accumulate(from + kept, from + width, T{0});
    for (size_t channel = 0; channel < kept; ++channel)
      to[channel] = gain * (from[channel] + surplus);
    if (width == 1) std::fill_n(to, file_channels_, from[0]);
  }
  return converted_;
}

// Appends the chosen channels of the samples, or their mean.
template <class T>
void AudioReader<T>::Select(std::span<const T> samples, std::vector<T>& out) const {
  // An unsigned byte from a radio has its zero at 127.5, and not at 128.
  const bool radio_bytes =
      options_.iq && (options_.raw.encoding & SF_FORMAT_SUBMASK) == SF_FORMAT_PCM_U8;
  const T shift = radio_bytes ? T{1} / 256 : 0;
  const std::span<const size_t> chosen = options_.channels;
  const size_t width = file_channels_;
  const size_t parts = Parts();
  const size_t outputs = Channels() * parts;
  const bool takes_all_in_order =
      chosen.size() * parts == width &&
      std::ranges::adjacent_find(chosen, std::greater_equal()) == chosen.end();
  if (takes_all_in_order && !options_.mono && !radio_bytes) {
    out.insert(out.end(), samples.begin(), samples.end());
    return;
  }
  const size_t first = out.size();
  const size_t frames = samples.size() / width;
  out.resize(first + frames * outputs, shift);
  const T gain = options_.mono ? 1 / static_cast<T>(chosen.size()) : 1;
  for (size_t to = 0; to < outputs; ++to) {
    const std::span<const size_t> sources = options_.mono ? chosen : chosen.subspan(to / parts, 1);
    for (const size_t source : sources) {
      for (size_t i = 0; i < frames; ++i)
        out[first + i * outputs + to] += gain * samples[i * width + source * parts + to % parts];
    }
  }
}

// Replaces the ready samples by those of the next block, which may be none.
template <class T>
void AudioReader<T>::Refill() {
  ready_.clear();
  taken_ = 0;
  ended_ = !std::exchange(has_block_, false) && !recording_->Next(block_);
  if (!ended_) {
    FollowChange();
    selected_.clear();
    Select(WithFileChannels(Wanted()), resampler_ ? selected_ : ready_);
    if (!selected_.empty()) resampler_->Process(selected_, ready_);
  } else if (const double length = run_start_ + static_cast<double>(run_frames_) / run_rate_;
             length <= options_.start) {
    throw Fault("ends at " + Decimals(length, 2) + " s, before --start");
  }
  if (ended_) Flush();
}

template <class T>
size_t AudioReader<T>::Read(T* samples, size_t frames) {
  const size_t width = Channels() * Parts();
  size_t done = 0;
  while (done < frames * width && (taken_ < ready_.size() || !ended_)) {
    if (taken_ == ready_.size()) Named([&] { Refill(); });
    const size_t count = std::min(frames * width - done, ready_.size() - taken_);
    std::copy_n(ready_.data() + taken_, count, samples + done);
    taken_ += count;
    done += count;
  }
  frames_read_ += done / width;
  return done / width;
}

template class AudioReader<float>;
template class AudioReader<double>;

}  // namespace qft::cli
