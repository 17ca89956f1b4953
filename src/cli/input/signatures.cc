// The starts of files, inside others to which they were joined.

#include <algorithm>
#include <array>

#include "cli/input/parts.h"

namespace qft::cli {

namespace {

using namespace std::string_view_literals;

// A ? is any byte. Each has enough others that no sound holds them by chance.
constexpr std::array kSignatures = {"RIFF????WAVE"sv,          "RIFX????WAVE"sv,  "RF64????WAVE"sv,
                                    "riff\x2E\x91\xCF\x11"sv,  "FORM????AIF"sv,   "caff\0\1\0\0"sv,
                                    ".snd\0\0\0?????\0\0\0"sv, "fLaC?\0\0\x22"sv, "OggS\0\2\0\0"sv};
constexpr size_t kLongestSignature = 16;

bool Matches(std::string_view text, std::string_view signature) {
  return std::ranges::equal(
      signature, text.substr(0, signature.size()),
      [](char wanted, char found) { return wanted == '?' || wanted == found; });
}

}  // namespace

uint64_t NextFile(const Bytes& bytes, uint64_t first) {
  constexpr size_t kBlock = 64 << 10;
  for (; first < bytes.Size(); first += kBlock) {
    const std::string block = bytes.Text(first, kBlock + kLongestSignature);
    size_t found = kBlock;
    for (const std::string_view signature : kSignatures) {
      const std::string_view name = signature.substr(0, 4);
      for (size_t at = block.find(name); at < found; at = block.find(name, at + 1)) {
        if (Matches(std::string_view(block).substr(at), signature)) found = at;
      }
    }
    if (found < kBlock) return first + found;
  }
  return bytes.Size();
}

bool StartsFile(const Bytes& bytes) {
  return NextFile(bytes.Slice(0, kLongestSignature), 0) == 0 || StartsMp3(bytes);
}

}  // namespace qft::cli
