// Floating-point numbers as text, whatever the locale.

#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace qft::internal {

// The number with up to so many significant digits.
std::string RoundedText(double number, int digits);

// Text from which ParseNumber gives the very same number, with no needless digits.
std::string ExactText(double number);

// The number that is the whole of the text, which may be "nan", "inf" or "-inf".
std::optional<double> ParseNumber(std::string_view text);

}  // namespace qft::internal
