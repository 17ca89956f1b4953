#include "cli/output/sound_encoder.h"

#include <cstdio>
#include <stdexcept>
#include <utility>

namespace qft::cli {

// To libsndfile every write succeeds. The file keeps any failure, and Check() asks for it.
SF_VIRTUAL_IO SoundEncoder::Callbacks() {
  SF_VIRTUAL_IO callbacks{};
  callbacks.get_filelen = [](void* self) {
    return static_cast<sf_count_t>(static_cast<SoundEncoder*>(self)->file_.Size());
  };
  callbacks.tell = [](void* self) { return static_cast<SoundEncoder*>(self)->position_; };
  callbacks.seek = [](sf_count_t offset, int whence, void* self) {
    SoundEncoder& encoder = *static_cast<SoundEncoder*>(self);
    if (whence == SEEK_CUR) offset += encoder.position_;
    if (whence == SEEK_END) offset += static_cast<sf_count_t>(encoder.file_.Size());
    encoder.position_ = offset;
    return offset;
  };
  callbacks.write = [](const void* data, sf_count_t bytes, void* self) {
    SoundEncoder& encoder = *static_cast<SoundEncoder*>(self);
    encoder.file_.WriteQuietlyAt(static_cast<uint64_t>(encoder.position_), data,
                                 static_cast<size_t>(bytes));
    encoder.position_ += bytes;
    return bytes;
  };
  return callbacks;
}

SoundEncoder::SoundEncoder(OutputFile& file, std::string path, SF_INFO info)
    : file_(file), path_(std::move(path)) {
  SF_VIRTUAL_IO callbacks = Callbacks();
  std::string error;
  sound_ = OpenSound([&] { return sf_open_virtual(&callbacks, SFM_WRITE, &info, this); }, error);
  if (!sound_) Fail(error);
  // A PEAK chunk holds the time of day, so the same sound would give different files. RF64 starts
  // with none, and this command would give it one.
  if ((info.format & SF_FORMAT_TYPEMASK) != SF_FORMAT_RF64)
    sf_command(sound_.get(), SFC_SET_ADD_PEAK_CHUNK, nullptr, SF_FALSE);
}

void SoundEncoder::Encode(std::span<const float> samples) {
  const auto count = static_cast<sf_count_t>(samples.size());
  Check(sf_write_float(sound_.get(), samples.data(), count) == count);
}

void SoundEncoder::AppendEncoded(std::span<const char> bytes) {
  const auto count = static_cast<sf_count_t>(bytes.size());
  Check(sf_write_raw(sound_.get(), bytes.data(), count) == count);
}

void SoundEncoder::Finish() {
  const int error = sf_close(sound_.release());
  file_.ThrowIfFailed();
  if (error != 0) Fail(sf_error_number(error));
}

void SoundEncoder::Check(bool succeeded) const {
  file_.ThrowIfFailed();
  if (!succeeded) Fail(sf_strerror(sound_.get()));
}

void SoundEncoder::Fail(const std::string& cause) const {
  throw std::runtime_error("cannot write '" + path_ + "': " + cause);
}

}  // namespace qft::cli
