// A picture with lines, text and heat maps, as PNG, SVG or PDF. Lengths are in pixels, or points.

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
  int most_width = 0;  // a longer text loses its middle; 0 is any
};

class Canvas {
 public:
  // From near black to pale yellow, ever lighter, so that it reads in grey too.
  static constexpr int kHeats = 224;

  // The file's format is ".png", ".svg" or ".pdf".
  Canvas(OutputFile& file, int width, int height);
  Canvas(const Canvas&) = delete;
  Canvas& operator=(const Canvas&) = delete;
  ~Canvas();

  void Fill(Box box, double opacity = 1);
  void Outline(Box box);
  void Curve(Box clip, std::span<const Point> points);
  // One line, whose middle is level with `at`. Bytes that are no UTF-8 show as such.
  void Text(Point at, const std::string& text, TextStyle style = {});
  // A heat for each pixel, from the top. Nothing else may be drawn there.
  void HeatMap(Box box, std::vector<uint8_t> heats);

  void Finish();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace qft::cli
