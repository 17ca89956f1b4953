// MPEG audio, by libmpg123. libsndfile wraps the same library, but it stops at a length that it
// guesses from the first frame, and it first looks for a resource fork in the working folder.

#include <mpg123.h>
#include <sys/types.h>

#include <new>
#include <vector>

#include "cli/input/decoder.h"

namespace qft::cli {

namespace {

template <class T>
class Mpg123 final : public Decoder<T> {
 public:
  explicit Mpg123(const Bytes& bytes) : cursor_(bytes) {
    if (!handle_) throw std::bad_alloc();
    // Gapless decoding leaves out the delay and the padding that the encoder's tag states.
    Check(mpg123_param(handle_.get(), MPG123_REMOVE_FLAGS, MPG123_AUTO_RESAMPLE, 0));
    Check(mpg123_param(handle_.get(), MPG123_ADD_FLAGS,
                       MPG123_FORCE_FLOAT | MPG123_GAPLESS | MPG123_QUIET, 0));
    const auto read = [](void* cursor, void* data, size_t count) {
      return static_cast<ssize_t>(static_cast<Cursor*>(cursor)->Read(data, count));
    };
    const auto seek = [](void* cursor, off_t offset, int whence) -> off_t {
      return static_cast<Cursor*>(cursor)->Seek(offset, whence);
    };
    Check(mpg123_replace_reader_handle(handle_.get(), read, seek, nullptr));
    Check(mpg123_open_handle(handle_.get(), &cursor_));
    int encoding = 0;
    Check(mpg123_getformat(handle_.get(), &rate_, &channels_, &encoding));
    if (encoding != MPG123_ENC_FLOAT_32) throw Fault("needs a libmpg123 that decodes to floats");
  }

  bool Next(Block<T>& block) override {
    size_t bytes = 0;
    const int status = mpg123_read(handle_.get(), reinterpret_cast<unsigned char*>(decoded_.data()),
                                   decoded_.size() * sizeof(float), &bytes);
    Check(status == MPG123_DONE ? MPG123_OK : status);
    block.rate = static_cast<int>(rate_);
    block.channels = static_cast<size_t>(channels_);
    const size_t count = bytes / sizeof(float);
    block.samples.assign(decoded_.data(), decoded_.data() + count);
    return bytes > 0;
  }

  // The parser has counted the frames, and the part has their length.
  Tally Report() const override { return {}; }

  uint64_t FileOffset() const override { return cursor_.FileOffset(); }

 private:
  static constexpr size_t kBlockSamples = 16384;

  static mpg123_handle* NewHandle() {
    [[maybe_unused]] static const int kStarted = mpg123_init();  // needed before version 1.27
    return mpg123_new(nullptr, nullptr);
  }

  void Check(int status) const {
    cursor_.ThrowIfFailed();
    if (status == MPG123_OK) return;
    throw Fault(std::string("is truncated or damaged: ") + (status == MPG123_ERR
                                                                ? mpg123_strerror(handle_.get())
                                                                : mpg123_plain_strerror(status)));
  }

  Cursor cursor_;
  std::unique_ptr<mpg123_handle, void (*)(mpg123_handle*)> handle_{NewHandle(), mpg123_delete};
  long rate_ = 0;
  int channels_ = 0;
  std::vector<float> decoded_ = std::vector<float>(kBlockSamples);
};

}  // namespace

template <class T>
DecoderPtr<T> Mpg123Decoder(const Part& part) {
  return std::make_unique<Mpg123<T>>(part.bytes);
}

template DecoderPtr<float> Mpg123Decoder(const Part&);
template DecoderPtr<double> Mpg123Decoder(const Part&);

}  // namespace qft::cli
