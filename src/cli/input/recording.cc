#include "cli/input/recording.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <utility>

namespace qft::cli {

namespace {

// How far the first MP3 frame is looked for.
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

struct Magic {
  uint64_t at;
  std::string_view text;
  const char* format;
};

// So that a build without FFmpeg can name them, and does not take the MP3 in a video for the file.
constexpr std::array<Magic, 11> kFfmpegsFormats = {
    {{4, "ftyp", "an MP4, M4A or MOV file"},
     {0, "\x1A\x45\xDF\xA3", "a WebM or Matroska file"},
     {0, "\xFF\xF1", "an AAC stream"},
     {0, "\xFF\xF9", "an AAC stream"},
     {8, "AVI ", "an AVI file"},
     {0, "FLV", "a Flash video"},
     {0, "\x30\x26\xB2\x75", "a Windows Media file"},
     {0, {"\0\0\1\xBA", 4}, "an MPEG video"},
     {0, "G@", "an MPEG transport stream"},
     {0, "#!AMR", "an AMR file"},
     {0, "OggS", "an Ogg file with more than Vorbis or Opus in it"}}};

void RequireFfmpegFor(const Bytes& bytes) {
  for (const Magic& magic : kFfmpegsFormats) {
    if (!LackOfFfmpeg().empty() && bytes.Has(magic.at, magic.text))
      throw Fault(std::string("is ") + magic.format + ", which takes FFmpeg to read; " +
                  LackOfFfmpeg());
  }
}

// FFmpeg stops where a second Windows Media or Flash file starts.
std::optional<Part> RepeatedPart(const Bytes& bytes) {
  if (!bytes.Has(0, "\x30\x26\xB2\x75") && !bytes.Has(0, "FLV\1")) return std::nullopt;
  const uint64_t end = bytes.Find(bytes.Text(0, 13), 1).value_or(bytes.Size());
  return Part{bytes.Slice(0, end), bytes.Slice(end), Part::Library::kFfmpeg};
}

bool IsAllZeros(const Bytes& bytes) {
  return bytes.Size() <= kMostJunk &&
         bytes.Text(0, kMostJunk).find_first_not_of('\0') == std::string::npos;
}

}  // namespace

template <class T>
Recording<T>::Recording(const std::string& path, const std::filesystem::path& scratch_directory,
                        const RawFormat& raw, size_t track, Remark remark)
    : file_(OpenSeekable(path, scratch_directory)),
      size_(static_cast<uint64_t>(StatusOf(file_).st_size)),
      rest_(file_, size_),
      track_(track),
      remark_(std::move(remark)) {
  if (size_ == 0) throw Fault("is empty");
  if (raw.encoding == 0) {
    OpenPart(true);
  } else {
    decoder_ = RawDecoder<T>(std::exchange(rest_, rest_.Slice(size_)), raw, remark_);
  }
}

template <class T>
bool Recording<T>::Next(Block<T>& block) {
  while (decoder_ && !decoder_->Next(block)) {
    decoder_.reset();
    OpenPart(false);
  }
  return decoder_ != nullptr;
}

template <class T>
void Recording<T>::Decode(const Part& part) {
  rest_ = part.rest;
  if (part.library != Part::Library::kSndfile)
    decoder_ =
        FfmpegDecoder<T>(part.bytes, part.library == Part::Library::kEither, track_, remark_);
  if (decoder_) return;
  if (part.library == Part::Library::kFfmpeg) {
    RequireFfmpegFor(part.bytes);
    throw Fault("is not an audio file, or is damaged");
  }
  if (track_ > 1) throw Fault("has no sound track " + std::to_string(track_) + "; it has 1");
  try {
    decoder_ = SndfileDecoder<T>(part, remark_);
  } catch (const Fault&) {
    // Such as AAC in a CAF. If FFmpeg fails too, the first cause is the clearer.
    try {
      if (!part.samples) decoder_ = FfmpegDecoder<T>(part.bytes, false, track_, remark_);
    } catch (const Fault&) {  // NOLINT(bugprone-empty-catch)
    }
    if (!decoder_) throw;
  }
}

template <class T>
bool Recording<T>::DecodeAfterJunk(const Bytes& bytes, bool first) {
  const std::optional<Part> part = Mp3Part(bytes, kMostJunk, remark_);
  if (!part) return false;
  const Bytes junk = bytes.Slice(0, part->bytes.FileOffset() - bytes.FileOffset());
  if (!first && !IsAllZeros(WithoutTrailingTags(junk)))
    remark_("has " + std::to_string(junk.Size()) +
            " bytes between its MP3 frames that are no sound; they are left out");
  Decode(*part);
  return true;
}

template <class T>
void Recording<T>::OpenPart(bool first) {
  const Bytes bytes = WithoutLeadingTags(rest_);
  rest_ = rest_.Slice(rest_.Size());
  if (!first && IsAllZeros(bytes)) return;
  std::optional<Part> part = ChunkedPart(bytes, remark_);
  if (!part) part = FlacPart(bytes);
  if (!part) part = OggPart(bytes, remark_);
  if (!part) part = Mp3Part(bytes, 1, remark_);
  if (!part) part = RepeatedPart(bytes);
  if (part) return Decode(*part);
  const Bytes untagged = WithoutTrailingTags(bytes);
  if (!first) {
    if (IsAllZeros(untagged) || DecodeAfterJunk(bytes, false)) return;
    return remark_("ends in " + std::to_string(untagged.Size()) +
                   " bytes that are not of its format; they are left out");
  }
  if (bytes.Has(0, "#EXTM3U") || bytes.Has(0, "ffconcat") || bytes.Has(0, "[playlist]"))
    throw Fault(kIsList);
  if (IsRareSndfileFormat(bytes)) return Decode({bytes, rest_});
  RequireFfmpegFor(bytes);
  const uint64_t promised = bytes.Has(8, "AVI ") ? bytes.Number(4, 4, Endian::kLittle) + 8 : 0;
  if (promised > bytes.Size() && promised < UINT32_MAX)
    remark_(Shortfall(promised, bytes.Size(), " bytes"));
  decoder_ = FfmpegDecoder<T>(untagged, false, track_, remark_);
  if (decoder_ || DecodeAfterJunk(bytes, true)) return;
  throw Fault(
      "is not an audio file that qft knows; for samples with no header, give --raw and --raw-rate" +
      (LackOfFfmpeg().empty() ? "" : "; besides, " + LackOfFfmpeg()));
}

template class Recording<float>;
template class Recording<double>;

}  // namespace qft::cli
