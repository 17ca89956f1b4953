// Reads the text of wisdom, one list at a time. docs/formats.md defines the format.
//
// A list opens with a header, which holds FFTW's version, a tag for the precision, and four numbers
// that identify the build. An inner list follows for each plan:
//
//   (fftw-3.3.10 fftwf_wisdom #x1 #x2 #x3 #xf4
//     (fftwf_solver 0 #x1040 #x1040 #x0 #xa1 #xa2 #xa3 #xa4)
//   )
//
// The text is ASCII, but an editor or PowerShell may have saved it as UTF-8, UTF-16 or UTF-32, with
// a byte-order mark and with any line ends. All of those give the same list.

#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <set>
#include <string>
#include <string_view>

namespace qft::fftw {

// FFTW's own canonical wisdom has a few thousand plans.
inline constexpr size_t kMostPlans = 1 << 18;

// Gives the next byte of a text, from 0 to 255, or EOF.
using ByteReader = std::function<int()>;

// The text must outlive the reader.
ByteReader TextReader(std::string_view text);

// Reads through a program's callback, which may be as careless as FFTW allows.
ByteReader CallbackReader(std::function<int()> callback);

// The header and each plan are held as their words, joined by single spaces.
struct WisdomList {
  std::string header;
  std::set<std::string> plans;
};

struct ListReading {
  // None if the text is faulty, or has ended.
  std::optional<WisdomList> list = {};
  // Only blanks were left, so no list is missing.
  bool text_has_ended = false;
  // A tab stood right before the closing parenthesis, which is how qft says that a list follows.
  bool announces_another = false;
};

// Reads the next list, which must be of the precision that `tag` names. It takes no byte beyond the
// closing parenthesis, and gives up on endless input.
ListReading ReadList(const ByteReader& read, std::string_view tag);

}  // namespace qft::fftw
