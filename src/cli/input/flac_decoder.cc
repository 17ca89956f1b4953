// FLAC, by libFLAC. libsndfile wraps the same library, but refuses 32 bits, a stream with no header
// and a change of format, and does not tell how many bytes it used. A FLAC frame does not state its
// size, so only decoding finds where a stream ends and what was joined to it starts.

#include <FLAC/stream_decoder.h>

#include <cmath>
#include <cstdio>
#include <exception>
#include <new>

#include "cli/input/decoder.h"
#include "cli/input/signatures.h"

namespace qft::cli {

namespace {

// A frame starts with 15 bits of sync code, and a bit for its way of counting.
bool StartsFlacFrame(std::string_view text) {
  return text.starts_with("\xFF\xF8") || text.starts_with("\xFF\xF9");
}

// It stops at the first bytes that are no frame.
template <class T>
class Flac final : public Decoder<T> {
 public:
  explicit Flac(const Bytes& bytes) : bytes_(bytes), cursor_(bytes) {
    if (!decoder_ || FLAC__stream_decoder_init_stream(decoder_.get(), OnRead, nullptr, OnTell,
                                                      nullptr, nullptr, OnFrame, OnHeader, OnError,
                                                      this) != FLAC__STREAM_DECODER_INIT_STATUS_OK)
      throw std::bad_alloc();
  }

  bool Next(Block<T>& block) override {
    block_ = &block;
    first_sample_.reset();
    while (!stopped_ && !first_sample_) Step();
    if (!first_sample_) return false;
    Stamp(block, *first_sample_);
    return true;
  }

  Tally Report() const override {
    if (used_bytes_ == 0) throw Fault("is truncated or damaged: its FLAC header cannot be read");
    Tally tally;
    // A stream that was trimmed by copying keeps its header, and its frames keep their numbers.
    tally.stated_frames = header_frames_ > start_sample_ ? header_frames_ - start_sample_ : 0;
    const Bytes rest = bytes_.Slice(used_bytes_);
    const bool lacks_frames = frames_ < tally.stated_frames;
    if (StartsFlacFrame(rest.Text(0, 2)) || (lacks_frames && !FollowsFile(rest))) {
      tally.unused_bytes = rest.Size();
    } else {
      tally.unused_bytes = 0;
      tally.rest = rest;
    }
    return tally;
  }

  uint64_t FileOffset() const override { return cursor_.FileOffset(); }

 private:
  static Flac& Self(void* self) { return *static_cast<Flac*>(self); }

  static FLAC__StreamDecoderReadStatus OnRead(const FLAC__StreamDecoder* /*decoder*/,
                                              FLAC__byte* data, size_t* count, void* self) {
    *count = Self(self).stopped_ ? 0 : Self(self).cursor_.Read(data, *count);
    return *count > 0 ? FLAC__STREAM_DECODER_READ_STATUS_CONTINUE
                      : FLAC__STREAM_DECODER_READ_STATUS_END_OF_STREAM;
  }

  static FLAC__StreamDecoderTellStatus OnTell(const FLAC__StreamDecoder* /*decoder*/,
                                              FLAC__uint64* offset, void* self) {
    *offset = static_cast<FLAC__uint64>(Self(self).cursor_.Position());
    return FLAC__STREAM_DECODER_TELL_STATUS_OK;
  }

  static void OnHeader(const FLAC__StreamDecoder* /*decoder*/, const FLAC__StreamMetadata* header,
                       void* self) {
    Self(self).header_frames_ = header->data.stream_info.total_samples;
  }

  static void OnError(const FLAC__StreamDecoder* /*decoder*/,
                      FLAC__StreamDecoderErrorStatus /*status*/, void* self) {
    Self(self).stopped_ = true;
  }

  static FLAC__StreamDecoderWriteStatus OnFrame(const FLAC__StreamDecoder* /*decoder*/,
                                                const FLAC__Frame* frame,
                                                const FLAC__int32* const* channels, void* self) {
    if (Self(self).stopped_) return FLAC__STREAM_DECODER_WRITE_STATUS_ABORT;
    try {
      Self(self).Take(frame->header, channels);
      return FLAC__STREAM_DECODER_WRITE_STATUS_CONTINUE;
    } catch (...) {
      Self(self).exception_ = std::current_exception();
      return FLAC__STREAM_DECODER_WRITE_STATUS_ABORT;
    }
  }

