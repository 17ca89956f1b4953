// Wisdom: the problems that were planned here, and a real FFTW's plans, which are kept for it.

#pragma once

#include <cstdint>
#include <functional>
#include <mutex>
#include <set>
#include <string>
#include <vector>

namespace qft::fftw {

// The text is a list: FFTW's version, the precision's tag, four words that identify the build, and
// one inner list for each plan. FFTW takes only its own build's, and ignores what follows it. So
// each build's plans are kept apart, and exported one list after another. Ours are the last.
class Wisdom {
 public:
  using Reader = std::function<int()>;  // the next character, or EOF

  explicit Wisdom(const char* tag) : tag_(tag) {}

  // `rigour` runs from 0 for FFTW_ESTIMATE to 3 for FFTW_EXHAUSTIVE. FFTW's own entries do not say
  // which problem they are for, so any of them stands for all.
  void Learn(uint64_t fingerprint, int rigour);
  bool Knows(uint64_t fingerprint, int rigour) const;
  void Forget();

  // Reads a list, and any that follow. If the first is faulty, it keeps nothing and returns false.
  // A `preferred` list is exported first, since it is the likeliest to suit the next reader.
  bool Import(const Reader& read, bool preferred = true) noexcept;
  bool ImportFile(const char* path, bool preferred = true) noexcept;

  // The same, but it reads on only where a list is marked as having a successor.
  bool ImportMarked(const Reader& read) noexcept;

  std::string Export() const;

  // Replaces the file in one step. With no plan of FFTW's to export, it keeps those of the file.
  bool ExportFile(const char* path) const noexcept;

 private:
  struct List {
    std::string header;
    std::set<std::string> plans;
  };

  enum class Ending { kFault, kPlain, kMarked };

  Ending ImportList(const Reader& read, bool preferred) noexcept;
  bool Add(List list, bool preferred);
  std::string OwnHeader() const { return std::string("fftw-3.3.10 ") + tag_ + " #x0 #x0 #x0 #x0"; }
  // These need the lock.
  bool HasFftwsPlans() const;
  size_t PlanCount() const;

  const char* tag_;
  mutable std::mutex mutex_;
  std::vector<List> lists_;  // FFTW's
  std::set<std::string> own_;
};

}  // namespace qft::fftw
