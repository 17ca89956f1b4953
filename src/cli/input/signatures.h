// The bytes with which files start, by which one is found inside another that it was joined to.
// In a signature, a ? stands for any byte. Each has enough other bytes that no sound holds them by
// chance.

#pragma once

#include <cstdint>
#include <span>
#include <string_view>

#include "cli/input/bytes.h"

namespace qft::cli {

namespace signature {

using namespace std::string_view_literals;

inline constexpr auto kWav = "RIFF????WAVE"sv;
inline constexpr auto kBigEndianWav = "RIFX????WAVE"sv;
inline constexpr auto kRf64 = "RF64????WAVE"sv;
inline constexpr auto kW64 = "riff\x2E\x91\xCF\x11"sv;
inline constexpr auto kAiff = "FORM????AIF"sv;
inline constexpr auto kCaf = "caff\0\1\0\0"sv;
inline constexpr auto kAu = ".snd\0\0\0?????\0\0\0"sv;
inline constexpr auto kFlac = "fLaC?\0\0\x22"sv;
inline constexpr auto kOgg = "OggS\0\2\0\0"sv;
inline constexpr auto kVoc = "Creative Voice F"sv;
inline constexpr auto kSphere = "NIST_1A\n"sv;
inline constexpr auto kMp4 = "\0\0\0?ftyp"sv;
inline constexpr auto kMatroska = "\x1A\x45\xDF\xA3?\x42\x86\x81"sv;
inline constexpr auto kMatroskaWithLongSize = "\x1A\x45\xDF\xA3\1\0\0\0"sv;
inline constexpr auto kAvi = "RIFF????AVI "sv;
inline constexpr auto kFlv = "FLV\1?\0\0\0\x09"sv;
inline constexpr auto kAsf = "\x30\x26\xB2\x75\x8E\x66\xCF\x11"sv;
inline constexpr auto kWavPack = "wvpk???\0?\4"sv;
inline constexpr auto kDff = "FRM8????????DSD "sv;
inline constexpr auto kDsf = "DSD \x1C\0\0\0"sv;

}  // namespace signature

bool StartsWith(const Bytes& bytes, std::string_view signature);

// Where one of the signatures next occurs, from `first` on; if none does, the end.
uint64_t NextSignature(const Bytes& bytes, uint64_t first,
                       std::span<const std::string_view> signatures);

// The same for the start of a WAV, AIFF, CAF, AU, FLAC or Ogg file.
uint64_t NextFile(const Bytes& bytes, uint64_t first);

// Whether any of the signatures above, or a run of MP3 frames, starts the bytes.
bool StartsFile(const Bytes& bytes);

// Whether a file may well end where these bytes start: they are tags, padding or another file.
bool FollowsFile(const Bytes& bytes);

}  // namespace qft::cli
