// Cuts a signal that comes in blocks into the frames that it would have as a whole. Every stream of
// spectra or features keeps one.
//
// The framer holds the latest samples of each channel, converted to a row of floating point, and
// offers those rows as if they were a whole signal. It gives out only the frames that no later
// sample can change. The rows begin with the signal's first sample for as long as a frame reaches
// before it, and at the finish they end with its last. So a Framer sees both ends as it would
// offline, and the frames have the same bits.
//
// A long block is not copied whole. The frames that start in it are read where they lie.

#pragma once

#include <algorithm>
#include <utility>

#include "base/table.h"
#include "frames/framer.h"

namespace qft::internal {

template <class T>
class StreamFramer {
 public:
  // A sample has `parts` scalars. Until the finish, frames are given out `at_once` at a time. A
  // block is copied whole if it is no longer than those frames, or than `short_block`.
  StreamFramer(const Framing& framing, size_t parts, size_t channels, size_t at_once = 1,
               size_t short_block = kShortBlock)
      : framing_(framing),
        parts_(parts),
        channels_(channels),
        at_once_(at_once),
        needed_(Signed((at_once - 1) * framing.hop + framing.frame_length) +
                std::max<ptrdiff_t>(-framing.after, 0)),
        most_kept_(static_cast<size_t>(needed_) + 1),
        longest_copied_(std::max(most_kept_, short_block)),
        pitch_(AlignedCount<T>((most_kept_ + longest_copied_) * parts) + AlignedCount<T>(1)),
        rows_(channels * pitch_) {}

  size_t ChannelCount() const { return channels_; }
  bool IsAtStart() const { return !has_given_ && ahead_ == framing_.before; }

  void Reset() {
    ahead_ = framing_.before;
    held_ = 0;
    has_given_ = false;
  }

  // Room for this many frames is enough for any block of up to `length` samples, and for the end. A
  // block completes a frame for each hop in it, and the end those within one frame's length. Two
  // more allow for the rounding, and for a frame that waited for its reflection.
  size_t MostFrames(size_t length) const {
    return std::min(std::max(length, framing_.frame_length) / framing_.hop, SIZE_MAX - 2) + 2;
  }

  // The frames that `length` more samples would complete.
  size_t FramesAfter(size_t length) const {
    const ptrdiff_t ahead = ahead_ + Signed(length);
    // A reflected start mirrors samples 1 to `before`, so no frame is ready until they have come.
    const bool awaits_reflection =
        !has_given_ && framing_.extension == Extension::kReflect && ahead <= 2 * framing_.before;
    const bool is_empty = length == 0 && IsAtStart();
    if (ahead < needed_ || awaits_reflection || is_empty) return 0;
    const auto spare = static_cast<size_t>(ahead - needed_);
    const size_t step = at_once_ * framing_.hop;
    return spare < step ? at_once_ : (spare / step + 1) * at_once_;
  }

  // Whether Keep has anything to do with such a block.
  bool IsLong(size_t length) const { return length > longest_copied_; }

  // Takes a block, and calls use(cut, the frames before it) for the frames that the block
  // completes. Once those have been read, Keep must be called with the same block.
  template <class Use>
  void Take(const Framer<T>& framer, const Channels& block, const Use& use) {
    const auto length = static_cast<size_t>(block.length);
    const size_t frames = FramesAfter(length);
    if (!IsLong(length)) {
      framer.CopyInside(block, 0, length, Append(length));
      if (frames > 0) use(Next(frames), size_t{0});
      Advance(frames);
      return;
    }
    // The frames that start before the block are read from the rows, which take its beginning.
    const ptrdiff_t next_start = -ahead_;
    const auto before_block = static_cast<size_t>(std::max<ptrdiff_t>(ahead_, 0));
    const size_t early = std::min(frames, RoundUp(DivideUp(before_block, framing_.hop), at_once_));
    framer.CopyInside(block, 0, most_kept_, Append(most_kept_));
    if (early > 0) use(Next(early), size_t{0});
    if (early < frames)
      use(Cut{block, next_start + Signed(early * framing_.hop), frames - early}, early);
    ahead_ += Signed(length - most_kept_);
    Advance(frames);
  }

