// Streams do the work, because libc++ has no from_chars for double, and macOS has to_chars for it
// only from 13.3 on.

#include "base/numerals.h"

#include <cmath>
#include <limits>
#include <locale>
#include <sstream>

namespace qft::internal {

std::string RoundedText(double number, int digits) {
  std::ostringstream text;
  text.exceptions(std::ios::badbit);  // or it would hide a lack of memory
  text.imbue(std::locale::classic());
  text.precision(digits);
  text << number;
  return text.str();
}

std::string ExactText(double number) {
  using Limits = std::numeric_limits<double>;
  if (std::isnan(number)) return "nan";
  // Most options are whole numbers, which need no stream.
  if (std::abs(number) < 1e9 && number == std::trunc(number))
    return std::to_string(static_cast<int>(number));
  for (int digits = Limits::digits10;; ++digits) {
    std::string text = RoundedText(number, digits);
    if (digits == Limits::max_digits10 || ParseNumber(text) == number) return text;
  }
}

std::optional<double> ParseNumber(std::string_view text) {
  if (text == "nan") return NAN;
  if (text == "inf") return HUGE_VAL;
  if (text == "-inf") return -HUGE_VAL;
  std::istringstream digits{std::string(text)};
  digits.exceptions(std::ios::badbit);
  digits.imbue(std::locale::classic());
  double number = 0;
  digits >> std::noskipws >> number;
  if (digits.fail() || !digits.eof()) return std::nullopt;
  return number;
}

}  // namespace qft::internal
