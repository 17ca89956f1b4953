// Finds all the samples in a file that is made of chunks (chunks.h). Its header is believed if
// nothing but chunks, tags or another file follows the samples that it counts. Otherwise the bytes
// that are there decide, and the decoder is shown a header with their size.

#include <algorithm>

#include "cli/input/chunks.h"
#include "cli/input/parts.h"
#include "cli/input/signatures.h"
#include "cli/input/wave_format.h"

namespace qft::cli {

namespace {

constexpr uint64_t k4GiB = uint64_t{1} << 32;

// From here up to 4 GiB, a size is a placeholder.
constexpr uint64_t kLargest32BitSize = k4GiB - (64 << 10);

// What writers put in a field that they cannot come back to: about 2 or 4 GiB, or the largest size.
bool IsPlaceholder(uint64_t size) {
  constexpr uint64_t kLeastNear2GiB = 0x7F000000 - (64 << 10);  // SoX's, for an AIFF, or less
  constexpr uint64_t kMostNear2GiB = k4GiB / 2 + 256;
  constexpr uint64_t kLeastNear64Bits = uint64_t{1} << 62;
  return (size >= kLeastNear2GiB && size <= kMostNear2GiB) ||
         (size >= kLargest32BitSize && size < k4GiB) || size >= kLeastNear64Bits;
}

class ChunkedFile {
 public:
  // `data_at` is the first byte inside the first data chunk.
  ChunkedFile(const ChunkLayout& layout, const Bytes& bytes, uint64_t data_at, Remark remark)
      : layout_(layout),
        bytes_(bytes),
        chunks_(layout, bytes),
        data_at_(data_at),
        remark_(std::move(remark)) {
    promised_ = bytes.Number(DataSizeAt(), layout.field_bytes, layout.endian);
    promised_ -= std::min(promised_, layout.CountedHeaderBytes());
    if (layout.file_size_at != 0)
      file_size_ = bytes.Number(layout.file_size_at, layout.field_bytes, layout.endian) +
                   BytesBeforeFileSizeCounts();
  }

  Part FindPart() const {
    if (promised_ <= bytes_.Size() - data_at_) {
      const uint64_t data_end = data_at_ + promised_;
      if (chunks_.NextData(data_end)) return WithAllDataChunks();
      if (const std::optional<uint64_t> end = chunks_.EndOfTrailers(data_end)) {
        // libsndfile takes the whole rest of a W64, or of an AU with ADPCM, for samples.
        const bool hides_trailers = IsW64() || layout_.signature == ".snd";
        return Described(
            NewPart(bytes_.Slice(0, hides_trailers ? data_end : *end), bytes_.Slice(*end)), bytes_,
            data_end);
      }
    }
    const uint64_t next = NextFile(bytes_, data_at_);
    return Resized(bytes_, TrueEnd(bytes_.Slice(0, next)), bytes_.Slice(next));
  }

  static Part NewPart(const Bytes& bytes, const Bytes& rest) {
    return {.bytes = bytes, .rest = rest, .libraries = {Library::kSndfile, Library::kFfmpeg}};
  }

 private:
  bool IsW64() const { return layout_.signature.starts_with("riff"); }

  uint64_t DataSizeAt() const {
    return layout_.data_size_at != 0 ? layout_.data_size_at : data_at_ - layout_.field_bytes;
  }

  // A file's size leaves out its first name and size, unless sizes count their headers.
  uint64_t BytesBeforeFileSizeCounts() const { return layout_.size_counts_header ? 0 : 8; }

  // A recorder may put a chunk with a time stamp between every few hundred samples. The decoder is
  // shown one data chunk with them all.
  Part WithAllDataChunks() const {
    uint64_t last_end = data_at_ + promised_;
    const auto next = [chunks = chunks_, preamble = layout_.preamble_bytes](Extent previous) {
      std::optional<Extent> data = chunks.NextData(previous.end);
      if (data) data->first = std::min(data->first + preamble, data->end);
      return data;
    };
    const Extent first{.first = 0, .end = last_end};
    for (std::optional<Extent> data = next(first); data; data = next(*data)) last_end = data->end;
    if (last_end > bytes_.Size()) throw Fault("is truncated: its last data chunk is cut off");
    const Bytes gathered = bytes_.Gathered(first, next);
    return Resized(gathered, gathered.Size(),
                   bytes_.Slice(chunks_.EndOfTrailers(last_end).value_or(last_end)));
  }

