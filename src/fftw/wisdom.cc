#include "fftw/wisdom.h"

#include <unistd.h>

#include <algorithm>
#include <cstdio>
#include <filesystem>
#include <fstream>
#include <string_view>
#include <utility>

namespace qft::fftw {

namespace {

constexpr size_t kLongestWord = 64;  // as in FFTW's reader
constexpr size_t kLongestGap = 4096;
// FFTW's own canonical wisdom has a few thousand plans, and each build makes one list.
constexpr size_t kMostPlans = 1 << 18;
constexpr size_t kMostLists = 256;

constexpr int kMostRigour = 3;

// In the form of FFTW's entries.
std::string OwnEntry(uint64_t fingerprint, int rigour) {
  char text[80];
  std::snprintf(text, sizeof(text), "qft_plan %d #x0 #x0 #x0 #x0 #x0 #x%x #x%x", rigour,
                static_cast<unsigned>(fingerprint >> 32), static_cast<unsigned>(fingerprint));
  return text;
}

// Gives each parenthesis and each word in turn, and then "".
class Words {
 public:
  explicit Words(const Wisdom::Reader& read) : read_(read) {}

  std::string Next() {
    after_tab_ = false;
    for (size_t gap = 0; IsSpace(next_); next_ = read_()) {
      if (++gap > kLongestGap) return "";
      after_tab_ = next_ == '\t';
    }
    if (IsParenthesis(next_)) return {static_cast<char>(std::exchange(next_, ' '))};
    std::string word;
    for (; next_ > ' ' && next_ <= '~' && !IsParenthesis(next_); next_ = read_()) {
      if (word.size() == kLongestWord) return "";
      word += static_cast<char>(next_);
    }
    return word;
  }

  bool CameAfterTab() const { return after_tab_; }

  // Appends to `line` the next words, if each is `prefix` and then some of the `digits`.
  bool Numbers(int count, std::string_view prefix, const char* digits, std::string& line) {
    for (; count > 0; --count) {
      const std::string word = Next();
      if (!word.starts_with(prefix) || word.size() == prefix.size() ||
          word.find_first_not_of(digits, prefix.size()) != std::string::npos)
        return false;
      line += " " + word;
    }
    return true;
  }
  bool Hex(int count, std::string& line) {
    return Numbers(count, "#x", "0123456789abcdefABCDEF", line);
  }

 private:
  static bool IsSpace(int c) { return c == ' ' || (c >= '\t' && c <= '\r'); }
  static bool IsParenthesis(int c) { return c == '(' || c == ')'; }

