// Writes a PNG whose pixels are places in a palette, by libpng. With one byte for each pixel, it
// compresses in a third of the time that three bytes of colour would take.

#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <span>

#include "cli/output/output_file.h"

namespace qft::cli {

struct Colour {
  uint8_t red, green, blue;
};
using Palette = std::array<Colour, 256>;

// Calls fill(y, row) for each row from the top, to get its pixels.
void WritePng(OutputFile& file, int width, int height, const Palette& palette,
              const std::function<void(int, std::span<uint8_t>)>& fill);

}  // namespace qft::cli
