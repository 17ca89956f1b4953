// Flags that take a name from a list, a number or a time.

#pragma once

#include <CLI/CLI.hpp>
#include <locale>
#include <optional>
#include <sstream>

#include "cli/text.h"

namespace qft::cli {

template <class Enum>
using Names = std::vector<std::pair<std::string, Enum>>;

// The values from 0 on for which the library has a name.
template <class Enum>
Names<Enum> NamesFrom(const char* (*name)(Enum)) {
  constexpr int kMostValues = 64;
  Names<Enum> names;
  for (int i = 0; i < kMostValues; ++i) {
    if (const char* text = name(static_cast<Enum>(i)))
      names.emplace_back(text, static_cast<Enum>(i));
  }
  return names;
}

// The name may be in any letter case.
template <class Value, class Choose>
CLI::Option* AddChoiceOf(CLI::App& app, const std::string& flag, const Names<Value>& names,
                         const std::string& help, Choose choose) {
  std::vector<std::string> texts;
  for (const auto& [text, choice] : names) texts.push_back(text);
  const auto find = [names, choose](const std::string& text) {
    choose(std::ranges::find(names, text, &Names<Value>::value_type::first)->second);
  };
  return app.add_option_function<std::string>(flag, find, help)
      ->transform(CLI::IsMember(texts, CLI::ignore_case))
      ->type_name("");
}

template <class Value>
CLI::Option* AddChoice(CLI::App& app, const std::string& flag, Value& value,
                       const Names<Value>& names, const std::string& help) {
  const auto usual = std::ranges::find(names, value, &Names<Value>::value_type::second);
  return AddChoiceOf(app, flag, names, help, [&value](const Value& chosen) { value = chosen; })
      ->default_str(usual != names.end() ? usual->first : "");
}

// CLI11 alone would read 010 as octal, wrap a negative number and let NaN through a range.
template <class Number>
Number ParseNumber(const std::string& flag, const std::string& text, int least, int most) {
  std::conditional_t<std::is_integral_v<Number>, int64_t, Number> number{};
  std::istringstream digits(text);  // libc++ has no from_chars for double
  digits.imbue(std::locale::classic());
  digits >> std::noskipws >> number;
  if (!digits.fail() && digits.eof() && number >= static_cast<decltype(number)>(least) &&
      number <= static_cast<decltype(number)>(most))
    return static_cast<Number>(number);
  throw CLI::ValidationError(flag.substr(0, flag.find(',')),
                             "'" + text + "' is not a " +
                                 (std::is_integral_v<Number> ? "whole " : "") + "number from " +
                                 std::to_string(least) + " to " + std::to_string(most));
}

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

// Seconds, min:s or h:min:s.
inline void AddTime(CLI::App& app, const std::string& flag, double& seconds, bool may_be_zero,
                    const std::string& help) {
  const auto parse = [=, &seconds](const std::string& text) {
    const std::vector<std::string> fields = CLI::detail::split(text + ":", ':');
    if (fields.size() > 3)
      throw CLI::ValidationError(flag, "'" + text + "' is not seconds, min:s or h:min:s");
    seconds = 0;
    for (const std::string& field : fields)
      seconds = 60 * seconds + ParseNumber<double>(flag, field, 0, 100000000);
    if (seconds == 0 && !may_be_zero) throw CLI::ValidationError(flag, "it must be more than 0");
  };
  app.add_option_function<std::string>(flag, parse, help)->type_name("TIME");
}

}  // namespace qft::cli
