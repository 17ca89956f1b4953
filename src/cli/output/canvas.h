// A picture with rectangles and labels, saved as a PNG.

#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace qft::cli {

struct Colour {
  uint8_t red, green, blue;
};

struct Box {
  int x, y, width, height;
  int Right() const { return x + width; }
  int Bottom() const { return y + height; }
};

class Canvas {
 public:
  static constexpr int kLetterAdvance = 12;
  static constexpr int kLetterHeight = 14;
  static constexpr Colour kInk = {40, 40, 40};

  Canvas(int width, int height);

  void Fill(Box box, Colour colour);
  void Outline(Box box);

  // The font has digits, the signs in numbers, and the letters of the axis titles.
  static int TextWidth(std::string_view text) {
    return static_cast<int>(text.size()) * kLetterAdvance - 2;
  }
  void Text(int left, int top, std::string_view text);
  void TextUpwards(int left, int bottom, std::string_view text);

  std::string EncodePng() const;

 private:
  int width_, height_;
  std::vector<Colour> pixels_;
};

}  // namespace qft::cli
