// The wisdom of one precision: the problems that were planned here, and a real FFTW's plans.
//
// qft's planner times nothing, so it has no use for wisdom itself. It records its own problems so
// that FFTW_WISDOM_ONLY can answer. It keeps FFTW's plans so that a program which imports a file
// and exports to it again loses none of them.
//
// FFTW reads only the first list of a text, and accepts it only if its own build wrote it. So the
// plans of each build are kept apart, and exported as one list after another. qft's list is last.

#pragma once

#include <cstdint>
#include <mutex>
#include <set>
#include <string>
#include <vector>

#include "fftw/wisdom_text.h"

namespace qft::fftw {

// How hard a planner was asked to search. The numbers are stored in wisdom.
enum class Rigour { kEstimate = 0, kMeasure = 1, kPatient = 2, kExhaustive = 3 };

// Whether the first list of an import moves to the front of later exports. A program's own wisdom
// does, as it is the likeliest to suit the FFTW that reads the export. The system's does not.
enum class Precedence { kFirst, kUnchanged };

// How much of a text an import has kept.
enum class Imported {
  kBlank,       // The text held nothing.
  kNothing,     // The first list is faulty.
  kFirstLists,  // One list or more, but not what came after them.
  kAll,
};

inline bool IsSuccess(Imported imported) {
  return imported == Imported::kFirstLists || imported == Imported::kAll;
}

// Any threads may use one object at once.
class Wisdom {
 public:
  // `tag` is the word that names the precision in a header, such as "fftwf_wisdom".
  explicit Wisdom(const char* tag) : tag_(tag) {}

  const char* Tag() const { return tag_; }
  bool IsEmpty() const;
  bool HasFftwsPlans() const;

  void Learn(uint64_t fingerprint, Rigour rigour);

  // Whether that problem was planned with at least that rigour. FFTW's plans do not say which
  // problem they are for, so any one of them stands for all problems.
  bool Knows(uint64_t fingerprint, Rigour rigour) const;

  void Forget();

  // Replaces the record of qft's problems by that of `other`, and leaves FFTW's plans alone.
  void CopyOwnPlansFrom(const Wisdom& other);

  // Reads lists until the text ends or one is faulty. Each list is kept whole or not at all.
  Imported Import(const ByteReader& read, Precedence precedence) noexcept;

  // The same for a text that other data may follow. It reads on after a list only if that list
  // announces another, and returns whether the first list was kept.
  bool ImportAnnounced(const ByteReader& read) noexcept;

  std::string Export() const;

 private:
  // Returns false, and keeps nothing, if the list would pass a limit.
  bool Add(WisdomList list, Precedence precedence);
  std::string OwnHeader() const;

  // The caller must hold the lock.
  size_t CountFftwsPlans() const;
  size_t CountPlans() const { return CountFftwsPlans() + own_plans_.size(); }

  const char* tag_;
  mutable std::mutex mutex_;
  std::vector<WisdomList> fftws_lists_;  // one for each build, in the order of export
  std::set<std::string> own_plans_;
};

}  // namespace qft::fftw
