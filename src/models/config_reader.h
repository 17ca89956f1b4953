// Hands out the settings of a config, each with its type checked, and keeps track of those that are
// left. So a setting that no one has asked for is refused, and never ignored.

#pragma once

#include <cmath>
#include <initializer_list>
#include <optional>
#include <string>
#include <utility>

#include "models/front_end.h"

namespace qft::models {

// Each function takes the value that the extractor's own code has for a setting that is absent.
class ConfigReader {
 public:
  explicit ConfigReader(Config config) : left_(std::move(config)) {}

  [[noreturn]] static void Refuse(const std::string& name, const std::string& reason) {
    constexpr size_t kLongestName = 100;
    throw Error(QFT_ERROR_UNSUPPORTED,
                "the setting '" + name.substr(0, kLongestName) + "' " + reason);
  }

  double Number(const std::string& name, double absent) {
    const double number = Take<double>(name, "a number").value_or(absent);
    if (!std::isfinite(number)) Refuse(name, "must be finite");
    return number;
  }

  size_t Count(const std::string& name, size_t absent) {
    constexpr double kMost = 1e9;
    const double number = Number(name, static_cast<double>(absent));
    if (number < 1 || number > kMost || number != std::trunc(number))
      Refuse(name, "must be a whole number from 1 to 1000000000");
    return static_cast<size_t>(number);
  }

  bool Flag(const std::string& name, bool absent) {
    return Take<bool>(name, "true or false").value_or(absent);
  }

  std::string Word(const std::string& name, const std::string& absent) {
    return Take<std::string>(name, "text").value_or(absent);
  }

  bool Has(const std::string& name) const { return left_.contains(name); }

  // Takes the setting only if it is null, and tells whether it was.
  bool IsNull(const std::string& name) {
    const auto found = left_.find(name);
    if (found == left_.end() || !std::holds_alternative<std::nullptr_t>(found->second))
      return false;
    left_.erase(found);
    return true;
  }

  // Takes settings that change nothing in the features of a clip, whatever they hold.
  void Pass(std::initializer_list<const char*> names) {
    for (const char* const name : names) left_.erase(name);
  }

  void RequireNoneLeft(const std::string& extractor) const {
    if (!left_.empty())
      Refuse(left_.begin()->first, "is not one that qft can follow for " + extractor +
                                       "; remove it if it does not change the features");
  }

 private:
  template <class Type>
  std::optional<Type> Take(const std::string& name, const std::string& expected) {
    const auto setting = left_.extract(name);
    if (setting.empty()) return std::nullopt;
    if (!std::holds_alternative<Type>(setting.mapped())) Refuse(name, "must be " + expected);
    return std::get<Type>(setting.mapped());
  }

  Config left_;
};

}  // namespace qft::models
