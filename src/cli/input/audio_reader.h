// What the tool's commands read: the chosen channels and span of a recording, at one rate. A
// recording (recording.h) gives blocks whose rate and channels may change on the way. Each is cut
// to the span, brought to the recording's first channels, narrowed to the chosen ones, and
// resampled.

#pragma once

#include <filesystem>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "cli/input/recording.h"
#include "cli/input/resampler.h"

namespace qft::cli {

inline constexpr size_t kMostChannels = 1024;

struct ReadOptions {
  RawFormat raw;
  bool iq = false;  // each two channels are the parts of one
  size_t track = 0;
  std::vector<size_t> channels;  // none is all
  bool mono = false;
  double start = 0, duration = 0;  // in seconds; no duration is all the rest
  int rate = 0;                    // 0 is the recording's
};

// Every failure throws, and names the recording. What is left out or repaired is said in a note.
template <class T>
class AudioReader {
 public:
  AudioReader(const std::string& path, const std::filesystem::path& scratch_directory,
              ReadOptions options = {});

  // Interleaved samples of Parts() numbers each; fewer than `frames` only at the end.
  size_t Read(T* samples, size_t frames);

  size_t Channels() const { return options_.mono ? 1 : options_.channels.size(); }
  size_t Parts() const { return options_.iq ? 2 : 1; }
  int SampleRate() const { return options_.rate; }
  int FileRate() const { return file_rate_; }
  uint64_t FramesRead() const { return frames_read_; }
  double FractionRead() const { return recording_->FractionRead(); }
  const std::string& Name() const { return name_; }

  // The number in the file of each channel; 0 for a mix.
  std::vector<size_t> ChannelNumbers() const {
    return options_.mono ? std::vector<size_t>(1) : options_.channels;
  }

 private:
  template <class Body>
  void Named(const Body& body) const;
  void Say(const std::string& remark);
  void ChooseChannels();
  void Refill();
  void FollowChange();
  std::span<const T> Wanted();
  std::span<const T> WithFileChannels(std::span<const T> samples);
  void Select(std::span<const T> samples, std::vector<T>& out) const;
  void Flush();

  std::string name_;
  ReadOptions options_;
  size_t remarks_ = 0;
  std::optional<Recording<T>> recording_;
  Block<T> block_;
  bool has_block_ = false;  // whether the first block still waits in `block_`
  bool ended_ = false;
  // The format of the first block.
  int file_rate_ = 0;
  size_t file_channels_ = 0;
  // The latest run of blocks that have one format.
  int run_rate_ = 0;
  size_t run_channels_ = 0;
  double run_start_ = 0;     // in seconds
  uint64_t run_frames_ = 0;  // before `block_`
  std::optional<Resampler<T>> resampler_;
  // The samples after each step.
  std::vector<T> converted_, selected_, ready_;
  size_t taken_ = 0;  // of `ready_`
  uint64_t frames_read_ = 0;
};

}  // namespace qft::cli
