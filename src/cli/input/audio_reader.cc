#include "cli/input/audio_reader.h"

#include <sndfile.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "cli/report.h"
#include "cli/text.h"

namespace qft::cli {

namespace {

constexpr size_t kMostRemarks = 10;

// With no early exit, so that it is vectorised.
template <class T>
bool AreFinite(std::span<const T> samples) {
  int others = 0;
  for (const T sample : samples)
    others |= static_cast<int>(!(std::abs(sample) <= std::numeric_limits<T>::max()));
  return others == 0;
}

}  // namespace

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
    if (block_.channels != file_channels_ &&
        (options_.iq || (block_.channels != 1 && file_channels_ != 1)))
      throw Fault(change + ", from " + std::to_string(file_channels_) + "; split the file there");
    Say(change + "; that part is converted");
  }
  Flush();
  run_rate_ = block_.rate;
  run_channels_ = block_.channels;
  if (run_rate_ != options_.rate)
    resampler_.emplace(run_rate_, options_.rate, Channels() * Parts());
}

// The block's samples between the start and the end.
template <class T>
std::span<const T> AudioReader<T>::Wanted() {
  const auto frame_at = [&](double seconds) {
    return static_cast<uint64_t>(
        std::clamp(std::round((seconds - run_start_) * run_rate_), 0.0, 1e18));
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
    const auto at = static_cast<size_t>(&*std::ranges::find_if(samples, [](T x) {
      return !std::isfinite(x);
    }) - block_.samples.data());
    throw Fault("is damaged: sample " + std::to_string(before + at / block_.channels) +
                " of channel " + std::to_string(at % block_.channels) + " is not finite");
  }
  ended_ = run_frames_ >= end;
  if (run_frames_ < start) run_frames_ += recording_->Skip(start - run_frames_);
  return samples;
}

// A mono part stands for every channel, and a part of a mono recording is mixed.
template <class T>
void AudioReader<T>::Select(std::span<const T> samples, std::vector<T>& out) const {
  // An unsigned byte from a radio has its zero at 127.5, and not at 128.
  const T shift = options_.iq && (options_.raw.encoding & SF_FORMAT_SUBMASK) == SF_FORMAT_PCM_U8
                      ? T{1} / 256
                      : 0;
  const size_t width = block_.channels;
  const size_t parts = Parts();
  std::vector<size_t> sources = options_.channels;
  if (width < file_channels_) std::ranges::fill(sources, 0);
  if (width > file_channels_) {
    sources.resize(width);
    std::iota(sources.begin(), sources.end(), size_t{0});
  }
  const bool mixes = options_.mono || width > file_channels_;
  const size_t outputs = Channels() * parts;
  if (!mixes && shift == 0 && outputs == width &&
      std::ranges::adjacent_find(sources, std::greater_equal()) == sources.end())
    return static_cast<void>(out.insert(out.end(), samples.begin(), samples.end()));
  const size_t first = out.size();
  const size_t frames = samples.size() / width;
  out.resize(first + frames * outputs, shift);
  const T gain = mixes ? 1 / static_cast<T>(sources.size()) : 1;
  for (size_t to = 0; to < outputs; ++to) {
    for (const size_t source :
         mixes ? std::span(sources) : std::span(sources).subspan(to / parts, 1)) {
      for (size_t i = 0; i < frames; ++i)
        out[first + i * outputs + to] += gain * samples[i * width + source * parts + to % parts];
    }
  }
}

template <class T>
void AudioReader<T>::Refill() {
  ready_.clear();
  taken_ = 0;
  ended_ = !std::exchange(has_block_, false) && !recording_->Next(block_);
  if (!ended_) {
    FollowChange();
    selected_.clear();
    Select(Wanted(), resampler_ ? selected_ : ready_);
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
