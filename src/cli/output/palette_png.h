// A PNG with one byte for each pixel, which compresses in a third of the time of three.

#pragma once

#include <array>
#include <functional>
#include <span>

#include "cli/output/output_file.h"

namespace qft::cli {

struct Colour {
  uint8_t red, green, blue;
};
using Palette = std::array<Colour, 256>;

// fill(y, row) gives each row's places in the palette.
void WritePng(OutputFile& file, int width, int height, const Palette& palette,
              const std::function<void(int, std::span<uint8_t>)>& fill);

}  // namespace qft::cli
