// A progress line on standard error, if that is a terminal.

#pragma once

#include <unistd.h>

#include <algorithm>
#include <cstdio>

namespace qft::cli {

class Progress {
 public:
  Progress() = default;
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress() {
    if (percent_ >= 0) std::fputs("\r\x1b[K", stderr);
  }

  void Show(double fraction) {
    constexpr int kBarLength = 25;
    const int percent = std::clamp(static_cast<int>(100 * fraction), 0, 100);
    if (!on_terminal_ || percent == percent_) return;
    percent_ = percent;
    std::fprintf(stderr, "\r[%-*.*s] %3d%%", kBarLength, percent * kBarLength / 100,
                 "#########################", percent);
  }

 private:
  bool on_terminal_ = isatty(STDERR_FILENO) != 0;
  int percent_ = -1;
};

}  // namespace qft::cli
