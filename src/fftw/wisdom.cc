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

// Gives each parenthesis and each word in turn, and then "".
class Words {
 public:
  explicit Words(const Wisdom::Reader& read) : read_(read) {}

  std::string Next() {
    while (IsSpace(next_)) next_ = read_();
    if (IsParenthesis(next_)) return {static_cast<char>(std::exchange(next_, ' '))};
    std::string word;
    for (; next_ > ' ' && next_ <= '~' && !IsParenthesis(next_); next_ = read_()) {
      if (word.size() == kLongestWord) return "";
      word += static_cast<char>(next_);
    }
    return word;
  }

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
};

bool Write(const std::filesystem::path& path, const std::string& text) {
  std::ofstream file(path, std::ios::binary);
  file << text;
  file.close();
  return !file.fail();
}

}  // namespace

bool Wisdom::ImportOne(const Reader& read, bool preferred) noexcept try {
  Words words(read);
  if (words.Next() != "(") return false;
  List list{words.Next(), {}};
  if (list.header.find("fftw-") == std::string::npos || words.Next() != tag_) return false;
  if (!words.Hex(4, (list.header += " ") += tag_)) return false;
  for (std::string word; (word = words.Next()) != ")";) {
    if (word != "(") return false;
    std::string plan = words.Next();
    if (plan.size() < 2 || !words.Numbers(1, "", "0123456789", plan) || !words.Hex(7, plan) ||
        words.Next() != ")")
      return false;
    list.plans.insert(plan);
  }
  const std::lock_guard lock(mutex_);
  auto same = std::ranges::find(lists_, list.header, &List::header);
  if (same == lists_.end()) same = lists_.insert(same, {list.header, {}});
  same->plans.merge(list.plans);
  if (preferred && (!same->plans.empty() || lists_.front().plans.empty()))
    std::rotate(lists_.begin(), same, same + 1);
  return true;
} catch (const std::bad_alloc&) {
  return false;
}

bool Wisdom::Import(const Reader& read, bool preferred) noexcept {
  if (!ImportOne(read, preferred)) return false;
  while (ImportOne(read, false)) continue;
  return true;
}

bool Wisdom::ImportFile(const char* path, bool preferred) noexcept {
  FILE* const file = std::fopen(path, "r");
  if (file == nullptr) return false;
  const bool imported = Import([file] { return std::getc(file); }, preferred);
  return std::fclose(file) == 0 && imported;
}

bool Wisdom::HasPlans() const {
  const std::lock_guard lock(mutex_);
  return std::ranges::any_of(lists_, [](const List& list) { return !list.plans.empty(); });
}

std::string Wisdom::Export() const {
  const bool has_plans = HasPlans();
  const std::lock_guard lock(mutex_);
  std::string text;
  for (const List& list : lists_) {
    if (has_plans && list.plans.empty()) continue;  // it would hide those that follow
    text += "(" + list.header + "\n";
    for (const std::string& plan : list.plans) text += "  (" + plan + ")\n";
    text += ")\n";
  }
  return text.empty() ? std::string("(fftw-3.3.10 ") + tag_ + " #x0 #x0 #x0 #x0\n)\n" : text;
}

bool Wisdom::ExportFile(const char* path) const noexcept try {
  namespace fs = std::filesystem;
  const std::string text = Export();
  std::error_code error;
  const fs::file_status status = fs::status(path, error);
  if (!fs::is_regular_file(status)) return Write(path, text);  // a new file, a device or a pipe
  if (access(path, W_OK) != 0) return false;
  if (!HasPlans() && (std::ifstream(path) >> std::ws).peek() == '(') return true;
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

void Wisdom::Forget() {
  const std::lock_guard lock(mutex_);
  lists_.clear();
}

}  // namespace qft::fftw
