// The reader of wisdom has three levels: Characters undoes the encoding, Tokens finds the words and
// parentheses, and ReadList checks their order.

#include "fftw/wisdom_text.h"

#include <cstdio>
#include <utility>

namespace qft::fftw {

namespace {

constexpr size_t kLongestWord = 64;  // as in FFTW's reader

// The most blanks in a row. Without a limit, an endless input would never be refused.
constexpr size_t kLongestGap = 4096;

constexpr size_t kBytesInUtf32 = 4;

// The byte-order mark is EF BB BF in UTF-8. In UTF-16 and UTF-32 it has FE and FF, in either order.
constexpr int kByteOfEveryWideMark = 0xFE;
bool IsByteOfMark(int byte) {
  return byte == 0xEF || byte == 0xBB || byte == 0xBF || byte == 0xFE || byte == 0xFF;
}

bool IsSpace(int c) { return c == ' ' || (c >= '\t' && c <= '\r'); }
bool IsParenthesis(int c) { return c == '(' || c == ')'; }
bool IsLetterOfWord(int c) { return c > ' ' && c <= '~' && !IsParenthesis(c); }

// Skips what may lie before or between lists in any encoding, and returns the byte that follows.
int SkipToList(const ByteReader& read) {
  constexpr int kEndOfFileOnDos = 0x1A;
  const auto is_blank = [](int byte) {
    return IsSpace(byte) || IsByteOfMark(byte) || byte == 0 || byte == kEndOfFileOnDos;
  };
  int byte = read();
  for (size_t skipped = 0; is_blank(byte) && skipped < kBytesInUtf32 * kLongestGap; ++skipped)
    byte = read();
  return byte;
}

// The characters of a list that follow its opening parenthesis.
//
// In either byte order, UTF-16 puts one zero byte between two ASCII characters, and UTF-32 three.
// So the zeros after the opening parenthesis tell the encoding, even if the list has no mark or was
// appended to a file in another encoding.
class Characters {
 public:
  explicit Characters(const ByteReader& read) : read_(read) {}

  // Gives EOF also where the encoding is broken.
  int Next() {
    size_t zeros = 0;
    int byte = read_();
    for (; byte == 0 && zeros < kBytesInUtf32; byte = read_()) ++zeros;
    if (!zeros_between_) zeros_between_ = zeros;
    const bool is_an_encoding = zeros == 0 || zeros == 1 || zeros == kBytesInUtf32 - 1;
    return is_an_encoding && zeros == zeros_between_ ? byte : EOF;
  }

 private:
  const ByteReader& read_;
  std::optional<size_t> zeros_between_;
};

// The words and parentheses of a list that follow its opening parenthesis.
class Tokens {
 public:
  explicit Tokens(const ByteReader& read) : characters_(read) {}

  // Gives "" at the end of the text, and for anything that is no token.
  std::string Next() {
    came_after_tab_ = false;
    for (size_t gap = 0; IsSpace(pending_); pending_ = characters_.Next()) {
      if (++gap > kLongestGap) return "";
      came_after_tab_ = pending_ == '\t';
    }
    // A space stands in for the character after a parenthesis, which may not be ours to read.
    if (IsParenthesis(pending_)) return {static_cast<char>(std::exchange(pending_, ' '))};

    std::string word;
    for (; IsLetterOfWord(pending_); pending_ = characters_.Next()) {
      if (word.size() == kLongestWord) return "";
      word += static_cast<char>(pending_);
    }
    return word;
  }

  // Whether a tab stood right before the latest token.
  bool CameAfterTab() const { return came_after_tab_; }

 private:
  Characters characters_;
  int pending_ = ' ';  // has been read, and is in no token yet
  bool came_after_tab_ = false;
};

struct Notation {
  std::string_view prefix;
  std::string_view digits;
};
constexpr Notation kDecimal = {.prefix = "", .digits = "0123456789"};
constexpr Notation kHexadecimal = {.prefix = "#x", .digits = "0123456789abcdefABCDEF"};

// Appends the next `count` tokens to `line`. Returns false if one is no number in that notation.
bool AppendNumbers(Tokens& tokens, int count, const Notation& notation, std::string& line) {
  for (int i = 0; i < count; ++i) {
    const std::string word = tokens.Next();
    const size_t first_digit = notation.prefix.size();
    if (!word.starts_with(notation.prefix) || word.size() == first_digit ||
        word.find_first_not_of(notation.digits, first_digit) != std::string::npos)
      return false;
    line += " " + word;
  }
  return true;
}

std::optional<std::string> ReadHeader(Tokens& tokens, std::string_view tag) {
  std::string header = tokens.Next();
  if (header.find("fftw-") == std::string::npos || tokens.Next() != tag) return std::nullopt;
  header.append(" ").append(tag);
  if (!AppendNumbers(tokens, 4, kHexadecimal, header)) return std::nullopt;
  return header;
}

// A plan is a solver's name, a decimal number and seven hexadecimal ones. Its opening parenthesis
// has been read, and this reads the closing one.
std::optional<std::string> ReadPlan(Tokens& tokens) {
  std::string plan = tokens.Next();
  const bool has_name = plan.size() >= 2;  // which no parenthesis is
  if (has_name && AppendNumbers(tokens, 1, kDecimal, plan) &&
      AppendNumbers(tokens, 7, kHexadecimal, plan) && tokens.Next() == ")")
    return plan;
  return std::nullopt;
}

}  // namespace

ByteReader TextReader(std::string_view text) {
  return [text, next = size_t{0}]() mutable -> int {
    return next < text.size() ? static_cast<unsigned char>(text[next++]) : EOF;
  };
}

// A callback may return a signed char. It may also run on past the 0 that ends its string, as FFTW
// stops there. So a 0 ends the text, unless a byte-order mark has announced wide characters.
ByteReader CallbackReader(std::function<int()> callback) {
  return [callback = std::move(callback), is_wide = false]() mutable -> int {
    const int value = callback();
    if (value == EOF || (value == 0 && !is_wide)) return EOF;
    const int byte = static_cast<unsigned char>(value);
    if (byte == kByteOfEveryWideMark) is_wide = true;
    return byte;
  };
}

ListReading ReadList(const ByteReader& read, std::string_view tag) {
  const int first_byte = SkipToList(read);
  if (first_byte != '(') return {.text_has_ended = first_byte == EOF};

  Tokens tokens(read);
  std::optional<std::string> header = ReadHeader(tokens, tag);
  if (!header) return {};

  WisdomList list{.header = std::move(*header), .plans = {}};
  size_t plans_read = 0;  // with the repeated ones, which the set does not count
  for (std::string token = tokens.Next(); token != ")"; token = tokens.Next()) {
    if (token != "(" || ++plans_read > kMostPlans) return {};
    std::optional<std::string> plan = ReadPlan(tokens);
    if (!plan) return {};
    list.plans.insert(std::move(*plan));
  }
  return {.list = std::move(list), .announces_another = tokens.CameAfterTab()};
}

}  // namespace qft::fftw
