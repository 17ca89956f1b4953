// FFmpeg's functions. Its libraries bring a hundred others and take 50 ms to load, so they are
// loaded only for a file that needs them.

#pragma once

#include <dlfcn.h>

#include <array>
#include <memory>
#include <new>
#include <string>

extern "C" {
#include <libavcodec/avcodec.h>
#include <libavformat/avformat.h>
#include <libavutil/opt.h>
}

namespace qft::cli {

class FfmpegLibrary {
 public:
  std::string error;  // empty if every function was found

 private:
#ifdef __APPLE__
  static constexpr const char* kName =
      "libavformat." AV_STRINGIFY(LIBAVFORMAT_VERSION_MAJOR) ".dylib";
#else
  static constexpr const char* kName = "libavformat.so." AV_STRINGIFY(LIBAVFORMAT_VERSION_MAJOR);
#endif

  // First from the system's folders, and then from the one where the build found the library.
  void* Open() {
    if (void* const handle = dlopen(kName, RTLD_LAZY)) return handle;
    const std::string cause = LoaderError();
    if (void* const handle = dlopen((std::string(QFT_FFMPEG_DIR "/") + kName).c_str(), RTLD_LAZY))
      return handle;
    const std::string second_cause = LoaderError();
    error = std::string("FFmpeg's ") + kName + " is not installed or cannot be loaded: " + cause;
    if (second_cause != cause) error += "; " + second_cause;
    return nullptr;
  }

  void* Find(const char* name) {
    if (!error.empty()) return nullptr;
    void* const function = dlsym(handle_, name);
    if (function == nullptr)
      error = std::string("FFmpeg's ") + kName + " cannot be used: " + LoaderError();
    return function;
  }

  static std::string LoaderError() {
    const char* const text = dlerror();
    return text != nullptr ? text : "the loader gives no cause";
  }

  void* handle_ = Open();  // it finds libavcodec's and libavutil's functions too

 public:
// NOLINTNEXTLINE(bugprone-macro-parentheses): it declares a name
#define QFT_FUNCTION(name) decltype(&::name) name = reinterpret_cast<decltype(&::name)>(Find(#name))
  QFT_FUNCTION(av_find_input_format);
  QFT_FUNCTION(av_frame_alloc);
  QFT_FUNCTION(av_frame_free);
  QFT_FUNCTION(av_free);
  QFT_FUNCTION(av_get_packed_sample_fmt);
  QFT_FUNCTION(av_log_set_callback);
  QFT_FUNCTION(av_malloc);
  QFT_FUNCTION(av_packet_alloc);
  QFT_FUNCTION(av_packet_free);
  QFT_FUNCTION(av_packet_unref);
  QFT_FUNCTION(av_probe_input_format3);
  QFT_FUNCTION(av_read_frame);
  QFT_FUNCTION(av_sample_fmt_is_planar);
  QFT_FUNCTION(av_strerror);
  QFT_FUNCTION(avcodec_alloc_context3);
  QFT_FUNCTION(avcodec_find_decoder);
  QFT_FUNCTION(avcodec_free_context);
  QFT_FUNCTION(avcodec_get_name);
  QFT_FUNCTION(avcodec_open2);
  QFT_FUNCTION(avcodec_parameters_to_context);
  QFT_FUNCTION(avcodec_receive_frame);
  QFT_FUNCTION(avcodec_send_packet);
  QFT_FUNCTION(avformat_alloc_context);
  QFT_FUNCTION(avformat_close_input);
  QFT_FUNCTION(avformat_find_stream_info);
  QFT_FUNCTION(avformat_open_input);
  QFT_FUNCTION(avio_alloc_context);
  QFT_FUNCTION(avio_context_free);
  QFT_FUNCTION(av_opt_set);
#undef QFT_FUNCTION
};

// The first call loads the libraries.
const FfmpegLibrary& Av();

inline std::string AvErrorText(int error) {
  std::array<char, AV_ERROR_MAX_STRING_SIZE> text{};
  Av().av_strerror(error, text.data(), text.size());
  return text.data();
}

template <class Object>
Object* Allocated(Object* object) {
  if (object == nullptr) throw std::bad_alloc();
  return object;
}

struct FreeAv {
  void operator()(AVIOContext* io) const {
    Av().av_free(io->buffer);
    Av().avio_context_free(&io);
  }
  void operator()(AVFormatContext* context) const { Av().avformat_close_input(&context); }
  void operator()(AVCodecContext* codec) const { Av().avcodec_free_context(&codec); }
  void operator()(AVPacket* packet) const { Av().av_packet_free(&packet); }
  void operator()(AVFrame* frame) const { Av().av_frame_free(&frame); }
};
template <class Object>
using AvPtr = std::unique_ptr<Object, FreeAv>;

}  // namespace qft::cli
