// ID3, APE and Lyrics3 tags, which taggers put around any format, and padding. None of it is sound.

#pragma once

#include <cstddef>

#include "cli/input/bytes.h"

namespace qft::cli {

Bytes WithoutLeadingTags(Bytes bytes);
Bytes WithoutTrailingTags(Bytes bytes);

// Whether the bytes are nothing but tags and zeros.
bool IsOnlyTagsAndPadding(const Bytes& bytes);

// How far back from the end a tag or a chunk is looked for. That is room for a cover picture.
inline constexpr size_t kLongestTrailer = 8 << 20;

}  // namespace qft::cli
