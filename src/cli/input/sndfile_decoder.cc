// Decoding by libsndfile.

#include <algorithm>
#include <array>
#include <bit>

#include "cli/input/decoder.h"
#include "cli/sound_file.h"

namespace qft::cli {

namespace {

// A block stays in the second-level cache.
constexpr size_t kDecodedSamples = 16384;

// Encodings with a fixed size for each sample.
bool IsPlainEncoding(int format) {
  const int encoding = format & SF_FORMAT_SUBMASK;
  return (format & SF_FORMAT_TYPEMASK) != SF_FORMAT_FLAC &&
         (encoding <= SF_FORMAT_DOUBLE || encoding == SF_FORMAT_ULAW || encoding == SF_FORMAT_ALAW);
}

template <class T>
class Sndfile final : public Decoder<T> {
 public:
  Sndfile(const Bytes& bytes, SF_INFO info, uint64_t promised, Remark remark)
      : Decoder<T>(bytes), info_(info), promised_(promised), remark_(std::move(remark)) {
    SF_VIRTUAL_IO io{};
    io.get_filelen = [](void* self) -> sf_count_t { return static_cast<Cursor*>(self)->Size(); };
    io.tell = [](void* self) -> sf_count_t {
      return static_cast<Cursor*>(self)->Seek(0, SEEK_CUR);
    };
    io.seek = [](sf_count_t offset, int whence, void* self) -> sf_count_t {
      return static_cast<Cursor*>(self)->Seek(offset, whence);
    };
    io.read = [](void* data, sf_count_t count, void* self) {
      return static_cast<sf_count_t>(
          static_cast<Cursor*>(self)->Read(data, static_cast<size_t>(count)));
    };
    std::string error;
    sound_ =
        OpenSound([&] { return sf_open_virtual(&io, SFM_READ, &info_, &this->cursor); }, error);
    this->cursor.ThrowIfFailed();
    if (!sound_) throw Fault("is not an audio file, or is damaged: " + error);
    if (Container() == SF_FORMAT_OGG && info_.frames != SF_COUNT_MAX)
      promised_ = static_cast<uint64_t>(info_.frames);
  }

  // The same samples, taken with no header.
  SF_INFO RawInfo() {
    if (!IsPlainEncoding(info_.format))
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
    const size_t frames = Decode(block.samples.data(), static_cast<sf_count_t>(wanted));
    block.samples.resize(frames * block.channels);
    this->cursor.ThrowIfFailed();
    done_ += frames;
    // Whatever follows the promised samples may be anything.
    if (sf_error(sound_.get()) != SF_ERR_NO_ERROR && (promised_ == 0 || done_ < promised_))
      throw Fault(std::string("is truncated or damaged: ") + sf_strerror(sound_.get()));
    if (frames == 0) CheckCount();
    return frames > 0;
  }

  uint64_t Skip(uint64_t frames) override {
    if (!IsPlainEncoding(info_.format) || info_.seekable == 0) return 0;
    frames = std::min(frames, static_cast<uint64_t>(info_.frames) - done_);
    if (sf_seek(sound_.get(), static_cast<sf_count_t>(frames), SEEK_CUR) < 0)
      throw Fault("cannot be searched");
    done_ += frames;
    return frames;
  }

 private:
  int Container() const { return info_.format & SF_FORMAT_TYPEMASK; }

  // libsndfile converts the commonest samples one at a time, which takes a tenth of a whole
  // picture.
  size_t Decode(T* samples, sf_count_t frames) {
    if ((info_.format & SF_FORMAT_SUBMASK) == SF_FORMAT_PCM_16) {
      shorts_.resize(kDecodedSamples);
      frames = sf_readf_short(sound_.get(), shorts_.data(), frames);
      std::transform(shorts_.data(), shorts_.data() + frames * info_.channels, samples,
                     [](int16_t value) { return static_cast<T>(value) / 32768; });
    } else if constexpr (std::is_same_v<T, float>) {
      frames = sf_readf_float(sound_.get(), samples, frames);
    } else {
      frames = sf_readf_double(sound_.get(), samples, frames);
    }
    return static_cast<size_t>(frames);
  }

