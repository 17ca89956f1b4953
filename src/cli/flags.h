// The kinds of flag that the commands are made of: a choice from a list of names, a number in a
// range, a frequency, a rate and a time. CLI11 splits the command line, but each value is parsed
// here, so that a bad one gets a message that says what is allowed.

#pragma once

#include <CLI/CLI.hpp>
#include <algorithm>
#include <cstdint>
#include <locale>
#include <optional>
#include <sstream>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#include "cli/text.h"

namespace qft::cli {

// The choices of a flag, each with its name.
template <class Value>
using Names = std::vector<std::pair<std::string, Value>>;

// The values of one of the library's enums. name_of() gives null for a number that is none of them.
template <class Enum>
Names<Enum> NamesFrom(const char* (*name_of)(Enum)) {
  constexpr int kMostValues = 64;
  Names<Enum> names;
  for (int i = 0; i < kMostValues; ++i) {
    if (const char* name = name_of(static_cast<Enum>(i)))
      names.emplace_back(name, static_cast<Enum>(i));
  }
  return names;
}

// A flag that calls choose(value) for the name that it is given, in any letter case.
template <class Value, class Choose>
CLI::Option* AddChoiceOf(CLI::App& app, const std::string& flag, const Names<Value>& names,
                         const std::string& help, const Choose& choose) {
  std::vector<std::string> allowed;
  allowed.reserve(names.size());
  for (const auto& [name, value] : names) allowed.push_back(name);
  // By the time of this call, CLI11 has checked the name and given it the list's spelling.
  const auto choose_by_name = [names, choose](const std::string& given) {
    for (const auto& [name, value] : names) {
      if (name == given) choose(value);
    }
  };
  return app.add_option_function<std::string>(flag, choose_by_name, help)
      ->transform(CLI::IsMember(allowed, CLI::ignore_case))
      ->type_name("");
}

// A flag that sets `value`. What that holds beforehand is the default.
template <class Value>
CLI::Option* AddChoice(CLI::App& app, const std::string& flag, Value& value,
                       const Names<Value>& names, const std::string& help) {
  const auto usual =
      std::ranges::find_if(names, [&](const auto& named) { return named.second == value; });
  return AddChoiceOf(app, flag, names, help, [&value](const Value& chosen) { value = chosen; })
      ->default_str(usual != names.end() ? usual->first : "");
}

// CLI11 alone would read 010 as octal, wrap a negative number and let NaN through a range.
template <class Number>
Number ParseNumber(const std::string& flag, const std::string& text, int least, int most) {
  constexpr bool kWhole = std::is_integral_v<Number>;
  using Signed = std::conditional_t<kWhole, int64_t, Number>;
  Signed number{};
  std::istringstream digits(text);  // libc++ has no from_chars for double
  digits.imbue(std::locale::classic());
  digits >> std::noskipws >> number;
  const bool is_all_number = !digits.fail() && digits.eof();
  if (is_all_number && number >= static_cast<Signed>(least) && number <= static_cast<Signed>(most))
    return static_cast<Number>(number);
  const std::string first_name = flag.substr(0, flag.find(','));
  throw CLI::ValidationError(first_name, "'" + text + "' is not a " + (kWhole ? "whole " : "") +
                                             "number from " + std::to_string(least) + " to " +
                                             std::to_string(most));
}

// A flag that sets `value`. What that holds beforehand is the default, which --help shows unless it
// is 0.
template <class Number>
CLI::Option* AddNumber(CLI::App& app, const std::string& flag, Number& value, int least, int most,
                       const std::string& help) {
  const auto parse = [=, &value](const std::string& text) {
    value = ParseNumber<Number>(flag, text, least, most);
  };
  return app.add_option_function<std::string>(flag, parse, help)
      ->type_name("NUMBER")
      ->default_str(value != 0 ? CLI::detail::to_string(value) : "");
}

inline constexpr int kHighestRate = 1000000000;

// A frequency, which may be negative.
inline void AddHertz(CLI::App& app, const std::string& flag, std::optional<double>& value,
                     const std::string& help) {
  const auto parse = [=, &value](const std::string& text) {
    value = ParseNumber<double>(flag, text, -kHighestRate, kHighestRate);
  };
  app.add_option_function<std::string>(flag, parse, help)->type_name("HZ");
}

// A whole number of hertz, which may be written as 2.4e6.
inline CLI::Option* AddRate(CLI::App& app, const std::string& flag, int& rate,
                            const std::string& help) {
  const auto parse = [=, &rate](const std::string& text) {
    const auto hertz = ParseNumber<double>(flag, text, 1, kHighestRate);
    rate = static_cast<int>(hertz);
    if (rate != hertz)
      throw CLI::ValidationError(flag, "'" + text + "' is not a whole number of hertz");
  };
  return app.add_option_function<std::string>(flag, parse, help)->type_name("HZ");
}

// A time, as seconds, min:s or h:min:s.
inline void AddTime(CLI::App& app, const std::string& flag, double& seconds, bool may_be_zero,
                    const std::string& help) {
  const auto parse = [=, &seconds](const std::string& text) {
    constexpr int kLargestField = 100000000;
    const std::vector<std::string> fields = Split(text, ':');
    if (fields.size() > 3)
      throw CLI::ValidationError(flag, "'" + text + "' is not seconds, min:s or h:min:s");
    seconds = 0;
    for (const std::string& field : fields)
      seconds = 60 * seconds + ParseNumber<double>(flag, field, 0, kLargestField);
    if (seconds == 0 && !may_be_zero) throw CLI::ValidationError(flag, "it must be more than 0");
  };
  app.add_option_function<std::string>(flag, parse, help)->type_name("TIME");
}

}  // namespace qft::cli