  // Takes the end of a long block into the rows.
  void Keep(const Framer<T>& framer, const Channels& block) {
    if (!IsLong(static_cast<size_t>(block.length))) return;
    held_ = most_kept_;
    framer.CopyInside(block, block.length - Signed(held_), held_, Rows());
  }

  // The frames that have not been given out, if the signal were to end here.
  Cut Rest() const {
    const ptrdiff_t length = ahead_ - framing_.before;
    if (!has_given_) return Next(framing_.FrameCount(static_cast<size_t>(length)));
    // A signal that began with the latest frame given out would end the same way.
    const size_t from_latest =
        framing_.FrameCount(static_cast<size_t>(length + Signed(framing_.hop)));
    return Next(std::max<size_t>(from_latest, 1) - 1);
  }

  // The functions below are for a stream that writes the rows itself, and takes a frame at a time.

  // The samples that the next frame still lacks, and those of them that come before its start.
  size_t Missing() const { return static_cast<size_t>(needed_ - ahead_); }
  size_t Gap() const { return static_cast<size_t>(std::max<ptrdiff_t>(-ahead_, 0)); }

  // Passes over samples of the Gap. No frame may reach past the signal's end.
  void Skip(size_t samples) {
    ahead_ += Signed(samples);
    held_ = 0;
  }

  // Returns where the caller is to write the next samples, which are no more than a frame.
  Signals<T> Append(size_t samples) {
    if (held_ + samples > most_kept_ + longest_copied_) Slide();
    ahead_ += Signed(samples);
    return Rows().After(std::exchange(held_, held_ + samples) * parts_);
  }

  // Each channel's next frame, which must lie within the signal.
  Signals<const T> NextFrames() {
    return Rows().After(static_cast<size_t>(Signed(held_) - ahead_) * parts_).Const();
  }

  void Advance(size_t frames) {
    ahead_ -= Signed(frames * framing_.hop);
    has_given_ = has_given_ || frames > 0;
  }

 private:
  // Up to this many samples cost less to copy than to read as a run of their own.
  static constexpr size_t kShortBlock = 2048;

  static ptrdiff_t Signed(size_t value) { return static_cast<ptrdiff_t>(value); }

  Signals<T> Rows() { return Signals<T>::Rows(rows_.data(), pitch_); }

  Cut Next(size_t frames) const {
    return {.channels = {.data = rows_.data(),
                         .length = Signed(held_),
                         .distance = Signed(parts_ == 1 ? pitch_ : pitch_ / 2),
                         .count = channels_,
                         .converted = true},
            .start = Signed(held_) - ahead_,
            .frames = frames};
  }

  // Drops the samples that neither a frame nor the reflection of the end can need.
  void Slide() {
    const ptrdiff_t wanted = std::max({ahead_, framing_.after + 1, ptrdiff_t{1}});
    const size_t kept = std::min(held_, static_cast<size_t>(wanted));
    if (kept == held_) return;
    for (T* row = rows_.data(); row != rows_.data() + rows_.size(); row += pitch_)
      std::copy(row + (held_ - kept) * parts_, row + held_ * parts_, row);
    held_ = kept;
  }

  Framing framing_;
  size_t parts_, channels_, at_once_;
  ptrdiff_t needed_;  // what `ahead_` must reach for frames to be ready
  size_t most_kept_;  // the most samples that a slide keeps
  size_t longest_copied_;
  size_t pitch_;  // a cache line more than a row needs, to spread the rows over the sets
  Table<T> rows_;

  ptrdiff_t ahead_ = framing_.before;  // from the next frame's start to the end of what has come
  size_t held_ = 0;                    // the samples in each row
  bool has_given_ = false;             // any frame of this signal
};

}  // namespace qft::internal
