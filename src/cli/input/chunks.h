// The formats that are made of chunks: WAV, RF64, W64, AIFF and CAF, and AU, which has a header
// alone. A chunk is a name, a size and that many bytes, and the samples lie in the data chunk. This
// file knows how each format lays its chunks out, and walks them.

#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "cli/input/bytes.h"

namespace qft::cli {

struct ChunkLayout {
  std::string_view signature;
  uint64_t first_chunk_at = 0;
  std::string_view data_name = {};    // empty if there are no chunks
  std::string_view format_name = {};  // of the chunk that describes the samples as a WAV's does
  Endian endian = Endian::kLittle;

  size_t name_bytes = 4;
  size_t size_bytes = 4;
  size_t alignment = 2;
  bool size_counts_header = false;  // whether a chunk's size includes its name and that size
  uint64_t preamble_bytes = 0;      // in the data chunk, before the samples

  // The two fields that state the size of the file and of the data chunk.
  size_t field_bytes = 4;
  uint64_t file_size_at = 0;  // 0 if there is no such field
  uint64_t data_size_at = 0;  // 0 if it is the data chunk's own

  uint64_t HeaderBytes() const { return name_bytes + size_bytes; }
  uint64_t CountedHeaderBytes() const { return size_counts_header ? HeaderBytes() : 0; }
};

// That of the format which starts the bytes; null if none does.
const ChunkLayout* FindChunkLayout(const Bytes& bytes);

class Chunks {
 public:
  Chunks(const ChunkLayout& layout, Bytes bytes) : layout_(layout), bytes_(std::move(bytes)) {}

  // The first byte inside the first chunk of that name, or inside the data chunk.
  std::optional<uint64_t> Find(std::string_view name) const;
  std::optional<uint64_t> FindData() const;

  // The inside of the next data chunk, if only chunks lie between `at` and it. It may reach beyond
  // the end of the bytes.
  std::optional<Extent> NextData(uint64_t at) const;

  // If only chunks and tags follow `at`: where the file ends, or the next one starts.
  std::optional<uint64_t> EndOfTrailers(uint64_t at) const;

  // Where samples end that run on from `first`: at the chunks and tags that close the file.
  uint64_t EndOfSamples(uint64_t first) const;

 private:
  uint64_t Padded(uint64_t at) const;
  uint64_t PastPadding(uint64_t at) const;
  uint64_t End(uint64_t chunk) const;
  bool ChunksLeadTo(uint64_t at, uint64_t end) const;

  const ChunkLayout& layout_;
  Bytes bytes_;
};

}  // namespace qft::cli
