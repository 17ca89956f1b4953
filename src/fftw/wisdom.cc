// Keeps the lists of wisdom within their limits and in their order, and writes them as text.

#include "fftw/wisdom.h"

#include <algorithm>
#include <cstdio>
#include <new>
#include <utility>

namespace qft::fftw {

namespace {

// Each build of FFTW makes one list, so this is far more than a machine has.
constexpr size_t kMostLists = 256;

// One of qft's plans, in the form of FFTW's. Users keep these in files, so it must never change.
std::string OwnPlan(uint64_t fingerprint, int rigour) {
  const auto high_half = static_cast<unsigned>(fingerprint >> 32);
  const auto low_half = static_cast<unsigned>(fingerprint);
  char text[80];
  std::snprintf(text, sizeof(text), "qft_plan %d #x0 #x0 #x0 #x0 #x0 #x%x #x%x", rigour, high_half,
                low_half);
  return text;
}

// Appends a list to `text`. The list before it gets a tab in front of its closing parenthesis,
// which FFTW takes for a blank and which tells qft to read on.
void AppendList(const std::string& header, const std::set<std::string>& plans, std::string& text) {
  constexpr std::string_view kClosing = ")\n";
  if (!text.empty()) text.insert(text.size() - kClosing.size(), "\t");
  text += "(" + header + "\n";
  for (const std::string& plan : plans) text += "  (" + plan + ")\n";
  text += kClosing;
}

}  // namespace

// No build of FFTW has four zeros, so none takes qft's plans for its own.
std::string Wisdom::OwnHeader() const {
  return std::string("fftw-3.3.10 ") + tag_ + " #x0 #x0 #x0 #x0";
}

size_t Wisdom::CountFftwsPlans() const {
  size_t count = 0;
  for (const WisdomList& list : fftws_lists_) count += list.plans.size();
  return count;
}

bool Wisdom::IsEmpty() const {
  const std::lock_guard lock(mutex_);
  return CountPlans() == 0;
}

bool Wisdom::HasFftwsPlans() const {
  const std::lock_guard lock(mutex_);
  return CountFftwsPlans() > 0;
}

void Wisdom::Learn(uint64_t fingerprint, Rigour rigour) {
  const std::lock_guard lock(mutex_);
  if (CountPlans() < kMostPlans) own_plans_.insert(OwnPlan(fingerprint, static_cast<int>(rigour)));
}

bool Wisdom::Knows(uint64_t fingerprint, Rigour rigour) const {
  const std::lock_guard lock(mutex_);
  constexpr int kHighest = static_cast<int>(Rigour::kExhaustive);
  for (int enough = static_cast<int>(rigour); enough <= kHighest; ++enough) {
    if (own_plans_.contains(OwnPlan(fingerprint, enough))) return true;
  }
  return CountFftwsPlans() > 0;
}

void Wisdom::Forget() {
  const std::lock_guard lock(mutex_);
  fftws_lists_.clear();
  own_plans_.clear();
}

void Wisdom::CopyOwnPlansFrom(const Wisdom& other) {
  const std::scoped_lock lock(mutex_, other.mutex_);
  own_plans_ = other.own_plans_;
}

bool Wisdom::Add(WisdomList list, Precedence precedence) {
  const std::lock_guard lock(mutex_);
  const auto add_if_room = [&](std::set<std::string>& kept) {
    std::erase_if(list.plans, [&](const std::string& plan) { return kept.contains(plan); });
    if (CountPlans() + list.plans.size() > kMostPlans) return false;
    kept.merge(list.plans);
    return true;
  };
  if (list.header == OwnHeader()) return add_if_room(own_plans_);

  auto build = std::ranges::find(fftws_lists_, list.header, &WisdomList::header);
  if (build == fftws_lists_.end()) {
    if (fftws_lists_.size() == kMostLists || CountPlans() + list.plans.size() > kMostPlans)
      return false;
    build = fftws_lists_.insert(build, std::move(list));
  } else if (!add_if_room(build->plans)) {
    return false;
  }

  const bool would_hide_plans = build->plans.empty() && !fftws_lists_.front().plans.empty();
  if (precedence == Precedence::kFirst && !would_hide_plans)
    std::rotate(fftws_lists_.begin(), build, build + 1);
  return true;
}

Imported Wisdom::Import(const ByteReader& read, Precedence precedence) noexcept {
  size_t lists = 0;
  try {
    // An export has up to kMostLists of FFTW's, and then qft's. One more reading finds the end.
    for (; lists <= kMostLists + 1; ++lists) {
      ListReading reading = ReadList(read, tag_);
      if (reading.text_has_ended) return lists == 0 ? Imported::kBlank : Imported::kAll;
      if (!reading.list || !Add(std::move(*reading.list), precedence)) break;
      precedence = Precedence::kUnchanged;
    }
  } catch (const std::bad_alloc&) {  // NOLINT(bugprone-empty-catch): the list counts as faulty
  }
  return lists == 0 ? Imported::kNothing : Imported::kFirstLists;
}

bool Wisdom::ImportAnnounced(const ByteReader& read) noexcept {
  size_t lists = 0;
  try {
    for (bool reads_on = true; reads_on && lists <= kMostLists; ++lists) {
      ListReading reading = ReadList(read, tag_);
      const Precedence precedence = lists == 0 ? Precedence::kFirst : Precedence::kUnchanged;
      if (!reading.list || !Add(std::move(*reading.list), precedence)) break;
      reads_on = reading.announces_another;
    }
  } catch (const std::bad_alloc&) {  // NOLINT(bugprone-empty-catch): the list counts as faulty
  }
  return lists > 0;
}

std::string Wisdom::Export() const {
  const std::lock_guard lock(mutex_);
  std::string text;
  // FFTW would stop at an empty list, and miss the plans behind it. But with no plans at all, a
  // bare header of its own is what makes FFTW accept the text.
  const bool keeps_empty_lists = CountFftwsPlans() == 0;
  for (const WisdomList& list : fftws_lists_) {
    if (keeps_empty_lists || !list.plans.empty()) AppendList(list.header, list.plans, text);
  }
  if (text.empty() || !own_plans_.empty()) AppendList(OwnHeader(), own_plans_, text);
  return text;
}

}  // namespace qft::fftw
