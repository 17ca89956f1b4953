// All that the tool says: messages and the progress bar on standard error, from any thread, and the
// answers of `info`, --help and --version on standard output.

#pragma once

#include <string>

namespace qft::cli {

// Each writes one line. A file's name or a flag's value may hold anything, so control characters
// and bytes that are no UTF-8 are shown as text, such as \x1b, and a terminal does not obey them.
void Complain(const std::string& text);
inline void Note(const std::string& text) { Complain("note: " + text); }
inline void Warn(const std::string& text) { Complain("warning: " + text); }

// The bar is drawn only on a terminal.
void ShowProgress(double fraction, const std::string& caption);
void HideProgress();

// Writes the whole of standard output and closes it, so a run may call it once. A failure throws.
void PrintAnswer(const std::string& text);

}  // namespace qft::cli
