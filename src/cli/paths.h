// Questions about file names: what a name ends in, where it leads, and whether two lead to one
// file. None of these fails if the file is missing.

#pragma once

#include <compare>
#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <system_error>

namespace qft::cli {

// The extension in lower case, with its dot.
std::string ExtensionOf(const std::filesystem::path& path);

// Whether the path is a folder or a link to one. "-" is standard input, and so no folder.
bool IsFolder(const std::filesystem::path& path);

// The absolute path with no "." or ".." and no slash at its end. Links stay as they are spelled.
std::filesystem::path SpelledOut(const std::filesystem::path& path);

// The absolute path with its links followed, even if the last leads to a file that is yet to be
// made. It sets `error` for a loop of links, or a folder that may not be searched.
std::filesystem::path FollowLinks(const std::filesystem::path& path, std::error_code& error);

// The same with no slash at its end. If the links cannot be followed, they stay as spelled.
std::filesystem::path Canonical(const std::filesystem::path& path);

// What all the names of one file share: its symbolic and hard links, the places where it is
// mounted, and its other spellings on a file system that ignores case.
struct FileIdentity {
  uint64_t device, inode;
  auto operator<=>(const FileIdentity& other) const = default;
};

// Nothing if there is no such file. "-" is the file that standard input comes from.
std::optional<FileIdentity> IdentityOf(const std::filesystem::path& path);

}  // namespace qft::cli
