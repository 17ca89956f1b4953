// Keeps a real FFTW's wisdom for it. No plan here uses any, but programs import a file and export
// to it again, and must find there what it had.

#pragma once

#include <functional>
#include <mutex>
#include <set>
#include <string>
#include <vector>

namespace qft::fftw {

// The text is a list: FFTW's version, the precision's tag, four words that identify the build, and
// one inner list for each plan. FFTW takes only its own build's, and ignores what follows it. So
// each build's plans are kept apart, and exported one list after another.
class Wisdom {
 public:
  using Reader = std::function<int()>;  // the next character, or EOF

  explicit Wisdom(const char* tag) : tag_(tag) {}

  // Reads one list, and no character past its end. On an error it keeps nothing and returns false.
  // A `preferred` list is exported first, since it is the likeliest to suit the next reader.
  bool ImportOne(const Reader& read, bool preferred = true) noexcept;

  // The same, and then any lists that follow.
  bool Import(const Reader& read, bool preferred = true) noexcept;
  bool ImportFile(const char* path, bool preferred = true) noexcept;

  std::string Export() const;

  // Replaces the file in one step. With no plan to export, it leaves any file of wisdom as it is.
  bool ExportFile(const char* path) const noexcept;

  void Forget();

 private:
  struct List {
    std::string header;
    std::set<std::string> plans;
  };

  bool HasPlans() const;

  const char* tag_;
  mutable std::mutex mutex_;
  std::vector<List> lists_;
};

}  // namespace qft::fftw
