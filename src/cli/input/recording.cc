#include "cli/input/recording.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <utility>
#include <vector>

#include "cli/input/tags.h"

namespace qft::cli {

namespace {

// How far the first frame of an MP3 or a FLAC is looked for.
constexpr uint64_t kMostJunk = 4 << 20;

struct stat StatusOf(const File& file) {
  struct stat status {};
  if (fstat(file.Descriptor(), &status) != 0) ThrowSystemError("cannot examine the input");
  return status;
}

File OpenSeekable(const std::string& path, const std::filesystem::path& scratch_directory) {
  if (path == "-" && isatty(STDIN_FILENO) != 0)
    throw Fault("is a terminal; pipe audio in, or name a file");
  const int descriptor = path == "-" ? dup(STDIN_FILENO) : open(path.c_str(), O_RDONLY);
  if (descriptor < 0) ThrowSystemError("cannot open " + InputName(path));
  File file(descriptor, InputName(path));
  if (S_ISREG(StatusOf(file).st_mode)) return file;
  if (S_ISCHR(StatusOf(file).st_mode)) throw Fault("is empty or a device, not an audio file");
  File copy = File::Scratch(scratch_directory);
  std::vector<char> block(size_t{1} << 20);
  while (const size_t bytes = file.Read(block.data(), block.size()))
    copy.Append({block.data(), bytes});
  return copy;
}

// The part that starts right at the first byte, if its format is known.
std::optional<Part> KnownPart(const Bytes& bytes, const Remark& remark) {
  std::optional<Part> part = ChunkedPart(bytes, remark);
  if (!part) part = FlacPart(bytes);
  if (!part) part = OggPart(bytes, remark);
  if (!part) part = Mp3Part(bytes, 1, remark);
  if (!part) part = HeaderlessFlacPart(bytes, 1);
  if (!part) part = VocPart(bytes, remark);
  if (!part) part = SpherePart(bytes, remark);
  if (!part) part = ContainerPart(bytes, remark);
  return part;
}

// What is left to try for bytes that no parser knows. FFmpeg comes first, or the MP3 frames in some
// kind of video would be taken for the file.
std::optional<Part> GuessedPart(const Bytes& bytes, const Remark& remark) {
  const Bytes untagged = WithoutTrailingTags(bytes);
  if (FfmpegKnows(untagged))
    return Part{.bytes = untagged, .rest = bytes.Nothing(), .libraries = {Library::kFfmpeg}};
  std::optional<Part> part = HeaderlessFlacPart(bytes, kMostJunk);
  if (!part) part = Mp3Part(bytes, kMostJunk, remark);
  return part;
}

Part RawPart(const Bytes& file, const RawFormat& raw) {
  return {.bytes = file,
          .rest = file.Nothing(),
          .libraries = {Library::kSndfile},
          .sample_bytes = file.Size(),
          .raw = raw};
}

Part FirstPart(const Bytes& file, const Remark& remark) {
  const Bytes bytes = WithoutLeadingTags(file);
  if (bytes.Has(0, "#EXTM3U") || bytes.Has(0, "ffconcat") || bytes.Has(0, "[playlist]"))
    throw Fault(kIsList);
  std::optional<Part> part = KnownPart(bytes, remark);
  if (!part) part = RareSndfilePart(bytes);
  if (!part) part = GuessedPart(bytes, remark);
  if (part) return *std::move(part);
  throw Fault(
      "is not an audio file that qft knows; for samples with no header, give --raw and --raw-rate" +
      (LackOfFfmpeg().empty() ? "" : "; besides, " + LackOfFfmpeg()));
}

// The next part in what follows an earlier one. Each byte that is neither in it, nor a tag, nor
// padding, is told of.
std::optional<Part> LaterPart(const Bytes& rest, const Remark& remark) {
  const Bytes bytes = WithoutLeadingTags(rest);
  if (bytes.Size() == 0) return std::nullopt;
  if (std::optional<Part> part = KnownPart(bytes, remark)) return part;
  // A recorded MP3 stream may have junk in thousands of places, so a quick look comes first.
  constexpr uint64_t kUsualJunk = 8 << 10;
  std::optional<Part> part = Mp3Part(bytes, kUsualJunk, remark);
  if (!part && IsOnlyTagsAndPadding(bytes)) return std::nullopt;
  if (!part) part = GuessedPart(bytes, remark);
  if (!part) {
    remark("ends in " + std::to_string(WithoutTrailingTags(bytes).Size()) +
           " bytes that are not of its format; they are left out");
    return std::nullopt;
  }
  const Bytes junk = bytes.Slice(0, part->bytes.FileOffset() - bytes.FileOffset());
  if (!IsOnlyTagsAndPadding(junk))
    remark("has " + std::to_string(junk.Size()) +
           " bytes between its frames that are no sound; they are left out");
  return part;
}

}  // namespace

template <class T>
Recording<T>::Recording(const std::string& path, const std::filesystem::path& scratch_directory,
                        const RawFormat& raw, size_t track, Remark remark)
    : file_(OpenSeekable(path, scratch_directory)),
      size_(static_cast<uint64_t>(StatusOf(file_).st_size)),
      remark_(std::move(remark)),
      ledger_(track, remark_) {
  if (size_ == 0) throw Fault("is empty");
  const Bytes bytes(file_, size_);
  ledger_.Open(raw.encoding != 0 ? RawPart(bytes, raw) : FirstPart(bytes, remark_));
}

template <class T>
bool Recording<T>::Next(Block<T>& block) {
  while (!ended_ && !ledger_.Next(block)) {
    std::optional<Part> part = LaterPart(ledger_.Settle(), remark_);
    ended_ = !part;
    if (part) ledger_.Open(*part);
  }
  return !ended_;
}

template class Recording<float>;
template class Recording<double>;

}  // namespace qft::cli
