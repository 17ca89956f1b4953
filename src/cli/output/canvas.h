// A picture with lines, text and heat maps, as PNG, SVG or PDF. Lengths are in pixels, which SVG
// and PDF take for points, and y runs downwards.
//
// Cairo draws, and Pango sets the text. For SVG and PDF, Cairo writes the file too. A PNG is
// written with a palette instead: Cairo only records the *ink*, which is the lines and the text,
// and each row of pixels is then put together from that and the heat maps.

#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "cli/output/output_file.h"

namespace qft::cli {

struct Box {
  int x, y, width, height;
  int Right() const { return x + width; }
  int Bottom() const { return y + height; }
};

struct Point {
  double x, y;
};

enum class Align { kLeft, kCentre, kRight };

struct TextStyle {
  Align align = Align::kLeft;
  bool upwards = false;
  int most_width = 0;  // a longer text loses its middle; 0 sets no limit
};

class Canvas {
 public:
  // A heat is one of this many colours. They run from near black to pale yellow, ever lighter, so
  // that a picture reads in grey too.
  static constexpr int kHeats = 224;

  // The file's format is ".png", ".svg" or ".pdf".
  Canvas(OutputFile& file, int width, int height);
  Canvas(const Canvas&) = delete;
  Canvas& operator=(const Canvas&) = delete;
  ~Canvas();

  void Fill(Box box, double opacity = 1);
  void Outline(Box box);
  void Curve(Box clip, std::span<const Point> points);
  // Draws one line, whose middle is level with `at`. A byte that is no UTF-8 shows as U+FFFD.
  void Text(Point at, const std::string& text, TextStyle style = {});
  // Takes a heat for each pixel, row by row from the top. Nothing else may be drawn in the box.
  void HeatMap(Box box, std::vector<uint8_t> heats);

  // Completes the file, which the caller then commits.
  void Finish();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace qft::cli