  const Wisdom::Reader& read_;
  int next_ = ' ';
  bool after_tab_ = false;
};

bool Write(const std::filesystem::path& path, const std::string& text) {
  std::ofstream file(path, std::ios::binary);
  file << text;
  file.close();
  return !file.fail();
}

}  // namespace

void Wisdom::Learn(uint64_t fingerprint, int rigour) {
  const std::lock_guard lock(mutex_);
  if (PlanCount() < kMostPlans) own_.insert(OwnEntry(fingerprint, rigour));
}

bool Wisdom::Knows(uint64_t fingerprint, int rigour) const {
  const std::lock_guard lock(mutex_);
  for (; rigour <= kMostRigour; ++rigour) {
    if (own_.contains(OwnEntry(fingerprint, rigour))) return true;
  }
  return HasFftwsPlans();
}

void Wisdom::Forget() {
  const std::lock_guard lock(mutex_);
  lists_.clear();
  own_.clear();
}

bool Wisdom::HasFftwsPlans() const { return PlanCount() > own_.size(); }

size_t Wisdom::PlanCount() const {
  size_t count = own_.size();
  for (const List& list : lists_) count += list.plans.size();
  return count;
}

bool Wisdom::Add(List list, bool preferred) {
  const std::lock_guard lock(mutex_);
  const bool ours = list.header == OwnHeader();
  auto same = std::ranges::find(lists_, list.header, &List::header);
  const bool is_new = !ours && same == lists_.end();
  if (!is_new) {
    const std::set<std::string>& kept = ours ? own_ : same->plans;
    std::erase_if(list.plans, [&](const std::string& plan) { return kept.contains(plan); });
  }
  if (PlanCount() + list.plans.size() > kMostPlans || (is_new && lists_.size() == kMostLists))
    return false;
  if (is_new) same = lists_.insert(same, {list.header, {}});
  (ours ? own_ : same->plans).merge(list.plans);
  if (!ours && preferred && (!same->plans.empty() || lists_.front().plans.empty()))
    std::rotate(lists_.begin(), same, same + 1);
  return true;
}

// It reads no character past the list's end. Lists nest two deep, and no further.
Wisdom::Ending Wisdom::ImportList(const Reader& read, bool preferred) noexcept try {
  Words words(read);
  if (words.Next() != "(") return Ending::kFault;
  List list{words.Next(), {}};
  if (list.header.find("fftw-") == std::string::npos || words.Next() != tag_ ||
      !words.Hex(4, (list.header += " ") += tag_))
    return Ending::kFault;
  size_t count = 0;
  for (std::string word; (word = words.Next()) != ")";) {
    if (word != "(" || ++count > kMostPlans) return Ending::kFault;
    std::string plan = words.Next();
    if (plan.size() < 2 || !words.Numbers(1, "", "0123456789", plan) || !words.Hex(7, plan) ||
        words.Next() != ")")
      return Ending::kFault;
    list.plans.insert(plan);
  }
  if (!Add(std::move(list), preferred)) return Ending::kFault;
  return words.CameAfterTab() ? Ending::kMarked : Ending::kPlain;
} catch (const std::bad_alloc&) {
  return Ending::kFault;
}

bool Wisdom::Import(const Reader& read, bool preferred) noexcept {
  size_t lists = 0;
  while (lists <= kMostLists && ImportList(read, preferred && lists == 0) != Ending::kFault)
    ++lists;
  return lists > 0;
}

bool Wisdom::ImportMarked(const Reader& read) noexcept {
  Ending ending = ImportList(read, true);
  if (ending == Ending::kFault) return false;
  for (size_t lists = 0; lists < kMostLists && ending == Ending::kMarked; ++lists)
    ending = ImportList(read, false);
  return true;
}

bool Wisdom::ImportFile(const char* path, bool preferred) noexcept {
  FILE* const file = std::fopen(path, "r");
  if (file == nullptr) return false;
  const bool imported = Import([file] { return std::getc(file); }, preferred);
  return std::fclose(file) == 0 && imported;
}

// A tab before a list's last parenthesis marks it as having a successor.
std::string Wisdom::Export() const {
  const std::lock_guard lock(mutex_);
  std::string text;
  const auto write = [&](const std::string& header, const std::set<std::string>& plans) {
    if (!text.empty()) text.insert(text.size() - 2, "\t");
    text += "(" + header + "\n";
    for (const std::string& plan : plans) text += "  (" + plan + ")\n";
    text += ")\n";
  };
  const bool has_plans = HasFftwsPlans();
  for (const List& list : lists_) {
    if (!has_plans || !list.plans.empty())
      write(list.header, list.plans);  // or it would hide those that follow
  }
  if (text.empty() || !own_.empty()) write(OwnHeader(), own_);
  return text;
}

bool Wisdom::ExportFile(const char* path) const noexcept try {
  namespace fs = std::filesystem;
  std::string text = Export();
  std::error_code error;
  const fs::file_status status = fs::status(path, error);
  if (!fs::is_regular_file(status)) return Write(path, text);  // a new file, a device or a pipe
  if (access(path, W_OK) != 0) return false;
  if (const std::lock_guard lock(mutex_);
      !HasFftwsPlans() && (std::ifstream(path) >> std::ws).peek() == '(') {
    Wisdom there(tag_);
    if (!there.ImportFile(path) && own_.empty()) return true;  // there is nothing to gain
    there.own_ = own_;
    if (there.HasFftwsPlans()) text = there.Export();
  }
  const fs::path file = fs::canonical(path);
  std::string draft = file.string() + ".XXXXXX";
  const int descriptor = mkstemp(draft.data());
  if (descriptor < 0) return errno == EACCES && Write(file, text);  // only the file is writable
  close(descriptor);
  fs::permissions(draft, status.permissions(), error);
  if (Write(draft, text) && std::rename(draft.c_str(), file.c_str()) == 0) return true;
  fs::remove(draft, error);
  return false;
} catch (const std::exception&) {
  return false;
}

}  // namespace qft::fftw
