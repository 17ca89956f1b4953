// Errors during set-up. Inside the library a check calls Require, which throws a Failure with a
// status and a message. Each function of the C interface runs its body in Guarded or Create, which
// catch that, keep the message for qft_last_error() and return the status.

#pragma once

#include <algorithm>
#include <cstring>
#include <new>
#include <stdexcept>
#include <string>
#include <string_view>
#include <type_traits>
#include <variant>

#include "base/parts.h"
#include "base/system/compiler.h"
#include "qft/base.h"

namespace qft::internal {

struct Failure {
  qft_status status;
  std::string message;
};

// A string or a number in a message. It is written out only if the message is needed.
struct Word {
  std::variant<std::string_view, int64_t, uint64_t, double> value;

  template <class Part>
  Word(const Part& part) {  // NOLINT(google-explicit-constructor)
    if constexpr (std::is_floating_point_v<Part>) {
      value = static_cast<double>(part);
    } else if constexpr (std::is_unsigned_v<Part>) {
      value = uint64_t{part};
    } else if constexpr (std::is_enum_v<Part> || std::is_integral_v<Part>) {
      value = static_cast<int64_t>(part);
    } else if constexpr (std::is_pointer_v<Part>) {
      value = std::string_view(part != nullptr ? part : "");
    } else {
      value = std::string_view(part);
    }
  }
};

// The words one after another, with numbers as a person would write them.
std::string Join(std::initializer_list<Word> words);

// Throws a Failure whose message is the words, joined.
[[noreturn]] void Fail(qft_status status, std::initializer_list<Word> words);

template <class... Parts>
std::string Text(const Parts&... parts) {
  return Join({parts...});
}

// The name of an enum's value, from the names of the values 0, 1 and so on.
template <size_t N>
const char* NameOf(int value, const char* const (&names)[N], const char* unknown = nullptr) {
  return static_cast<size_t>(value) < N ? names[value] : unknown;
}

template <class... Parts>
void Require(bool condition, qft_status status, const Parts&... parts) {
  if (!condition) Fail(status, {parts...});
}

// Fails unless the value lies from 0 to `last`. `accepted` lists those values for the message.
template <class Enum>
void RequireKnown(Enum value, Enum last, const char* name, const char* accepted) {
  Require(value >= 0 && value <= last, QFT_ERROR_UNKNOWN_ENUM, name, " ", value,
          " is unknown; use ", accepted);
}

void RequireLength(size_t n, const char* name);

// Keeps the message for qft_last_error() and returns the status.
qft_status Remember(qft_status status, std::string_view message) noexcept;

// Runs body(), and turns what it throws into a status.
template <class Body>
qft_status Guarded(const Body& body) noexcept {
  try {
    body();
    return QFT_OK;
  } catch (const Failure& failure) {
    return Remember(failure.status, failure.message);
  } catch (const std::bad_alloc&) {
    return Remember(QFT_ERROR_OUT_OF_MEMORY, qft_status_message(QFT_ERROR_OUT_OF_MEMORY));
  } catch (const std::length_error&) {
    return Remember(QFT_ERROR_OVERFLOW, qft_status_message(QFT_ERROR_OVERFLOW));
  }
}

// The body of every create function: *handle is make()'s object, or null on failure.
template <class Handle, class Make>
QFT_COLD qft_status Create(Handle** handle, const Make& make) noexcept {
  return Guarded([&] {
    Require(handle != nullptr, QFT_ERROR_NULL_POINTER,
            "the pointer to receive the new object is null");
    *handle = nullptr;
    *handle = make();
  });
}

// The size of a struct of options in the first release that had it. A struct that has grown since
// specialises this.
template <class Options>
inline constexpr size_t kFirstSize = sizeof(Options);

// Reads a struct that carries its size. One from an earlier release gets the defaults for the
// fields that it lacks. One from a later release is fine if its extra fields are 0.
template <class Options>
Options ReadOptions(const Options* given, const char* initializer) {
  Options options;
  if (given == nullptr) return options;
  constexpr size_t kLargestCredible = 4096;
  const size_t size = given->size;
  Require(size == kFirstSize<Options> || (size >= sizeof(Options) && size <= kLargestCredible),
          QFT_ERROR_INVALID_ARGUMENT, "the options' size field is ", size, ", not ",
          sizeof(Options), "; start from ", initializer);
  const size_t known = std::min(size, sizeof(Options));
  const auto* bytes = reinterpret_cast<const unsigned char*>(given);
  Require(std::all_of(bytes + known, bytes + size, [](unsigned char byte) { return byte == 0; }),
          QFT_ERROR_UNSUPPORTED, "the options set a field that qft ", qft_version(),
          " does not have");
  std::memcpy(static_cast<void*>(&options), given, known);
  return options;
}

}  // namespace qft::internal
