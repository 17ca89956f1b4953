#include "cli/report.h"

#include <glib.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>
#include <mutex>
#include <string_view>

#include "cli/file.h"

namespace qft::cli {

namespace {

constexpr const char* kEraseToEndOfLine = "\x1b[K";

std::mutex terminal_mutex;
std::string shown_bar;

void EraseBar() {
  if (!shown_bar.empty()) std::fprintf(stderr, "\r%s", kEraseToEndOfLine);
  shown_bar.clear();
}

// Control characters command the terminal. The others here break the line, or reorder its rest.
bool ActsOnTerminal(gunichar character) {
  const bool breaks_line = character == 0x2028 || character == 0x2029;
  const bool sets_direction =
      (character >= 0x202A && character <= 0x202E) || (character >= 0x2066 && character <= 0x2069);
  return g_unichar_iscntrl(character) != 0 || breaks_line || sets_direction;
}

std::string InHexadecimal(std::string_view bytes) {
  constexpr std::string_view kHexDigits = "0123456789abcdef";
  std::string text;
  for (const char byte : bytes) {
    const auto value = static_cast<unsigned char>(byte);
    text += {'\\', 'x', kHexDigits[value / 16], kHexDigits[value % 16]};
  }
  return text;
}

std::string AsPlainText(std::string_view rest) {
  std::string text;
  while (!rest.empty()) {
    const gunichar character =
        g_utf8_get_char_validated(rest.data(), static_cast<gssize>(rest.size()));
    const bool is_utf8 = g_unichar_validate(character) != 0;
    const size_t length = is_utf8 ? static_cast<size_t>(g_unichar_to_utf8(character, nullptr)) : 1;
    if (is_utf8 && !ActsOnTerminal(character)) {
      text += rest.substr(0, length);
    } else {
      text += InHexadecimal(rest.substr(0, length));
    }
    rest.remove_prefix(length);
  }
  return text;
}

}  // namespace

void Complain(const std::string& text) {
  const std::string line = AsPlainText(text);
  const std::lock_guard lock(terminal_mutex);
  EraseBar();
  std::fprintf(stderr, "qft: %s\n", line.c_str());
}

void ShowProgress(double fraction, const std::string& caption) {
  static const bool kOnTerminal = isatty(STDERR_FILENO) != 0;
  if (!kOnTerminal) return;
  constexpr size_t kBarLength = 25;
  const auto percent = static_cast<size_t>(std::clamp(100 * fraction, 0.0, 100.0));
  std::string bar(percent * kBarLength / 100, '#');
  bar.resize(kBarLength, ' ');
  bar = "[" + bar + "] " + std::to_string(percent) + "% " + caption;
  const std::lock_guard lock(terminal_mutex);
  if (bar != shown_bar) std::fprintf(stderr, "\r%s%s", bar.c_str(), kEraseToEndOfLine);
  shown_bar = bar;
}

void HideProgress() {
  const std::lock_guard lock(terminal_mutex);
  EraseBar();
}

void PrintAnswer(const std::string& text) {
  File output(STDOUT_FILENO, "standard output");
  output.Append(text);
  output.Close();
}

}  // namespace qft::cli
