// The true length of the samples in WAV, RF64, W64, AIFF, CAF and AU.

#include <algorithm>
#include <array>

#include "cli/input/parts.h"

namespace qft::cli {

namespace {

// A chunk is a name, a size and that many bytes.
struct Container {
  std::string_view magic, form;
  uint64_t form_at, first_chunk;
  std::string_view data_name;
  Endian endian;
  size_t name_bytes = 4, size_bytes = 4, alignment = 2;
  uint64_t counted = 0;   // bytes of a chunk's header that its size includes
  uint64_t preamble = 0;  // in the data chunk, before the samples
  uint64_t total_at = 4;  // the size of the whole, or 0
  uint64_t size_at = 0;   // that of the data, if it is not in its chunk

  uint64_t Header() const { return name_bytes + size_bytes; }
  size_t FieldBytes() const { return magic == "RF64" ? 8 : size_bytes; }
};

constexpr Endian kLittle = Endian::kLittle;
constexpr Endian kBig = Endian::kBig;
constexpr std::array<Container, 7> kContainers = {{
    {"RIFF", "WAVE", 8, 12, "data", kLittle},
    {"RIFX", "WAVE", 8, 12, "data", kBig},
    {"RF64", "WAVEds64", 8, 12, "data", kLittle, 4, 4, 2, 0, 0, 20, 28},
    {"riff", "wave", 24, 40, "data", kLittle, 16, 8, 8, 24, 0, 16},
    {"FORM", "AIF", 8, 12, "SSND", kBig, 4, 4, 2, 0, 8},
    {"caff", "desc", 8, 8, "data", kBig, 4, 8, 1, 0, 4, 0},
    {".snd", "", 0, 0, "", kBig, 4, 4, 1, 0, 0, 0, 8},  // a header, and no chunks
}};

// What writers put in a field that they cannot come back to: about 2 or 4 GiB, or the largest size.
bool IsPlaceholder(uint64_t bytes) {
  return (bytes >= 0x7F000000 - 0x10000 && bytes <= 0x80000100) ||
         (bytes >= 0xFFFF0000 && bytes <= 0xFFFFFFFF) || bytes >= uint64_t{1} << 62;
}

bool IsChunkName(std::string_view name) {
  return name.size() >= 4 && std::ranges::all_of(name.substr(0, 4), [](char c) {
           return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9') ||
                  c == ' ' || c == '_';
         });
}

// These count even if they are cut off.
bool IsUsualTrailer(std::string_view name) {
  constexpr std::array kNames = {"LIST", "id3 ", "ID3 ", "cue ", "smpl", "bext", "JUNK", "junk",
                                 "iXML", "_PMX", "MARK", "COMT", "ANNO", "APPL", "info", "pakt"};
  return std::ranges::find(kNames, name) != kNames.end();
}

class Chunks {
 public:
  Chunks(const Container& format, Bytes bytes) : format_(format), bytes_(std::move(bytes)) {}

  // The first byte inside the data chunk.
  std::optional<uint64_t> FindData() const {
    if (format_.data_name.empty()) return std::min(bytes_.Number(4, 4, kBig), bytes_.Size());
    for (uint64_t at = format_.first_chunk; at + format_.Header() <= bytes_.Size();
         at = Padded(End(at))) {
      if (bytes_.Has(at, format_.data_name)) return at + format_.Header();
      if (bytes_.Number(at, 4, kBig) == 0) break;
    }
    return std::nullopt;
  }

  // If only chunks and tags follow `at`: where the file ends, or the next one starts.
  std::optional<uint64_t> EndOfTrailers(uint64_t at) const {
    for (bool sure = false;;) {
      if (at < bytes_.Size() && at != Padded(at) && !IsChunkName(bytes_.Text(at, 4)))
        at = Padded(at);
      at = bytes_.Size() - WithoutLeadingTags(bytes_.Slice(at)).Size();
      if (at == bytes_.Size() || StartsFile(bytes_.Slice(at))) return at;
      if (bytes_.Size() - at < 8 && bytes_.Number(at, 8, kBig) == 0)
        return bytes_.Size();  // padding
      const std::string name = bytes_.Text(at, 4);
      sure = sure || IsUsualTrailer(name);
      if (!IsChunkName(name) || End(at) > bytes_.Size())
        return sure ? std::optional(NextFile(bytes_, at)) : std::nullopt;
      at = End(at);
    }
  }

  // Of samples that run on from `first`: the start of the chunks and tags that close the file.
  uint64_t EndOfSamples(uint64_t first) const {
    const Chunks untagged(format_, WithoutTrailingTags(bytes_));
    const uint64_t end = std::max(untagged.bytes_.Size(), first);
    const uint64_t start = end - std::min<uint64_t>(end - first, kLongestTrailer);
    const std::string tail = untagged.bytes_.Text(start, kLongestTrailer);
    for (size_t i = 0; !format_.data_name.empty() && i + format_.Header() <= tail.size(); ++i) {
      const size_t top =
          i + format_.name_bytes + (format_.endian == kBig ? 0 : format_.size_bytes - 1);
      if (tail[top] != 0 || !IsChunkName(std::string_view(tail).substr(i, 4))) continue;
      uint64_t at = start + i;
      while (at < end && IsChunkName(bytes_.Text(at, 4)) && End(at) <= end) at = Padded(End(at));
      if (at >= end) return start + i;
    }
    return end;
  }

