// Messages and the progress bar, on standard error, from any thread.

#pragma once

#include <string>

namespace qft::cli {

// Each writes one line. Control characters, as from a file's name, are shown and not obeyed.
void Complain(const std::string& text);
inline void Note(const std::string& text) { Complain("note: " + text); }
inline void Warn(const std::string& text) { Complain("warning: " + text); }

// Only on a terminal.
void ShowProgress(double fraction, const std::string& caption);
void HideProgress();

}  // namespace qft::cli
