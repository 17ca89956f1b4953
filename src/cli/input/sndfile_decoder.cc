// Decoding by libsndfile: samples with no header, the formats that are made of chunks, Ogg Vorbis
// and Opus, and its older formats.

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstdio>
#include <type_traits>

#include "cli/input/decoder.h"
#include "cli/input/signatures.h"
#include "cli/input/tags.h"
#include "cli/input/timeline.h"
#include "cli/sound_file.h"

namespace qft::cli {

namespace {

// A block stays in the second-level cache.
constexpr size_t kDecodedSamples = 16384;

// The size of a sample in one of libsndfile's formats; 0 if samples have no fixed size.
size_t BytesPerSample(int format) {
  switch (format & SF_FORMAT_SUBMASK) {
    case SF_FORMAT_PCM_S8:
    case SF_FORMAT_PCM_U8:
    case SF_FORMAT_ULAW:
    case SF_FORMAT_ALAW:
      return 1;
    case SF_FORMAT_PCM_16:
      return 2;
    case SF_FORMAT_PCM_24:
      return 3;
    case SF_FORMAT_PCM_32:
    case SF_FORMAT_FLOAT:
      return 4;
    case SF_FORMAT_DOUBLE:
      return 8;
    default:
      return 0;
  }
}

// The callbacks by which libsndfile reads through a Cursor.
SF_VIRTUAL_IO CursorCallbacks() {
  SF_VIRTUAL_IO io{};
  io.get_filelen = [](void* cursor) -> sf_count_t { return static_cast<Cursor*>(cursor)->Size(); };
  io.tell = [](void* cursor) -> sf_count_t { return static_cast<Cursor*>(cursor)->Position(); };
  io.seek = [](sf_count_t offset, int whence, void* cursor) -> sf_count_t {
    return static_cast<Cursor*>(cursor)->Seek(offset, whence);
  };
  io.read = [](void* data, sf_count_t count, void* cursor) {
    return static_cast<sf_count_t>(
        static_cast<Cursor*>(cursor)->Read(data, static_cast<size_t>(count)));
  };
  return io;
}

template <class T>
class Sndfile final : public Decoder<T> {
 public:
  // `bytes` are the part's, or its samples alone. `info` is empty unless they have no header.
  Sndfile(Part part, const Bytes& bytes, SF_INFO info)
      : part_(std::move(part)), cursor_(bytes), info_(info) {
    SF_VIRTUAL_IO io = CursorCallbacks();
    std::string error;
    sound_ = OpenSound([&] { return sf_open_virtual(&io, SFM_READ, &info_, &cursor_); }, error);
    cursor_.ThrowIfFailed();
    if (!sound_) throw Fault("is not an audio file, or is damaged: " + error);
  }

  // Describes the same samples, taken with no header.
  SF_INFO RawInfo() {
    if (BytesPerSample(info_.format) == 0)
      throw Fault("is too long for its header, and its encoding cannot be read without one");
    const bool swapped = sf_command(sound_.get(), SFC_RAW_DATA_NEEDS_ENDSWAP, nullptr, 0) != 0;
    const bool little = (std::endian::native == std::endian::little) != swapped;
    SF_INFO raw = info_;
    raw.format = SF_FORMAT_RAW | (info_.format & SF_FORMAT_SUBMASK) |
                 (little ? SF_ENDIAN_LITTLE : SF_ENDIAN_BIG);
    return raw;
  }

  bool Next(Block<T>& block) override {
    block.rate = info_.samplerate;
    block.channels = static_cast<size_t>(info_.channels);
    const size_t wanted = kDecodedSamples / block.channels;
    block.samples.resize(wanted * block.channels);
    const sf_count_t frames = Decode(block.samples.data(), static_cast<sf_count_t>(wanted));
    cursor_.ThrowIfFailed();
    if (frames < 0 || sf_error(sound_.get()) != SF_ERR_NO_ERROR)
      throw Fault(std::string("is truncated or damaged: ") + sf_strerror(sound_.get()));
    block.samples.resize(static_cast<size_t>(frames) * block.channels);
    frames_ += static_cast<uint64_t>(frames);
    return frames > 0;
  }

  uint64_t Skip(uint64_t frames) override {
    if (BytesPerSample(info_.format) == 0 || info_.seekable == 0) return 0;
    frames = std::min(frames, static_cast<uint64_t>(info_.frames) - frames_);
    if (sf_seek(sound_.get(), static_cast<sf_count_t>(frames), SEEK_CUR) < 0)
      throw Fault("cannot be searched");
    frames_ += frames;
    return frames;
  }

  Tally Report() const override {
    Tally tally;
    const uint64_t frame_bytes = BytesPerSample(info_.format) * static_cast<size_t>(info_.channels);
    if (frame_bytes != 0 && part_.sample_bytes != 0) {
      const uint64_t unused =
          part_.sample_bytes - std::min(part_.sample_bytes, frames_ * frame_bytes);
      tally.unused_bytes = unused > part_.padding_bytes ? unused : 0;
      tally.unused_is_part_of_a_frame = unused < frame_bytes;
    }
    // libsndfile takes an end flag at its word.
    if (part_.bytes_after_end_flag != 0) tally.unused_bytes = part_.bytes_after_end_flag;
    if (info_.frames != SF_COUNT_MAX) {
      tally.stated_length = {.seconds = static_cast<double>(info_.frames) / info_.samplerate,
                             .slack_seconds = kShortestGapSeconds};
    }
    return tally;
  }

