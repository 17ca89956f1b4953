#include "cli/output/canvas.h"

#include <png.h>

#include <algorithm>
#include <stdexcept>

namespace qft::cli {

namespace {

// A character, then its rows of five dots from the top.
constexpr std::string_view kGlyphs[] = {
    "0 .###. #...# #..## #.#.# ##..# #...# .###.",
    "1 ..#.. .##.. ..#.. ..#.. ..#.. ..#.. .###.",
    "2 .###. #...# ....# ...#. ..#.. .#... #####",
    "3 .###. #...# ....# ..##. ....# #...# .###.",
    "4 ...#. ..##. .#.#. #..#. ##### ...#. ...#.",
    "5 ##### #.... ####. ....# ....# #...# .###.",
    "6 ..##. .#... #.... ####. #...# #...# .###.",
    "7 ##### ....# ...#. ..#.. .#... .#... .#...",
    "8 .###. #...# #...# .###. #...# #...# .###.",
    "9 .###. #...# #...# .#### ....# ...#. .##..",
    ". ..... ..... ..... ..... ..... .##.. .##..",
    "- ..... ..... ..... .#### ..... ..... .....",
    "( ...#. ..#.. .#... .#... .#... ..#.. ...#.",
    ") .#... ..#.. ...#. ...#. ...#. ..#.. .#...",
    "/ ....# ....# ...#. ..#.. .#... #.... #....",
    "B ####. #...# #...# ####. #...# #...# ####.",
    "C .###. #...# #.... #.... #.... #...# .###.",
    "F ##### #.... #.... ####. #.... #.... #....",
    "H #...# #...# #...# ##### #...# #...# #...#",
    "M #...# ##.## #.#.# #.#.# #...# #...# #...#",
    "S .#### #.... #.... .###. ....# ....# ####.",
    "T ##### ..#.. ..#.. ..#.. ..#.. ..#.. ..#..",
    "V #...# #...# #...# #...# #...# .#.#. ..#..",
    "a ..... ..... .###. ....# .#### #...# .####",
    "b #.... #.... ####. #...# #...# #...# ####.",
    "c ..... ..... .###. #.... #.... #...# .###.",
    "d ....# ....# .#### #...# #...# #...# .####",
    "e ..... ..... .###. #...# ##### #.... .###.",
    "f ..##. .#..# .#... ###.. .#... .#... .#...",
    "h #.... #.... ####. #...# #...# #...# #...#",
    "i ..#.. ..... .##.. ..#.. ..#.. ..#.. .###.",
    "k #.... #.... #..#. #.#.. ##... #.#.. #..#.",
    "l .##.. ..#.. ..#.. ..#.. ..#.. ..#.. .###.",
    "m ..... ..... ##.#. #.#.# #.#.# #.#.# #.#.#",
    "n ..... ..... ####. #...# #...# #...# #...#",
    "o ..... ..... .###. #...# #...# #...# .###.",
    "q ..... ..... .#### #...# #...# #...# .#### ....# ....#",
    "r ..... ..... #.##. ##..# #.... #.... #....",
    "s ..... ..... .#### #.... .###. ....# ####.",
    "t .#... .#... ###.. .#... .#... .#..# ..##.",
    "u ..... ..... #...# #...# #...# #...# .####",
    "y ..... ..... #...# #...# #...# #...# .#### ....# .###.",
    "z ..... ..... ##### ...#. ..#.. .#... #####",
};
constexpr size_t kRowLength = 6;
constexpr int kDot = 2;

// Calls dot(along, down) with the offset in pixels of each dot in the text.
template <class Dot>
void ForEachDot(std::string_view text, const Dot& dot) {
  int along = 0;
  for (const char letter : text) {
    const auto* glyph =
        std::ranges::find(kGlyphs, letter, [](std::string_view g) { return g.front(); });
    const std::string_view rows = glyph == std::end(kGlyphs) ? "" : glyph->substr(2);
    for (size_t i = 0; i < rows.size(); ++i) {
      if (rows[i] == '#')
        dot(along + kDot * static_cast<int>(i % kRowLength),
            kDot * static_cast<int>(i / kRowLength));
    }
    along += Canvas::kLetterAdvance;
  }
}

}  // namespace

Canvas::Canvas(int width, int height)
    : width_(width),
      height_(height),
      pixels_(static_cast<size_t>(width) * static_cast<size_t>(height), {255, 255, 255}) {}

void Canvas::Fill(Box box, Colour colour) {
  for (int y = std::max(box.y, 0); y < std::min(box.Bottom(), height_); ++y) {
    for (int x = std::max(box.x, 0); x < std::min(box.Right(), width_); ++x) {
      pixels_[static_cast<size_t>(y) * static_cast<size_t>(width_) + static_cast<size_t>(x)] =
          colour;
    }
  }
}

void Canvas::Outline(Box box) {
  for (const int y : {box.y - 1, box.Bottom()}) Fill({box.x - 1, y, box.width + 2, 1}, kInk);
  for (const int x : {box.x - 1, box.Right()}) Fill({x, box.y, 1, box.height}, kInk);
}

void Canvas::Text(int left, int top, std::string_view text) {
  ForEachDot(text, [&](int along, int down) {
    Fill({left + along, top + down, kDot, kDot}, kInk);
  });
}

void Canvas::TextUpwards(int left, int bottom, std::string_view text) {
  ForEachDot(text, [&](int along, int down) {
    Fill({left + down, bottom - along - kDot, kDot, kDot}, kInk);
  });
}

std::string Canvas::EncodePng() const {
  static_assert(sizeof(Colour) == 3);
  png_image image{};
  image.version = PNG_IMAGE_VERSION;
  image.width = static_cast<png_uint_32>(width_);
  image.height = static_cast<png_uint_32>(height_);
  image.format = PNG_FORMAT_RGB;
  png_alloc_size_t size = PNG_IMAGE_PNG_SIZE_MAX(image);
  std::string bytes(size, '\0');
  if (png_image_write_to_memory(&image, bytes.data(), &size, 0, pixels_.data(), 0, nullptr) == 0) {
    throw std::runtime_error(std::string("cannot encode the picture: ") + image.message);
  }
  bytes.resize(size);
  return bytes;
}

}  // namespace qft::cli
