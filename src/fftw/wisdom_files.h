// Imports and exports wisdom by a file's name, so that no export loses what a file held.
//
// The usual program imports a file, ignores the result, plans, and exports to the same name. If the
// import failed, the export would wipe out plans that FFTW may have taken hours to find. So an
// export first looks at the file that it replaces, and keeps a copy of one that was not read whole.

#pragma once

#include <filesystem>
#include <mutex>
#include <set>

#include "fftw/whole_file.h"
#include "fftw/wisdom.h"

namespace qft::fftw {

// Any threads may use one object at once.
class WisdomFiles {
 public:
  explicit WisdomFiles(Wisdom& wisdom) : wisdom_(wisdom) {}

  // Returns whether the file's first list was kept.
  bool Import(const char* name, Precedence precedence) noexcept;

  // Returns false if it fails, with the cause in errno. The folder is then as it was.
  bool Export(const char* name) noexcept;

 private:
  void ExportOverOldFile(const Destination& file);

  void RecordImport(const char* name, bool is_whole);
  bool ImportFellShort(const std::filesystem::path& path) const;

  Wisdom& wisdom_;
  mutable std::mutex mutex_;
  // The files whose latest import fell short. The cause may have passed by the time of an export,
  // as a lack of descriptors does, and the file would then look as if it had been read.
  std::set<std::filesystem::path> unread_files_;
};

}  // namespace qft::fftw
