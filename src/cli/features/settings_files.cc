#include "cli/features/settings_files.h"

#include <fcntl.h>
#include <glib.h>

#include <algorithm>
#include <filesystem>
#include <locale>
#include <memory>
#include <nlohmann/json.hpp>
#include <sstream>
#include <stdexcept>
#include <string_view>

#include "cli/file.h"
#include "cli/paths.h"
#include "cli/text.h"

namespace qft::cli {

namespace {

using Json = nlohmann::json;

// As savetxt writes it, a filterbank of 512 bands by 8193 bins has 100 MiB.
constexpr size_t kMostTableBytes = size_t{256} << 20;

std::string BytesIn(const std::string& path, size_t most_bytes) {
  constexpr size_t kPieceBytes = 1 << 16;
  const int descriptor = open(path.c_str(), O_RDONLY);
  if (descriptor < 0) ThrowSystemError("cannot open it");
  const File file(descriptor, "it");
  std::string bytes;
  for (size_t read = kPieceBytes; read == kPieceBytes;) {
    const size_t before = bytes.size();
    bytes.resize(before + kPieceBytes);
    read = file.Read(&bytes[before], kPieceBytes);
    bytes.resize(before + read);
    if (bytes.size() > most_bytes)
      throw std::runtime_error("it has more than " + std::to_string(most_bytes >> 20) + " MiB");
  }
  return bytes;
}

// The text starts with a byte-order mark or with ASCII, so its first bytes tell its encoding.
const char* EncodingOf(std::string_view bytes) {
  const auto is_zero = [&](size_t i) { return i < bytes.size() && bytes[i] == '\0'; };
  if (is_zero(0) && is_zero(1)) return "UTF-32BE";
  if (is_zero(2) && is_zero(3)) return "UTF-32LE";
  if (is_zero(0) || bytes.starts_with("\xFE\xFF")) return "UTF-16BE";
  if (is_zero(1) || bytes.starts_with("\xFF\xFE")) return "UTF-16LE";
  return "UTF-8";
}

// The file's text in UTF-8, with no byte-order mark.
std::string TextIn(const std::string& path, size_t most_bytes) {
  const std::string bytes = BytesIn(path, most_bytes);
  if (bytes.starts_with("\x93NUMPY"))
    throw std::runtime_error("it is not text; write the array with numpy's savetxt");
  gsize size = 0;
  const std::unique_ptr<gchar, decltype(&g_free)> converted(
      g_convert(bytes.data(), std::ssize(bytes), "UTF-8", EncodingOf(bytes), nullptr, &size,
                nullptr),
      g_free);
  if (converted == nullptr) throw std::runtime_error("it is not text in Unicode; save it as UTF-8");
  std::string_view text(converted.get(), size);
  if (text.find('\0') != std::string_view::npos) throw std::runtime_error("it is not text");
  constexpr std::string_view kMark = "\xEF\xBB\xBF";
  if (text.starts_with(kMark)) text.remove_prefix(kMark.size());
  return std::string(text);
}

// Returns read(), and puts the file's name before the message of what that throws.
template <class Read>
auto FromFile(const std::string& path, const Read& read) {
  try {
    return read();
  } catch (const std::runtime_error& error) {
    throw std::runtime_error("'" + path + "': " + error.what());
  }
}

Json ParseJson(const std::string& text) {
  const auto require_shallow = [](int depth, Json::parse_event_t event, const Json& /*value*/) {
    const bool opens =
        event == Json::parse_event_t::array_start || event == Json::parse_event_t::object_start;
    if (opens && depth >= models::kDeepestNesting)
      throw std::runtime_error("it is nested more than " + std::to_string(models::kDeepestNesting) +
                               " deep");
    return depth <= 2;  // No setting lies deeper, even in a processor's file.
  };
  try {
    return Json::parse(text, require_shallow);
  } catch (const Json::exception& error) {
    constexpr size_t kLongestCause = 200;
    const std::string cause = error.what();  // It starts with a code in brackets.
    throw std::runtime_error("it is not valid JSON: " +
                             cause.substr(cause.find("] ") + 2, kLongestCause));
  }
}

models::Value ValueOf(const Json& value) {
  if (value.is_null()) return nullptr;
  if (value.is_boolean()) return value.get<bool>();
  if (value.is_number()) return value.get<double>();
  if (value.is_string()) return value.get<std::string>();
  return models::Collection();
}

models::Config ConfigOf(const Json& file) {
  if (!file.is_object()) throw std::runtime_error("it must hold one object of settings, in braces");
  const auto inner = file.find("feature_extractor");  // as in a processor_config.json
  const Json& settings = inner != file.end() && inner->is_object() ? *inner : file;
  models::Config config;
  for (const auto& setting : settings.items()) config[setting.key()] = ValueOf(setting.value());
  return config;
}

NumberTable ParseNumbers(std::string text) {
  std::ranges::replace(text, ',', ' ');
  std::ranges::replace(text, '\r', '\n');
  NumberTable table;
  for (const std::string& line : Split(text, '\n')) {
    std::istringstream row(line.substr(0, line.find('#')));
    row.imbue(std::locale::classic());
    const std::string place = "row " + std::to_string(table.rows + 1);
    const size_t before = table.numbers.size();
    while (!(row >> std::ws).eof()) {
      if (!(row >> table.numbers.emplace_back()))
        throw std::runtime_error(place + " holds more than numbers");
    }
    const size_t count = table.numbers.size() - before;
    if (count == 0) continue;
    if (before != count * table.rows)
      throw std::runtime_error(place + " is not as long as the rows before it");
    ++table.rows;
  }
  if (table.rows == 0) throw std::runtime_error("it holds no numbers");
  return table;
}

}  // namespace

models::FrontEnd ReadModelConfig(const std::string& path) {
  const std::string file =
      IsFolder(path) ? (std::filesystem::path(path) / models::kConfigName).string() : path;
  return FromFile(file, [&] {
    return models::FrontEndOf(ConfigOf(ParseJson(TextIn(file, models::kMostConfigBytes))));
  });
}

NumberTable ReadNumbers(const std::string& path) {
  return FromFile(path, [&] { return ParseNumbers(TextIn(path, kMostTableBytes)); });
}

}  // namespace qft::cli
