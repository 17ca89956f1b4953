// Finds the end of a NIST SPHERE file, the format of many speech corpora. Its header is text that
// counts the samples, but libsndfile takes all that follows the header for samples.

#include <array>
#include <charconv>

#include "cli/input/parts.h"
#include "cli/input/signatures.h"
#include "cli/input/tags.h"

namespace qft::cli {

namespace {

// The number that starts the text, after any spaces. 0 if there is none.
uint64_t LeadingNumber(std::string_view text) {
  const size_t first = text.find_first_not_of(' ');
  uint64_t number = 0;
  if (first != text.npos) std::from_chars(text.data() + first, text.data() + text.size(), number);
  return number;
}

// A field is a line with its name, its type and its value, such as "channel_count -i 2". This gives
// the value, or nothing if the header lacks the field.
std::string_view SphereField(std::string_view header, const std::string& name) {
  const size_t name_at = header.find("\n" + name + " -");
  if (name_at == header.npos) return {};
  std::string_view line = header.substr(name_at + 1);
  line = line.substr(0, line.find('\n'));
  const size_t type_end = line.find(' ', name.size() + 1);
  return type_end == line.npos ? std::string_view() : line.substr(type_end + 1);
}

// The size of the samples. 0 if the header leaves that open, or if they are compressed.
uint64_t SphereSampleBytes(std::string_view header) {
  if (SphereField(header, "sample_coding").find("embedded") != header.npos) return 0;
  return LeadingNumber(SphereField(header, "sample_count")) *
         LeadingNumber(SphereField(header, "channel_count")) *
         LeadingNumber(SphereField(header, "sample_n_bytes"));
}

}  // namespace

std::optional<Part> SpherePart(const Bytes& bytes, const Remark& remark) {
  constexpr size_t kHeaderSizeBytes = 8;
  constexpr uint64_t kLongestHeader = 1 << 20;  // most have 1024 bytes
  if (!StartsWith(bytes, signature::kSphere)) return std::nullopt;
  const uint64_t header_bytes =
      LeadingNumber(bytes.Text(signature::kSphere.size(), kHeaderSizeBytes));
  if (header_bytes > kLongestHeader || header_bytes > bytes.Size())
    throw Fault("is truncated or damaged: its header does not have the size that it states");
  const auto part = [&](const Bytes& file, uint64_t end) {
    return Part{.bytes = file,
                .rest = bytes.Slice(end),
                .libraries = {Library::kSndfile, Library::kFfmpeg}};
  };

  const uint64_t promised = SphereSampleBytes(bytes.Text(0, static_cast<size_t>(header_bytes)));
  if (promised != 0 && promised <= bytes.Size() - header_bytes) {
    const uint64_t end = header_bytes + promised;
    if (FollowsFile(bytes.Slice(end))) return part(bytes.Slice(0, end), end);
  }
  const uint64_t next_file = NextSignature(bytes, 1, std::array{signature::kSphere});
  const Bytes file = WithoutTrailingTags(bytes.Slice(0, next_file));
  const uint64_t present = file.Slice(header_bytes).Size();
  if (present < promised) {
    remark(Shortfall(promised, present, " bytes of samples"));
  } else if (present > promised && promised != 0) {
    remark("has " + std::to_string(present) + " bytes of samples, and its header counts only " +
           std::to_string(promised) + "; all are read");
  }
  return part(file, next_file);
}

}  // namespace qft::cli
