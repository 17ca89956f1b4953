#include "cli/input/audio_reader.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdio>
#include <sstream>
#include <stdexcept>
#include <vector>

namespace qft::cli {

namespace {

struct stat StatusOf(const File& file) {
  struct stat status {};
  if (fstat(file.Descriptor(), &status) != 0) ThrowSystemError("cannot examine the input");
  return status;
}

File OpenSeekable(const std::string& path, const std::string& name,
                  const std::filesystem::path& scratch_directory) {
  if (path == "-" && isatty(STDIN_FILENO) != 0)
    throw std::runtime_error("standard input is a terminal; pipe audio in, or name a file");
  const int descriptor = path == "-" ? dup(STDIN_FILENO) : open(path.c_str(), O_RDONLY);
  if (descriptor < 0) ThrowSystemError("cannot open " + name);
  File file(descriptor, name);
  if (S_ISREG(StatusOf(file).st_mode)) return file;
  if (S_ISCHR(StatusOf(file).st_mode))
    throw std::runtime_error(name + " is empty or a device, not an audio file");
  File copy = File::Scratch(scratch_directory);
  std::vector<char> block(size_t{1} << 20);
  while (const size_t bytes = file.Read(block.data(), block.size()))
    copy.Append({block.data(), bytes});
  return copy;
}

uint32_t LittleEndian(const char* bytes) {
  uint32_t value = 0;
  for (int i = 3; i >= 0; --i) value = value << 8 | static_cast<unsigned char>(bytes[i]);
  return value;
}

// What writers put in a length field that they cannot come back to: about 2 or 4 GiB.
bool IsPlaceholder(uint64_t bytes) {
  return (bytes >= 0x7F000000 - 0x10000 && bytes <= 0x80000100) ||
         (bytes >= 0xFFFF0000 && bytes <= 0xFFFFFFFF);
}

std::string Shortfall(uint64_t promised, uint64_t present, const char* unit) {
  return "is truncated: its header promises " + std::to_string(promised) + unit + ", and it has " +
         std::to_string(present);
}

}  // namespace

AudioReader::AudioReader(const std::string& path, const std::filesystem::path& scratch_directory)
    : name_(path == "-" ? "standard input" : "'" + path + "'"),
      file_(OpenSeekable(path, name_, scratch_directory)),
      size_(static_cast<uint64_t>(StatusOf(file_).st_size)) {
  if (size_ == 0) Fail("is empty");
  CheckWavLength();
  CheckOtherStreams();
  SF_VIRTUAL_IO io{};
  io.get_filelen = [](void* self) {
    return static_cast<sf_count_t>(static_cast<AudioReader*>(self)->size_);
  };
  io.tell = [](void* self) { return static_cast<AudioReader*>(self)->position_; };
  io.read = [](void* data, sf_count_t bytes, void* self) {
    return static_cast<AudioReader*>(self)->ReadBytes(data, bytes);
  };
  io.seek = [](sf_count_t offset, int whence, void* self) {
    AudioReader& reader = *static_cast<AudioReader*>(self);
    if (whence == SEEK_CUR) offset += reader.position_;
    if (whence == SEEK_END) offset += static_cast<sf_count_t>(reader.size_);
    return offset < 0 ? sf_count_t{-1} : reader.position_ = offset;
  };
  sound_.reset(sf_open_virtual(&io, SFM_READ, &info_, this));
  if (!read_error_.empty()) throw std::runtime_error(read_error_);
  if (!sound_) Fail(std::string("is not an audio file, or is damaged: ") + sf_strerror(nullptr));
  CheckLog();
}

void AudioReader::CheckWavLength() {
  std::array<char, 12> header{};
  const std::string_view text(header.data(), header.size());
  file_.ReadAt(0, header.data(), header.size());
  if (!text.starts_with("RIFF") || !text.ends_with("WAVE")) return;
  const uint64_t riff_end = uint64_t{LittleEndian(&header[4])} + 8;
  uint64_t offset = header.size();
  for (; file_.ReadAt(offset, header.data(), 8) == 8;
       offset += 8 + (uint64_t{LittleEndian(&header[4])} + 1) / 2 * 2) {
    if (!text.starts_with("data")) continue;
    const uint64_t promised = LittleEndian(&header[4]);
    const uint64_t present = size_ - offset - 8;
    const bool unfinished = riff_end != size_ || present == promised;
    if (unfinished && (promised == 0 || IsPlaceholder(promised))) {
      if (present > UINT32_MAX) Fail("is a WAV stream of more than 4 GiB; send it as AU or FLAC");
      repair_ = {offset + 4, static_cast<uint32_t>(present)};
    } else if (promised > present) {
      Fail(Shortfall(promised, present, " bytes of samples"));
    }
    return;
  }
}

// Two kinds of stream that libsndfile would misread without a word.
void AudioReader::CheckOtherStreams() const {
  std::string head(24, '\0');
  file_.ReadAt(0, head.data(), head.size());
  if (head.starts_with("riff") && LittleEndian(&head[16]) == 0 && LittleEndian(&head[20]) == 0) {
    Fail("is a W64 stream with no length; pipe WAV, AU or FLAC");
  }
  if (!head.starts_with("OggS")) return;
  constexpr size_t kSerialAt = 14;
  std::string tail(std::min<uint64_t>(size_, 64 << 10), '\0');  // holds the longest page
  file_.ReadAt(size_ - tail.size(), tail.data(), tail.size());
  const size_t page = tail.rfind(std::string_view("OggS\0", 5));
  if (page != std::string::npos && page + kSerialAt + 4 <= tail.size() &&
      tail.compare(page + kSerialAt, 4, head, kSerialAt, 4) != 0) {
    Fail("holds several Ogg streams, of which only the first can be read; convert it to one");
  }
}

// libsndfile shortens the other formats to what is there, and says so in its log alone.
void AudioReader::CheckLog() const {
  std::string log(size_t{16} << 10, '\0');
  log.resize(static_cast<size_t>(
      sf_command(sound_.get(), SFC_GET_LOG_INFO, log.data(), static_cast<int>(log.size()))));
  std::istringstream lines(log);
  for (std::string line; std::getline(lines, line);) {
    for (const char* field : {" SSND", " Data Size", " data", " riff", " Riff size"}) {
      unsigned long long promised = 0;
      unsigned long long present = 0;
      const std::string format = std::string(field) + " : %llu (should be %llu";
      if (std::sscanf(line.c_str(), format.c_str(), &promised, &present) == 2 &&
          promised > present && !IsPlaceholder(promised)) {
        Fail(Shortfall(promised, present, " bytes"));
      }
    }
  }
}

sf_count_t AudioReader::ReadBytes(void* data, sf_count_t bytes) noexcept {
  try {
    const auto start = static_cast<uint64_t>(position_);
    const size_t read = file_.ReadAt(start, data, static_cast<size_t>(bytes));
    for (uint64_t i = 0; repair_ && i < 4; ++i) {
      const uint64_t at = repair_->offset + i - start;
      if (at < read)
        static_cast<unsigned char*>(data)[at] =
            static_cast<unsigned char>(repair_->value >> (8 * i));
    }
    position_ += static_cast<sf_count_t>(read);
    return static_cast<sf_count_t>(read);
  } catch (const std::exception& error) {
    read_error_ = error.what();  // it must not unwind through C
    return 0;
  }
}

template <class T>
size_t AudioReader::Read(T* samples, size_t frames) {
  const uint64_t before = frames_read_;
  if constexpr (std::is_same_v<T, float>) {
    frames =
        Checked(sf_readf_float(sound_.get(), samples, static_cast<sf_count_t>(frames)), frames);
  } else {
    frames =
        Checked(sf_readf_double(sound_.get(), samples, static_cast<sf_count_t>(frames)), frames);
  }
  const T* const bad = std::find_if(samples, samples + frames * Channels(),
                                    [](T sample) { return !std::isfinite(sample); });
  if (const auto at = static_cast<size_t>(bad - samples); at < frames * Channels()) {
    Fail("is damaged: sample " + std::to_string(before + at / Channels()) + " of channel " +
         std::to_string(at % Channels()) + " is not finite");
  }
  return frames;
}

template size_t AudioReader::Read(float*, size_t);
template size_t AudioReader::Read(double*, size_t);

size_t AudioReader::Checked(sf_count_t read, size_t wanted) {
  if (!read_error_.empty()) throw std::runtime_error(read_error_);
  if (sf_error(sound_.get()) != SF_ERR_NO_ERROR)
    Fail(std::string("is truncated or damaged: ") + sf_strerror(sound_.get()));
  frames_read_ += static_cast<uint64_t>(read);
  if (static_cast<size_t>(read) == wanted) return wanted;
  const int container = info_.format & SF_FORMAT_TYPEMASK;
  if (container == SF_FORMAT_OGG && info_.frames == SF_COUNT_MAX)
    Fail("is truncated: its Ogg stream has no end");
  // Only these counts are both exact and not yet compared with the file.
  if ((container == SF_FORMAT_FLAC || container == SF_FORMAT_OGG) && info_.frames != SF_COUNT_MAX &&
      frames_read_ < static_cast<uint64_t>(info_.frames)) {
    Fail(Shortfall(static_cast<uint64_t>(info_.frames), frames_read_, " samples"));
  }
  if (frames_read_ == 0 && container == SF_FORMAT_CAF)
    Fail("holds no samples by its header, as a piped CAF says too; pipe WAV, AU or FLAC");
  if (frames_read_ == 0) Fail("is empty: it holds no samples");
  return static_cast<size_t>(read);
}

void AudioReader::Fail(const std::string& cause) const {
  throw std::runtime_error(name_ + " " + cause);
}

}  // namespace qft::cli
