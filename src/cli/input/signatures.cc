#include "cli/input/signatures.h"

#include <algorithm>
#include <array>

#include "cli/input/parts.h"
#include "cli/input/tags.h"

namespace qft::cli {

namespace {

// Each signature in a search costs a pass over the bytes, so NextFile looks only for these.
constexpr std::array kSoundFileSignatures = {
    signature::kWav, signature::kBigEndianWav, signature::kRf64, signature::kW64, signature::kAiff,
    signature::kCaf, signature::kAu,           signature::kFlac, signature::kOgg};
constexpr std::array kOtherSignatures = {
    signature::kVoc, signature::kMp4, signature::kMatroska, signature::kMatroskaWithLongSize,
    signature::kAvi, signature::kFlv, signature::kAsf,      signature::kWavPack,
    signature::kDff, signature::kDsf, signature::kSphere};
constexpr size_t kLongestSignature = 16;

bool Matches(std::string_view text, std::string_view signature) {
  return std::ranges::equal(
      signature, text.substr(0, signature.size()),
      [](char wanted, char found) { return wanted == '?' || wanted == found; });
}

// Where the signature first occurs in the text; npos if it does not.
size_t FindInText(std::string_view text, std::string_view signature) {
  // Each signature has a name of four bytes, which is quick to search for.
  const size_t name_at = signature.find_first_not_of(std::string_view("?\0", 2));
  const std::string_view name = signature.substr(name_at, 4);
  for (size_t at = text.find(name, name_at); at != text.npos; at = text.find(name, at + 1)) {
    if (Matches(text.substr(at - name_at), signature)) return at - name_at;
  }
  return text.npos;
}

}  // namespace

bool StartsWith(const Bytes& bytes, std::string_view signature) {
  return Matches(bytes.Text(0, signature.size()), signature);
}

uint64_t NextSignature(const Bytes& bytes, uint64_t first,
                       std::span<const std::string_view> signatures) {
  constexpr size_t kBlock = 64 << 10;
  for (; first < bytes.Size(); first += kBlock) {
    const std::string block = bytes.Text(first, kBlock + kLongestSignature);
    size_t found = kBlock;
    for (const std::string_view signature : signatures)
      found = std::min(found, FindInText(block, signature));
    if (found < kBlock) return first + found;
  }
  return bytes.Size();
}

uint64_t NextFile(const Bytes& bytes, uint64_t first) {
  return NextSignature(bytes, first, kSoundFileSignatures);
}

bool StartsFile(const Bytes& bytes) {
  const std::string head = bytes.Text(0, kLongestSignature);
  const auto matches = [&](std::string_view signature) { return Matches(head, signature); };
  return std::ranges::any_of(kSoundFileSignatures, matches) ||
         std::ranges::any_of(kOtherSignatures, matches) || StartsMp3(bytes);
}

bool FollowsFile(const Bytes& bytes) {
  return StartsFile(WithoutLeadingTags(bytes)) || IsOnlyTagsAndPadding(bytes);
}

}  // namespace qft::cli
