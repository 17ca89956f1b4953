// Finds the end of a Creative Voice file by walking its blocks. libsndfile takes all that follows
// the first block's header for samples, so a file of several blocks, as FFmpeg writes them, is for
// FFmpeg alone.

#include <array>

#include "cli/input/parts.h"
#include "cli/input/signatures.h"
#include "cli/input/tags.h"

namespace qft::cli {

namespace {

constexpr uint64_t kVocHeaderSizeAt = 20;

// A block is a byte for its type, three for its size, and that many more. The last is a type alone.
constexpr uint64_t kVocBlockHeaderBytes = 4;
enum VocType : uint8_t {
  kVocEnd = 0,
  kVocSound = 1,
  kVocMoreSound = 2,
  kVocSilence = 3,
  kVocRepeat = 6,
  kVocNewSound = 9,  // and the highest type
};

}  // namespace

std::optional<Part> VocPart(const Bytes& bytes, const Remark& remark) {
  if (!StartsWith(bytes, signature::kVoc)) return std::nullopt;
  const uint64_t next_file = NextSignature(bytes, 1, std::array{signature::kVoc});
  const Bytes file = WithoutTrailingTags(bytes.Slice(0, next_file));

  size_t sound_blocks = 0;  // that lead to another block
  bool has_commands = false;
  uint64_t at = file.Number(kVocHeaderSizeAt, 2, Endian::kLittle);
  while (at < file.Size()) {
    const uint64_t type = file.Number(at, 1, Endian::kLittle);
    if (type == kVocEnd || type > kVocNewSound) break;
    const uint64_t end = at + kVocBlockHeaderBytes + file.Number(at + 1, 3, Endian::kLittle);
    // SoX states a size that is 8 too small, so what follows a lone block may be samples.
    if (sound_blocks == 1 && file.Size() - at <= 8 + 1) break;
    if (type == kVocSound || type == kVocMoreSound || type == kVocNewSound) ++sound_blocks;
    if (type == kVocSilence || type == kVocRepeat) has_commands = true;
    at = end;
  }
  if (at > file.Size()) throw Fault(Shortfall(at, file.Size(), " bytes"));
  if (has_commands) remark("has blocks that stand for silence or for repeats; they are left out");

  if (sound_blocks <= 1) {
    return Part{.bytes = file,
                .rest = bytes.Slice(next_file),
                .libraries = {Library::kSndfile, Library::kFfmpeg},
                .demuxer = "voc"};
  }
  const uint64_t end = file.Has(at, {"\0", 1}) ? at + 1 : at;
  return Part{.bytes = file.Slice(0, end),
              .rest = bytes.Slice(end),
              .libraries = {Library::kFfmpeg},
              .kind = "a VOC file of several blocks",
              .demuxer = "voc"};
}

}  // namespace qft::cli