  void Take(const FLAC__FrameHeader& header, const FLAC__int32* const* channels) {
    if (header.sample_rate == 0) throw Fault("is damaged: it has no sample rate");
    const size_t width = header.channels;
    const size_t frames = header.blocksize;
    block_->rate = static_cast<int>(header.sample_rate);
    block_->channels = width;
    block_->samples.resize(frames * width);
    const T scale = std::ldexp(T{2}, -static_cast<int>(header.bits_per_sample));
    for (size_t channel = 0; channel < width; ++channel) {
      const FLAC__int32* const from = channels[channel];
      T* const to = block_->samples.data() + channel;
      for (size_t i = 0; i < frames; ++i) to[i * width] = static_cast<T>(from[i]) * scale;
    }
    first_sample_ = header.number.sample_number;
    ++frames_sent_;
  }

  // Decodes one block of the header, or one frame.
  void Step() {
    frames_sent_ = 0;
    const bool went_on = FLAC__stream_decoder_process_single(decoder_.get()) != 0;
    cursor_.ThrowIfFailed();
    if (exception_) std::rethrow_exception(exception_);
    if (frames_sent_ > 1) return Retry();
    const bool ended =
        FLAC__stream_decoder_get_state(decoder_.get()) == FLAC__STREAM_DECODER_END_OF_STREAM;
    stopped_ = stopped_ || ended || !went_on;
    if (!stopped_ || first_sample_)
      FLAC__stream_decoder_get_decode_position(decoder_.get(), &used_bytes_);
  }

  // Where frames are missing, libFLAC 1.4 sends silence for some of them, and so wipes out the next
  // real one. Once flushed, it has forgotten the last frame's number, and decodes that one as it
  // is.
  void Retry() {
    first_sample_.reset();
    cursor_.Seek(static_cast<int64_t>(used_bytes_), SEEK_SET);
    if (FLAC__stream_decoder_flush(decoder_.get()) == 0) throw std::bad_alloc();
  }

  // The frames' numbers are the clock. They count samples, whose length changes with the rate.
  void Stamp(Block<T>& block, uint64_t first_sample) {
    if (frames_ == 0) start_sample_ = first_sample;
    if (block.rate == rate_ && first_sample > next_sample_)
      seconds_ += static_cast<double>(first_sample - next_sample_) / rate_;
    block.timestamp = seconds_;
    seconds_ += block.Seconds();
    rate_ = block.rate;
    next_sample_ = first_sample + block.Frames();
    frames_ += block.Frames();
  }

  Bytes bytes_;
  Cursor cursor_;
  std::unique_ptr<FLAC__StreamDecoder, void (*)(FLAC__StreamDecoder*)> decoder_{
      FLAC__stream_decoder_new(), FLAC__stream_decoder_delete};

  // What the callbacks fill in.
  Block<T>* block_ = nullptr;
  std::optional<uint64_t>
      first_sample_;     // the number of that block's first sample, once it has any
  int frames_sent_ = 0;  // in this step
  uint64_t header_frames_ = 0;
  bool stopped_ = false;
  std::exception_ptr exception_;

  FLAC__uint64 used_bytes_ = 0;
  uint64_t frames_ = 0;
  uint64_t start_sample_ = 0;  // the number of the stream's first sample
  uint64_t next_sample_ = 0;
  int rate_ = 0;
  double seconds_ = 0;
};

Part PartForFlac(const Bytes& bytes) {
  return {.bytes = bytes,
          .rest = bytes.Nothing(),
          .libraries = {Library::kFlac, Library::kFfmpeg},
          .must_be_whole = true,
          .demuxer = "flac"};
}

}  // namespace

std::optional<Part> FlacPart(const Bytes& bytes) {
  if (!bytes.Has(0, "fLaC")) return std::nullopt;
  return PartForFlac(bytes);
}

// A frame has two checksums, so one that decodes is no chance.
std::optional<Part> HeaderlessFlacPart(const Bytes& bytes, uint64_t reach) {
  // Random bytes hold a sync code every 32 KiB, but quiet samples with no header are full of them.
  constexpr int kMostTries = 256;
  const std::string head = bytes.Text(0, static_cast<size_t>(reach) + 1);
  int tries = 0;
  for (size_t at = head.find('\xFF'); at != head.npos && tries < kMostTries;
       at = head.find('\xFF', at + 1)) {
    if (!StartsFlacFrame(std::string_view(head).substr(at))) continue;
    ++tries;
    Block<float> block;
    if (Flac<float>(bytes.Slice(at)).Next(block)) return PartForFlac(bytes.Slice(at));
  }
  return std::nullopt;
}

template <class T>
DecoderPtr<T> FlacDecoder(const Part& part) {
  return std::make_unique<Flac<T>>(part.bytes);
}

template DecoderPtr<float> FlacDecoder(const Part&);
template DecoderPtr<double> FlacDecoder(const Part&);

}  // namespace qft::cli
