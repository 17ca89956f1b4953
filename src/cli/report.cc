#include "cli/report.h"

#include <unistd.h>

#include <algorithm>
#include <cstdio>
#include <mutex>

namespace qft::cli {

namespace {

std::mutex terminal;
std::string shown_bar;

void EraseBar() {
  if (!shown_bar.empty()) std::fputs("\r\x1b[K", stderr);
  shown_bar.clear();
}

}  // namespace

void Complain(const std::string& text) {
  std::string line = text;
  std::ranges::replace_if(
      line, [](char c) { return static_cast<unsigned char>(c) < ' ' || c == '\x7F'; }, '?');
  const std::lock_guard lock(terminal);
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
  const std::lock_guard lock(terminal);
  if (bar != shown_bar) std::fprintf(stderr, "\r%s\x1b[K", bar.c_str());
  shown_bar = bar;
}

void HideProgress() {
  const std::lock_guard lock(terminal);
  EraseBar();
}

}  // namespace qft::cli