  uint64_t FileOffset() const override { return cursor_.FileOffset(); }

 private:
  sf_count_t Decode(T* samples, sf_count_t frames) {
    if (part_.unused_top_bits != 0) return DecodeLowBits(samples, frames);
    if ((info_.format & SF_FORMAT_SUBMASK) == SF_FORMAT_PCM_16)
      return DecodeShorts(samples, frames);
    if constexpr (std::is_same_v<T, float>) {
      return sf_readf_float(sound_.get(), samples, frames);
    } else {
      return sf_readf_double(sound_.get(), samples, frames);
    }
  }

  // libsndfile would convert these, the commonest samples, one at a time. That takes a tenth of the
  // time of a whole picture, and this loop is vectorised.
  sf_count_t DecodeShorts(T* samples, sf_count_t frames) {
    constexpr T kFullScale = 32768;
    shorts_.resize(kDecodedSamples);
    frames = sf_readf_short(sound_.get(), shorts_.data(), frames);
    std::transform(shorts_.data(), shorts_.data() + frames * info_.channels, samples,
                   [](int16_t value) { return static_cast<T>(value) / kFullScale; });
    return frames;
  }

  // Each sample lies in the low bits of its word. The shift drops whatever is above them.
  sf_count_t DecodeLowBits(T* samples, sf_count_t frames) {
    constexpr T kFullScale = 2147483648.0;
    words_.resize(kDecodedSamples);
    frames = sf_readf_int(sound_.get(), words_.data(), frames);
    std::transform(words_.data(), words_.data() + frames * info_.channels, samples,
                   [shift = part_.unused_top_bits](int word) {
                     return static_cast<T>(word << shift) / kFullScale;
                   });
    return frames;
  }

  Part part_;
  Cursor cursor_;
  SF_INFO info_;
  SoundFile sound_;
  uint64_t frames_ = 0;  // decoded or passed over
  std::vector<int16_t> shorts_;
  std::vector<int> words_;
};

// Whether libsndfile knows the bytes as one of its older formats. It is not asked, because for a
// file that it does not know, it looks for a Macintosh resource fork in other files.
bool IsRareSndfileFormat(const Bytes& bytes) {
  using namespace std::string_view_literals;
  constexpr std::array kSignatures = {" paf"sv,                      // Ensoniq PARIS
                                      "fap "sv,                      // the same, little-endian
                                      "dns."sv,                      // AU, little-endian
                                      "2BIT"sv,                      // Audio Visual Research
                                      "PVF1"sv,                      // Portable Voice Format
                                      "MATLAB 5"sv,                  // MAT5
                                      "\0\0\3\xE8\0\0\0\1"sv,        // MAT4
                                      "\0\0\0\0\1\0\0\0\1\0\0\0"sv,  // the same, little-endian
                                      "Extended Ins"sv,              // FastTracker's instrument
                                      "ALawSoundFil"sv,              // Psion
                                      "\1\4"sv,                      // Akai MPC 2000
                                      "FORM????8SVX"sv,              // Amiga
                                      "FORM????16SV"sv,              // the same, with 16 bits
                                      "\x64\xA3?\0"sv,               // IRCAM
                                      "\0?\xA3\x64"sv,   // the same, in the other byte order
                                      "\xF0\x7E?\1"sv};  // MIDI sample dump
  // HTK has no signature. Its header holds the count of its samples, and their size and kind.
  constexpr uint64_t kHtkHeaderBytes = 12;
  const bool htk = StartsWith(bytes, "????????\0\2\0\0"sv) &&
                   kHtkHeaderBytes + 2 * bytes.Number(0, 4, Endian::kBig) == bytes.Size();
  return htk || std::ranges::any_of(kSignatures, [&](std::string_view signature) {
           return StartsWith(bytes, signature);
         });
}

}  // namespace

std::optional<Part> RareSndfilePart(const Bytes& bytes) {
  const Bytes file = WithoutTrailingTags(bytes);
  if (!IsRareSndfileFormat(file)) return std::nullopt;
  return Part{
      .bytes = file, .rest = bytes.Nothing(), .libraries = {Library::kSndfile, Library::kFfmpeg}};
}

template <class T>
DecoderPtr<T> SndfileDecoder(const Part& part) {
  SF_INFO info{};
  if (part.raw.encoding != 0) {
    info.samplerate = part.raw.rate;
    info.channels = static_cast<int>(part.raw.channels);
    info.format = SF_FORMAT_RAW | part.raw.encoding;
  }
  auto decoder = std::make_unique<Sndfile<T>>(part, part.bytes, info);
  if (!part.samples) return decoder;
  return std::make_unique<Sndfile<T>>(part, *part.samples, decoder->RawInfo());
}

template DecoderPtr<float> SndfileDecoder(const Part&);
template DecoderPtr<double> SndfileDecoder(const Part&);

}  // namespace qft::cli
