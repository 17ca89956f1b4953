#include "cli/input/chunks.h"

#include <algorithm>
#include <array>

#include "cli/input/signatures.h"
#include "cli/input/tags.h"

namespace qft::cli {

namespace {

using namespace std::string_view_literals;

constexpr std::array<ChunkLayout, 7> kChunkLayouts = {{
    {.signature = signature::kWav,
     .first_chunk_at = 12,
     .data_name = "data",
     .format_name = "fmt ",
     .file_size_at = 4},
    {.signature = signature::kBigEndianWav,
     .first_chunk_at = 12,
     .data_name = "data",
     .format_name = "fmt ",
     .endian = Endian::kBig,
     .file_size_at = 4},
    {.signature = "RF64????WAVEds64",
     .first_chunk_at = 12,
     .data_name = "data",
     .format_name = "fmt ",
     .field_bytes = 8,
     .file_size_at = 20,
     .data_size_at = 28},
    // W64's names are GUIDs, which start with those of a WAV.
    {.signature = "riff????????????????????wave",
     .first_chunk_at = 40,
     .data_name = "data",
     .format_name = "fmt ",
     .name_bytes = 16,
     .size_bytes = 8,
     .alignment = 8,
     .size_counts_header = true,
     .field_bytes = 8,
     .file_size_at = 16},
    {.signature = signature::kAiff,
     .first_chunk_at = 12,
     .data_name = "SSND",
     .endian = Endian::kBig,
     .preamble_bytes = 8,
     .file_size_at = 4},
    {.signature = "caff????desc",
     .first_chunk_at = 8,
     .data_name = "data",
     .endian = Endian::kBig,
     .size_bytes = 8,
     .alignment = 1,
     .preamble_bytes = 4,
     .field_bytes = 8},
    {.signature = ".snd", .endian = Endian::kBig, .alignment = 1, .data_size_at = 8},
}};

bool IsChunkName(std::string_view name) {
  return name.size() >= 4 && std::ranges::all_of(name.substr(0, 4), [](char c) {
           return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9') ||
                  c == ' ' || c == '_';
         });
}

// A chunk with one of these names is taken for a chunk even if it is cut off.
bool IsUsualTrailer(std::string_view name) {
  constexpr std::array kNames = {"LIST", "id3 ", "ID3 ", "cue ", "smpl", "bext", "JUNK", "junk",
                                 "iXML", "_PMX", "MARK", "COMT", "ANNO", "APPL", "info", "pakt"};
  return std::ranges::find(kNames, name) != kNames.end();
}

}  // namespace

const ChunkLayout* FindChunkLayout(const Bytes& bytes) {
  for (const ChunkLayout& layout : kChunkLayouts) {
    if (StartsWith(bytes, layout.signature)) return &layout;
  }
  return nullptr;
}

std::optional<uint64_t> Chunks::Find(std::string_view name) const {
  for (uint64_t at = layout_.first_chunk_at; at + layout_.HeaderBytes() <= bytes_.Size();
       at = Padded(End(at))) {
    if (bytes_.Has(at, name)) return at + layout_.HeaderBytes();
    if (bytes_.Has(at, "\0\0\0\0"sv)) break;
  }
  return std::nullopt;
}

std::optional<uint64_t> Chunks::FindData() const {
  constexpr uint64_t kAuHeaderSizeAt = 4;
  if (!layout_.data_name.empty()) return Find(layout_.data_name);
  return std::min(bytes_.Number(kAuHeaderSizeAt, 4, Endian::kBig), bytes_.Size());
}

std::optional<Extent> Chunks::NextData(uint64_t at) const {
  while (!layout_.data_name.empty() && at + layout_.HeaderBytes() <= bytes_.Size()) {
    at = PastPadding(at);
    const std::string name = bytes_.Text(at, 4);
    // The start of a file that was joined on looks like a chunk, whose size may be anything.
    if (!IsChunkName(name) || layout_.signature.starts_with(name)) break;
    if (name == layout_.data_name)
      return Extent{.first = at + layout_.HeaderBytes(), .end = End(at)};
    at = End(at);
  }
  return std::nullopt;
}

std::optional<uint64_t> Chunks::EndOfTrailers(uint64_t at) const {
  constexpr size_t kLongestAlignment = 8;
  bool met_usual_trailer = false;
  for (;; at = End(at)) {
    const Bytes rest = WithoutLeadingTags(bytes_.Slice(PastPadding(at)));
    at = bytes_.Size() - rest.Size();
    if (rest.Size() == 0 || StartsFile(rest)) return at;
    if (rest.Size() < kLongestAlignment && IsOnlyTagsAndPadding(rest)) return bytes_.Size();
    const std::string name = rest.Text(0, 4);
    met_usual_trailer = met_usual_trailer || IsUsualTrailer(name);
    if (!IsChunkName(name) || End(at) > bytes_.Size()) break;
  }
  if (!met_usual_trailer) return std::nullopt;
  return NextFile(bytes_, at);
}

uint64_t Chunks::EndOfSamples(uint64_t first) const {
  const uint64_t end = std::max(WithoutTrailingTags(bytes_).Size(), first);
  if (layout_.data_name.empty()) return end;
  const uint64_t tail_at = end - std::min<uint64_t>(end - first, kLongestTrailer);
  const std::string tail = bytes_.Text(tail_at, static_cast<size_t>(end - tail_at));
  // A trailer is short, so the top byte of its size is 0. That rules most places out quickly.
  const size_t top_of_size =
      layout_.name_bytes + (layout_.endian == Endian::kBig ? 0 : layout_.size_bytes - 1);
  for (size_t i = 0; i + layout_.HeaderBytes() <= tail.size(); ++i) {
    if (tail[i + top_of_size] == 0 && IsChunkName(std::string_view(tail).substr(i, 4)) &&
        ChunksLeadTo(tail_at + i, end))
      return tail_at + i;
  }
  return end;
}

uint64_t Chunks::Padded(uint64_t at) const {
  return (at + layout_.alignment - 1) / layout_.alignment * layout_.alignment;
}

// Some writers leave out the padding after a chunk.
uint64_t Chunks::PastPadding(uint64_t at) const {
  return at == Padded(at) || IsChunkName(bytes_.Text(at, 4)) ? at : Padded(at);
}

// Of the chunk that starts there, without its padding.
uint64_t Chunks::End(uint64_t chunk) const {
  uint64_t size = bytes_.Number(chunk + layout_.name_bytes, layout_.size_bytes, layout_.endian);
  size -= std::min(size, layout_.CountedHeaderBytes());
  return chunk + layout_.HeaderBytes() + std::min(size, bytes_.Size());
}

// Whether there are only whole chunks from `at` to `end`.
bool Chunks::ChunksLeadTo(uint64_t at, uint64_t end) const {
  while (at < end && IsChunkName(bytes_.Text(at, 4)) && End(at) <= end) at = Padded(End(at));
  return at >= end;
}

}  // namespace qft::cli
