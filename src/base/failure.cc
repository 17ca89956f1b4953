#include "base/failure.h"

#include <array>
#include <charconv>

namespace qft::internal {

namespace {

// A plain array: a thread-local destructor would keep the library from unloading.
thread_local std::array<char, 512> last_error;

}  // namespace

std::string NumberText(double value) {
  std::array<char, 32> digits{};
  return {digits.data(), std::to_chars(digits.data(), digits.data() + digits.size(), value,
                                       std::chars_format::general, 4)
                             .ptr};
}

void RequireLength(size_t n, const char* name) {
  Require(n >= 1 && n <= QFT_MAX_LENGTH, QFT_ERROR_LENGTH, name, " ", n,
          " is out of range; use 1 to ", QFT_MAX_LENGTH);
}

qft_status Remember(qft_status status, std::string_view message) noexcept {
  last_error[message.copy(last_error.data(), last_error.size() - 1)] = '\0';
  return status;
}

}  // namespace qft::internal

const char* qft_last_error() { return qft::internal::last_error.data(); }

const char* qft_status_message(qft_status status) {
  switch (status) {
    case QFT_OK:
      return "success";
    case QFT_ERROR_NULL_POINTER:
      return "a required pointer is null";
    case QFT_ERROR_LENGTH:
      return "the length is outside 1 to 2^26, or is not one that this algorithm has";
    case QFT_ERROR_UNKNOWN_ENUM:
      return "an enum argument or option has an unknown value";
    case QFT_ERROR_INVALID_ARGUMENT:
      return "an argument or option is out of range";
    case QFT_ERROR_UNSUPPORTED:
      return "this combination of transform, precision, algorithm and options is not supported";
    case QFT_ERROR_ISA_UNAVAILABLE:
      return "this processor or build lacks the instruction set";
    case QFT_ERROR_OVERFLOW:
      return "a count, stride or distance makes the size overflow";
    case QFT_ERROR_OVERLAP:
      return "buffers, or the signals in the output, overlap in an unsupported way";
    case QFT_ERROR_MISALIGNED:
      return "a buffer lacks its element's alignment";
    case QFT_ERROR_BUFFER_SIZE:
      return "a buffer's size does not fit the call";
    case QFT_ERROR_WRONG_CALL:
      return "the object was not created for this call: check its precision, split_complex and "
             "memory mode, or the spectrum's "
             "kind";
    case QFT_ERROR_NOT_INVERTIBLE:
      return "the windows give some sample too little weight to recover it: check the hop, the "
             "padding and cover_end";
    case QFT_ERROR_OUT_OF_MEMORY:
      return "out of memory";
  }
  return "unknown status";
}