  void CheckCount() const {
    if (done_ < promised_ && Container() == SF_FORMAT_FLAC)
      throw Fault(Shortfall(promised_, done_, " samples"));
    if (done_ < promised_ && Container() != SF_FORMAT_OGG)
      throw Fault("is an MP3 with no length, of which libsndfile reads only a part; " +
                  LackOfFfmpeg());
    if (done_ < promised_)  // its pages are intact
      remark_("has gaps: its clock counts " + std::to_string(promised_) + " samples, and it has " +
              std::to_string(done_));
    if (done_ > promised_ && promised_ != 0) {
      remark_("has " + std::to_string(done_) + " samples, and its header counts only " +
              std::to_string(promised_) + "; all are read");
    }
  }

  SF_INFO info_;
  uint64_t promised_, done_ = 0;
  Remark remark_;
  SoundFile sound_;
  std::vector<int16_t> shorts_;
};

}  // namespace

bool IsRareSndfileFormat(const Bytes& bytes) {
  using namespace std::string_view_literals;
  constexpr std::array kMagics = {"NIST"sv,
                                  "Creative"sv,
                                  " paf"sv,
                                  "fap "sv,
                                  "dns."sv,
                                  "2BIT"sv,
                                  "PVF1"sv,
                                  "MATLAB 5"sv,
                                  "Extended Ins"sv,
                                  "ALawSoundFil"sv,
                                  "\1\4"sv,
                                  "\0\0\3\xE8\0\0\0\1"sv,
                                  "\0\0\0\0\1\0\0\0\1\0\0\0"sv};
  const std::string head = bytes.Text(0, 12);
  const uint64_t word = bytes.Number(0, 4, Endian::kBig);
  const bool ircam = (word & 0xFFFFF8FF) == 0x64A30000 || (word & 0xFFF8FFFF) == 0xA364;
  const bool svx = head.starts_with("FORM") && (head.ends_with("8SVX") || head.ends_with("16SV"));
  const bool htk = head.ends_with("\0\2\0\0"sv) && 2 * word + 12 == bytes.Size();
  const bool sds = (word & 0xFFFF80FF) == 0xF07E0001;
  const bool free_mp3 = (word & 0xFFE6F000) == 0xFFE20000;
  return ircam || svx || htk || sds || free_mp3 ||
         std::ranges::any_of(kMagics,
                             [&](std::string_view magic) { return head.starts_with(magic); });
}

template <class T>
DecoderPtr<T> SndfileDecoder(const Part& part, const Remark& remark) {
  auto decoder = std::make_unique<Sndfile<T>>(part.bytes, SF_INFO{}, part.frames, remark);
  if (!part.samples) return decoder;
  return std::make_unique<Sndfile<T>>(*part.samples, decoder->RawInfo(), 0, remark);
}

template <class T>
DecoderPtr<T> RawDecoder(const Bytes& bytes, const RawFormat& format, const Remark& remark) {
  if (const uint64_t extra = bytes.Size() % (format.sample_bytes * format.channels))
    remark("ends in " + std::to_string(extra) +
           " bytes that are no whole sample of each channel; they are left out");
  SF_INFO info{};
  info.samplerate = format.rate;
  info.channels = static_cast<int>(format.channels);
  info.format = SF_FORMAT_RAW | format.encoding;
  return std::make_unique<Sndfile<T>>(bytes, info, 0, remark);
}

template DecoderPtr<float> SndfileDecoder(const Part&, const Remark&);
template DecoderPtr<double> SndfileDecoder(const Part&, const Remark&);
template DecoderPtr<float> RawDecoder(const Bytes&, const RawFormat&, const Remark&);
template DecoderPtr<double> RawDecoder(const Bytes&, const RawFormat&, const Remark&);

}  // namespace qft::cli
