// Decides what an export must keep of the file that it replaces. whole_file.cc does the writing.

#include "fftw/wisdom_files.h"

#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <string>
#include <system_error>

namespace qft::fftw {

namespace {

namespace fs = std::filesystem;

bool LeavesNothingOut(Imported imported) {
  return imported == Imported::kAll || imported == Imported::kBlank;
}

// A name for a message, in which no character can steer a terminal.
std::string Printable(const fs::path& path) {
  std::string text = path.string();
  const auto is_control = [](unsigned char c) { return c < ' ' || c == 0x7F; };
  std::ranges::replace_if(text, is_control, '?');
  return text;
}

struct Backup {
  fs::path path;
  bool is_new;  // or else an earlier export made it
};

// Copies the file NAME to the first of NAME.unread, NAME.unread.2 and so on that is free. If one of
// those holds the same bytes already, it serves again.
Backup BackUp(const Destination& file, const std::string& bytes) {
  for (int number = 1;; ++number) {
    fs::path path = file.path;
    path += number == 1 ? ".unread" : ".unread." + std::to_string(number);
    const fs::file_status status = fs::symlink_status(path);
    if (!fs::exists(status)) {
      WriteCopy(path, bytes, file.status);
      return {.path = path, .is_new = true};
    }
    if (fs::is_regular_file(status) && fs::file_size(path) == bytes.size() &&
        ReadWhole(path) == bytes)
      return {.path = path, .is_new = false};
  }
}

// Runs a step that must succeed before an unread file may be replaced. Few programs look at the
// result of an export, and this failure lasts until the user acts, so it is also printed.
template <class Action>
auto ExplainingRefusal(const Destination& file, const Action& action) {
  try {
    return action();
  } catch (const std::system_error& error) {
    std::fprintf(stderr,
                 "qft-fftw3: wisdom is not exported to %s, which could be neither read as wisdom "
                 "nor copied: %s\n",
                 Printable(file.path).c_str(), error.code().message().c_str());
    throw;
  }
}

void ReplaceUnreadFile(const Destination& file, const std::string& old_bytes,
                       const std::string& text) {
  const Backup backup = ExplainingRefusal(file, [&] { return BackUp(file, old_bytes); });
  try {
    WriteWhole(file, text);
  } catch (const std::system_error&) {
    // If even putting the old bytes back has failed, the copy is all that is left of them.
    if (backup.is_new && ReadWhole(file.path) == old_bytes) unlink(backup.path.c_str());
    throw;
  }
  std::fprintf(stderr,
               "qft-fftw3: %s could not be read whole as wisdom; what it held is kept in %s\n",
               Printable(file.path).c_str(), Printable(backup.path).c_str());
}

}  // namespace

void WisdomFiles::RecordImport(const char* name, bool is_whole) {
  std::error_code error;
  const fs::path path = fs::canonical(name, error);
  if (error) return;  // There is no such file, and so nothing to lose.
  const std::lock_guard lock(mutex_);
  if (is_whole) {
    unread_files_.erase(path);
  } else {
    unread_files_.insert(path);
  }
}

bool WisdomFiles::ImportFellShort(const fs::path& path) const {
  std::error_code ignored;
  const fs::path canonical = fs::canonical(path, ignored);
  const std::lock_guard lock(mutex_);
  return unread_files_.contains(canonical);
}

bool WisdomFiles::Import(const char* name, Precedence precedence) noexcept try {
  if (name == nullptr) return false;
  Imported imported = Imported::kNothing;
  bool is_whole = false;
  if (FILE* const file = std::fopen(name, "rb")) {
    // NOLINTNEXTLINE(clang-analyzer-unix.Stream): the analyzer takes EOF for a blank, and reads on.
    imported = wisdom_.Import([file] { return std::getc(file); }, precedence);
    is_whole = LeavesNothingOut(imported) && std::ferror(file) == 0;
    std::fclose(file);
  }
  RecordImport(name, is_whole);
  return IsSuccess(imported);
} catch (const std::bad_alloc&) {
  return false;
}

void WisdomFiles::ExportOverOldFile(const Destination& file) {
  const std::string old_bytes = ExplainingRefusal(file, [&] { return ReadWhole(file.path); });
  Wisdom of_file(wisdom_.Tag());
  const Imported imported = of_file.Import(TextReader(old_bytes), Precedence::kFirst);
  const bool is_unread =
      imported != Imported::kBlank && (imported != Imported::kAll || ImportFellShort(file.path));
  if (is_unread && wisdom_.IsEmpty()) return;  // There is nothing to gain by replacing it.

  // FFTW would have found its plans again by planning, and qft cannot. So a program that never
  // imported them leaves them in the file.
  const bool keeps_fftws_plans = of_file.HasFftwsPlans() && !wisdom_.HasFftwsPlans();
  if (keeps_fftws_plans) of_file.CopyOwnPlansFrom(wisdom_);
  const std::string text = keeps_fftws_plans ? of_file.Export() : wisdom_.Export();

  if (is_unread) {
    ReplaceUnreadFile(file, old_bytes, text);
  } else {
    WriteWhole(file, text);
  }
  RecordImport(file.path.c_str(), /*is_whole=*/true);
}

bool WisdomFiles::Export(const char* name) noexcept {
  int cause = EINVAL;
  try {
    if (name != nullptr) {
      const Destination destination = Locate(name);
      if (destination.HoldsOldBytes()) {
        ExportOverOldFile(destination);
      } else {
        WriteWhole(destination, wisdom_.Export());
      }
      return true;
    }
  } catch (const std::system_error& error) {
    cause = error.code().value();
  } catch (const std::bad_alloc&) {
    cause = ENOMEM;
  }
  errno = cause;
  return false;
}

}  // namespace qft::fftw