  // Where the samples end, given that the header is wrong about that. `file` ends where another
  // file starts.
  uint64_t TrueEnd(const Bytes& file) const {
    const Chunks chunks(layout_, file);
    const uint64_t present = file.Size() - data_at_;
    // On a pipe, libsndfile writes its header again after the samples.
    if (present <= layout_.preamble_bytes && file.FileOffset() > 0) return file.Size();
    // A WAV with a size for itself and none for its samples is unfinished, and gets a remark.
    const bool is_unfinished_wav = layout_.signature == signature::kWav && file_size_ > 8;
    if (IsPlaceholder(promised_) || (promised_ <= layout_.preamble_bytes && !is_unfinished_wav))
      return chunks.EndOfSamples(data_at_);
    if (promised_ > present) {
      ExcuseShortfall(present);
      return chunks.EndOfSamples(data_at_);
    }
    const uint64_t wrapped = promised_ + (present - promised_) / k4GiB * k4GiB;
    if (wrapped > promised_ && chunks.EndOfTrailers(data_at_ + wrapped)) {
      remark_("is too long for its header, whose sizes wrapped at 4 GiB; all its samples are read");
      return data_at_ + wrapped;
    }
    const uint64_t end = chunks.EndOfSamples(data_at_);
    if (end - data_at_ > promised_) {
      remark_("has " + std::to_string(end - data_at_) +
              " bytes of samples, and its header counts only " + std::to_string(promised_) +
              "; all are read");
    }
    return end;
  }

  // Some writers count the header among the samples. Any other shortfall is a Fault.
  void ExcuseShortfall(uint64_t present) const {
    const uint64_t lack = promised_ - present;
    const bool file_size_disagrees = file_size_ != 0 && file_size_ < data_at_ + promised_;
    if (lack <= data_at_ && file_size_disagrees) return;
    if (lack != data_at_) throw Fault(Shortfall(promised_, present, " bytes of samples"));
    remark_("lacks " + std::to_string(lack) +
            " bytes, or its header counts itself among the samples");
  }

  // A part whose header says that the samples end at `data_end`, as far as its fields can.
  Part Resized(const Bytes& file, uint64_t data_end, const Bytes& rest) const {
    const uint64_t most =
        layout_.field_bytes == 4 ? std::max(kLargest32BitSize, data_at_) : INT64_MAX;
    Part part = NewPart(file.Slice(0, std::min(data_end, most)), rest);
    const uint64_t size = part.bytes.Size();
    part.bytes.Patch(DataSizeAt(), layout_.field_bytes, layout_.endian,
                     size - data_at_ + layout_.CountedHeaderBytes());
    if (layout_.file_size_at != 0)
      part.bytes.Patch(layout_.file_size_at, layout_.field_bytes, layout_.endian,
                       size - BytesBeforeFileSizeCounts());
    if (data_end > most) {
      part.samples = file.Slice(data_at_ + layout_.preamble_bytes, data_end);
      part.libraries = {Library::kSndfile};
    }
    return Described(std::move(part), file, data_end);
  }

  // The part, with what it holds and how its samples are to be taken.
  Part Described(Part part, const Bytes& file, uint64_t data_end) const {
    Extent samples{.first = data_at_ + layout_.preamble_bytes, .end = data_end};
    // An AIFF's preamble starts with a count of further bytes before the samples.
    if (layout_.signature == signature::kAiff)
      samples.first += file.Number(data_at_, 4, Endian::kBig);
    samples.first = std::min(samples.first, samples.end);
    part.sample_bytes = samples.Size();
    part.padding_bytes = layout_.alignment - 1;
    const std::optional<uint64_t> format_at =
        layout_.format_name.empty() ? std::nullopt : chunks_.Find(layout_.format_name);
    if (!format_at) return part;
    const WaveFormat format(file, *format_at, layout_.endian);
    if (format.IsMpegAudio()) return Unwrapped(std::move(part), file, samples);
    if (const std::optional<RawFormat> wide = format.WideIntegers()) {
      part.libraries = {Library::kWideIntegers};
      part.samples = file.Slice(samples.first, samples.end);
      part.raw = *wide;
      part.endian = layout_.endian;
    }
    // libsndfile takes the samples of every extensible W64 for integers.
    if (IsW64()) format.StateEncodingPlainly(part);
    format.Justify(part, samples, remark_);
    return part;
  }

  // MP3 frames in a WAV need the same care as any others.
  Part Unwrapped(Part part, const Bytes& file, Extent samples) const {
    constexpr uint64_t kReach = 64 << 10;
    std::optional<Part> frames = Mp3Part(file.Slice(samples.first, samples.end), kReach, remark_);
    if (!frames) return part;
    const uint64_t frames_end = frames->rest.FileOffset() - file.FileOffset();
    frames->rest = frames->rest.Size() == 0 ? part.rest : file.Slice(frames_end);
    return *std::move(frames);
  }

  const ChunkLayout& layout_;
  Bytes bytes_;
  Chunks chunks_;
  uint64_t data_at_;
  Remark remark_;
  uint64_t promised_;       // the size of the data chunk's inside, by the header
  uint64_t file_size_ = 0;  // by the header; 0 if the format has no such field
};

}  // namespace

std::optional<Part> ChunkedPart(const Bytes& bytes, const Remark& remark) {
  const ChunkLayout* const layout = FindChunkLayout(bytes);
  if (layout == nullptr) return std::nullopt;
  const std::optional<uint64_t> data_at = Chunks(*layout, bytes).FindData();
  // A decoder may still find the samples, or will say what is wrong.
  if (!data_at) return ChunkedFile::NewPart(bytes, bytes.Nothing());
  return ChunkedFile(*layout, bytes, *data_at, remark).FindPart();
}

}  // namespace qft::cli
