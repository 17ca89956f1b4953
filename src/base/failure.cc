// Writes the messages of failures, and keeps each thread's latest one for qft_last_error().

#include "base/failure.h"

#include <array>
#include <cmath>

#include "base/numerals.h"

namespace qft::internal {

namespace {

// A plain array: a thread-local destructor would keep the library from unloading.
thread_local std::array<char, 512> last_error;

std::string NumberText(double value) {
  const bool in_full = std::abs(value) >= 1000 && std::abs(value) < 1e10;  // a rate such as 44100
  return RoundedText(value, in_full ? 10 : 4);
}

}  // namespace

std::string Join(std::initializer_list<Word> words) {
  std::string text;
  for (const Word& word : words) {
    if (const auto* const letters = std::get_if<std::string_view>(&word.value)) text += *letters;
    if (const auto* const whole = std::get_if<int64_t>(&word.value)) text += std::to_string(*whole);
    if (const auto* const count = std::get_if<uint64_t>(&word.value))
      text += std::to_string(*count);
    if (const auto* const real = std::get_if<double>(&word.value)) text += NumberText(*real);
  }
  return text;
}

void Fail(qft_status status, std::initializer_list<Word> words) {
  throw Failure{status, Join(words)};
}

void RequireLength(size_t n, const char* name) {
  Require(n >= 1 && n <= QFT_MAX_LENGTH, QFT_ERROR_LENGTH, name, " ", n,
          " is out of range; use 1 to ", QFT_MAX_LENGTH);
}

qft_status Remember(qft_status status, std::string_view message) noexcept {
  const size_t length = message.copy(last_error.data(), last_error.size() - 1);
  last_error[length] = '\0';
  return status;
}

}  // namespace qft::internal

const char* qft_last_error() { return qft::internal::last_error.data(); }

const char* qft_status_message(qft_status status) {
  static constexpr const char* kMessages[] = {
      "success",
      "a required pointer is null",
      "the length is outside 1 to 2^26, or is not one that this algorithm has",
      "an enum argument or option has an unknown value",
      "an argument or option is out of range",
      "this combination of transform, precision, algorithm and options is not supported",
      "this processor or build lacks the instruction set",
      "a count, stride or distance makes the size overflow",
      "buffers, or the signals in the output, overlap in an unsupported way",
      "a buffer lacks its element's alignment",
      "a buffer's size does not fit the call",
      ("the object was not created for this call: check its precision, split_complex and memory "
       "mode, or the spectrum's kind"),
      "out of memory",
      ("the windows give some sample too little weight to recover it: check the hop, the padding "
       "and cover_end"),
  };
  return qft::internal::NameOf(status, kMessages, "unknown status");
}
