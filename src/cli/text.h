// Numbers and names as text. None of this depends on the locale, so a table reads the same wherever
// it was written.

#pragma once

#include <array>
#include <charconv>
#include <cstddef>
#include <string>
#include <vector>

namespace qft::cli {

// The shortest digits that read back as the same value.
template <class Number>
std::string Digits(Number value) {
  std::array<char, 32> digits{};
  return {digits.data(), std::to_chars(digits.data(), digits.data() + digits.size(), value).ptr};
}

// The value with that many digits after the point.
inline std::string Decimals(double value, int decimals) {
  std::array<char, 400> digits{};  // the largest double has 309 before it
  const std::to_chars_result written = std::to_chars(digits.data(), digits.data() + digits.size(),
                                                     value, std::chars_format::fixed, decimals);
  return {digits.data(), written.ptr};
}

// "1 file", "2 files".
inline std::string Counted(size_t count, const std::string& noun) {
  return std::to_string(count) + " " + noun + (count == 1 ? "" : "s");
}

// Only the letters of ASCII change.
inline std::string LowerCase(std::string text) {
  for (char& c : text) {
    if (c >= 'A' && c <= 'Z') c = static_cast<char>(c - 'A' + 'a');
  }
  return text;
}

// The fields between the separators, empty ones included: "0," has two.
inline std::vector<std::string> Split(const std::string& text, char separator) {
  std::vector<std::string> fields(1);
  for (const char c : text) {
    if (c == separator) {
      fields.emplace_back();
    } else {
      fields.back() += c;
    }
  }
  return fields;
}

}  // namespace qft::cli
