#include "cli/output/output_file.h"

#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <stdexcept>
#include <system_error>

#include "cli/output/origin_mark.h"
#include "cli/paths.h"

namespace qft::cli {

namespace fs = std::filesystem;

namespace {

// Cairo writes an SVG a few bytes at a time. From about this size on, a write costs mostly its
// bytes.
constexpr size_t kMostPendingBytes = size_t{32} << 10;

// The umask can only be read by setting it, so that is done once, before any thread starts.
mode_t ReadUmask() {
  const mode_t mask = umask(0);
  umask(mask);
  return mask;
}
const mode_t kUmask = ReadUmask();

std::string CannotWrite(const std::string& path) { return "cannot write '" + path + "'"; }

// Follows a symbolic link, so that its target is replaced and the link stays.
fs::path FileToReplace(const std::string& path) {
  std::error_code error;
  fs::path target = FollowLinks(path, error);
  if (error) throw std::runtime_error(CannotWrite(path) + ": " + error.message());
  const fs::file_status status = fs::status(target, error);
  if (fs::exists(status) && !fs::is_regular_file(status))
    throw std::runtime_error(CannotWrite(path) + ": it is not a regular file");
  return target;
}

// The draft gets the permissions of the file that it will replace, or else those of any new file.
File CreateDraft(TemporaryName& name, const fs::path& target, const std::string& path) {
  struct stat existing {};
  const bool exists = stat(target.c_str(), &existing) == 0;
  if (exists && access(target.c_str(), W_OK) != 0) ThrowSystemError(CannotWrite(path));
  const int descriptor = name.Create(target.parent_path());
  if (descriptor < 0) ThrowSystemError(CannotWrite(path));
  // This fails on a file system that has no permissions, which does no harm.
  fchmod(descriptor, exists ? existing.st_mode & 0777 : 0666 & ~kUmask);
  return {descriptor, "'" + path + "'"};
}

}  // namespace

OutputFile::OutputFile(const Destination& destination)
    : destination_(destination),
      target_(FileToReplace(destination.path)),
      format_(ExtensionOf(destination.path)),
      draft_(CreateDraft(draft_name_, target_, destination.path)) {}

void OutputFile::WriteAt(uint64_t offset, std::string_view bytes) {
  WriteQuietlyAt(offset, bytes.data(), bytes.size());
  ThrowIfFailed();
}

void OutputFile::WriteQuietlyAt(uint64_t offset, const void* data, size_t bytes) noexcept {
  size_ = std::max(size_, offset + bytes);
  if (failure_) return;
  try {
    const bool follows_pending = offset == pending_offset_ + pending_.size();
    if (!follows_pending || pending_.size() + bytes > kMostPendingBytes) WritePending();
    if (pending_.empty()) pending_offset_ = offset;
    const std::string_view text(static_cast<const char*>(data), bytes);
    if (bytes > kMostPendingBytes) {
      draft_.WriteAt(offset, text);
    } else {
      pending_ += text;
    }
  } catch (...) {
    failure_ = std::current_exception();
  }
}

void OutputFile::ThrowIfFailed() const {
  if (failure_) std::rethrow_exception(failure_);
}

void OutputFile::WritePending() {
  ThrowIfFailed();
  draft_.WriteAt(pending_offset_, pending_);
  pending_.clear();
}

void OutputFile::Commit() {
  WritePending();
  draft_.Sync();
  if (!destination_.origin.empty()) SetOriginMark(draft_, destination_.origin);
  draft_.Close();
  if (!draft_name_.RenameTo(target_)) ThrowSystemError(CannotWrite(destination_.path));
}

void OutputFile::ReadBack(uint64_t offset, void* data, size_t bytes) {
  WritePending();
  draft_.ReadBack(offset, data, bytes);
}

void OutputFile::Close() {
  WritePending();
  draft_.Close();
}

}  // namespace qft::cli