 private:
  uint64_t Padded(uint64_t at) const {
    return (at + format_.alignment - 1) / format_.alignment * format_.alignment;
  }

  uint64_t End(uint64_t chunk) const {
    const uint64_t size =
        bytes_.Number(chunk + format_.name_bytes, format_.size_bytes, format_.endian);
    return chunk + format_.Header() +
           std::min(size - std::min(size, format_.counted), bytes_.Size());
  }

  const Container& format_;
  Bytes bytes_;
};

// The header's account of the data chunk, which starts at `start`.
struct Account {
  uint64_t start, promised;
  uint64_t total;  // of the whole file; 0 if it gives none
};

// Where the samples end, if the header is wrong about that.
uint64_t TrueEnd(const Container& format, const Bytes& bytes, Account header,
                 const Remark& remark) {
  const Chunks chunks(format, bytes);
  const auto [start, promised, total] = header;
  const uint64_t present = bytes.Size() - start;
  // On a pipe, libsndfile writes its header again after the samples.
  if (present <= format.preamble && bytes.FileOffset() > 0) return bytes.Size();
  const bool unknown = IsPlaceholder(promised) ||
                       (promised <= format.preamble && (total <= 8 || format.magic != "RIFF"));
  if (promised > present && !unknown) {
    const bool counts_header =
        promised - present <= start && total != 0 && total < start + promised;
    if (!counts_header && promised != bytes.Size())
      throw Fault(Shortfall(promised, present, " bytes of samples"));
    if (!counts_header)
      remark("lacks " + std::to_string(promised - present) +
             " bytes, or its header counts itself among the samples");
  }
  const uint64_t wrapped = promised + ((present - std::min(promised, present)) >> 32 << 32);
  if (wrapped > promised && !unknown && chunks.EndOfTrailers(start + wrapped)) {
    remark("is too long for its header, whose sizes wrapped at 4 GiB; all its samples are read");
    return start + wrapped;
  }
  const uint64_t end = chunks.EndOfSamples(start);
  if (end - start > promised && !unknown) {
    remark("has " + std::to_string(end - start) + " bytes of samples, and its header counts only " +
           std::to_string(promised) + "; all are read");
  }
  return end;
}

// MP3 frames in a WAV need the same care as any others.
Part Unwrapped(const Part& part, const Bytes& file, uint64_t start, uint64_t end,
               const Remark& remark) {
  const uint64_t format_at = file.Slice(0, start).Find("fmt ", 0).value_or(0);
  const uint64_t tag =
      file.Has(0, "RIFF") && format_at != 0 ? file.Number(format_at + 8, 2, kLittle) : 0;
  std::optional<Part> frames =
      tag == 0x50 || tag == 0x55 ? Mp3Part(file.Slice(start, end), 64 << 10, remark) : std::nullopt;
  if (!frames) return part;
  frames->rest = frames->rest.Size() == 0
                     ? part.rest
                     : file.Slice(frames->rest.FileOffset() - file.FileOffset());
  return *frames;
}

}  // namespace

std::optional<Part> ChunkedPart(const Bytes& bytes, const Remark& remark) {
  const auto* format = std::ranges::find_if(kContainers, [&](const Container& c) {
    return bytes.Has(0, c.magic) && bytes.Has(c.form_at, c.form);
  });
  if (format == kContainers.end()) return std::nullopt;
  const Chunks chunks(*format, bytes);
  Part part{bytes, bytes.Slice(bytes.Size())};
  const std::optional<uint64_t> start = chunks.FindData();
  if (!start) return part;  // the decoder may still find it, or will say what is wrong
  const size_t field = format->FieldBytes();
  const uint64_t size_at = format->size_at != 0 ? format->size_at : *start - field;
  const uint64_t uncounted = format->counted == 0 ? 8 : 0;  // by the size of the whole
  const uint64_t size = bytes.Number(size_at, field, format->endian);
  const Account header{*start, size - std::min(size, format->counted),
                       format->total_at == 0
                           ? 0
                           : bytes.Number(format->total_at, field, format->endian) + uncounted};
  if (header.promised <= bytes.Size() - *start) {
    // libsndfile takes the whole rest of a W64 for samples.
    if (const std::optional<uint64_t> end = chunks.EndOfTrailers(*start + header.promised))
      return Unwrapped({bytes.Slice(0, format->magic == "riff" ? *start + header.promised : *end),
                        bytes.Slice(*end)},
                       bytes, *start, *start + header.promised, remark);
  }
  const uint64_t next = NextFile(bytes, *start);
  const uint64_t end = TrueEnd(*format, bytes.Slice(0, next), header, remark);
  part.rest = bytes.Slice(next);
  const uint64_t most = field == 4 ? 0xFFFF0000 - std::min<uint64_t>(*start, 1 << 30) : INT64_MAX;
  part.bytes = bytes.Slice(0, *start + std::min(end - *start, most));
  part.bytes.Patch(size_at, field, format->endian, part.bytes.Size() - *start + format->counted);
  if (format->total_at != 0)
    part.bytes.Patch(format->total_at, field, format->endian, part.bytes.Size() - uncounted);
  if (end - *start > most) part.samples = bytes.Slice(*start + format->preamble, end);
  return Unwrapped(part, bytes, *start, end, remark);
}

}  // namespace qft::cli
