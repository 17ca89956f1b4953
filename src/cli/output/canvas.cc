#include "cli/output/canvas.h"

#include <cairo-pdf.h>
#include <cairo-svg.h>
#include <pango/pangocairo.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <stdexcept>
#include <utility>

#include "cli/output/palette_png.h"

namespace qft::cli {

namespace {

constexpr double kInk = 40;  // its grey, where the white paper has 255
constexpr int kFontPixels = 15;
constexpr int kInkShades = 256 - Canvas::kHeats;

// The heats, which pass evenly through some stops, and then white with ever more ink.
Palette MakePalette() {
  constexpr std::array<Colour, 6> kStops = {
      {{4, 4, 16}, {56, 18, 108}, {140, 40, 122}, {218, 76, 92}, {252, 158, 72}, {252, 250, 190}}};
  Palette palette{};
  for (size_t heat = 0; heat < Canvas::kHeats; ++heat) {
    const double position = static_cast<double>(heat * (kStops.size() - 1)) / (Canvas::kHeats - 1);
    const size_t below = std::min(static_cast<size_t>(position), kStops.size() - 2);
    const auto mix = [&](uint8_t Colour::*part) {
      return static_cast<uint8_t>(std::lround(std::lerp(
          kStops[below].*part, kStops[below + 1].*part, position - static_cast<double>(below))));
    };
    palette[heat] = {mix(&Colour::red), mix(&Colour::green), mix(&Colour::blue)};
  }
  for (size_t shade = 0; shade < kInkShades; ++shade) {
    const auto grey = static_cast<uint8_t>(
        std::lround(std::lerp(255, kInk, static_cast<double>(shade) / (kInkShades - 1))));
    palette[Canvas::kHeats + shade] = {grey, grey, grey};
  }
  return palette;
}

struct Release {
  void operator()(cairo_surface_t* surface) const { cairo_surface_destroy(surface); }
  void operator()(cairo_t* context) const { cairo_destroy(context); }
  void operator()(PangoLayout* layout) const { g_object_unref(layout); }
  void operator()(PangoFontDescription* font) const { pango_font_description_free(font); }
  void operator()(char* text) const { g_free(text); }
};
template <class Object>
using Owned = std::unique_ptr<Object, Release>;

void Check(cairo_status_t status) {
  if (status != CAIRO_STATUS_SUCCESS)
    throw std::runtime_error(std::string("cannot draw the picture: ") +
                             cairo_status_to_string(status));
}

Owned<cairo_surface_t> NewImage(cairo_format_t format, int width, int height) {
  Owned<cairo_surface_t> image(cairo_image_surface_create(format, width, height));
  Check(cairo_surface_status(image.get()));
  return image;
}

unsigned char* RowOf(cairo_surface_t* image, int y) {
  return cairo_image_surface_get_data(image) + ptrdiff_t{y} * cairo_image_surface_get_stride(image);
}

// How much of a text's width lies to the left of its position.
int WidthOnLeft(int width, Align align) {
  if (align == Align::kLeft) return 0;
  return align == Align::kCentre ? width / 2 : width;
}

// To Cairo every write succeeds. The file keeps any failure, and Finish() asks for it.
cairo_surface_t* NewSurface(OutputFile& file, int width, int height) {
  const std::string& format = file.Format();
  const auto write = [](void* to, const unsigned char* data, unsigned size) {
    static_cast<OutputFile*>(to)->AppendQuietly(data, size);
    return CAIRO_STATUS_SUCCESS;
  };
  if (format == ".svg") return cairo_svg_surface_create_for_stream(write, &file, width, height);
  if (format == ".pdf") return cairo_pdf_surface_create_for_stream(write, &file, width, height);
  const cairo_rectangle_t extent{0, 0, static_cast<double>(width), static_cast<double>(height)};
  return cairo_recording_surface_create(CAIRO_CONTENT_ALPHA, &extent);
}

}  // namespace

struct Canvas::State {
  void SetInk(double opacity) const {
    cairo_set_source_rgba(context.get(), kInk / 255, kInk / 255, kInk / 255, opacity);
  }

  // The recorded ink of some rows, as an image of how much of each pixel it covers.
  Owned<cairo_surface_t> InkOfRows(int first, int count) const {
    Owned<cairo_surface_t> image = NewImage(CAIRO_FORMAT_A8, width, count);
    const Owned<cairo_t> painter(cairo_create(image.get()));
    cairo_set_source_surface(painter.get(), surface.get(), 0, -first);
    cairo_paint(painter.get());
    Check(cairo_status(painter.get()));
    cairo_surface_flush(image.get());
    return image;
  }

  void CopyHeats(int y, std::span<uint8_t> row) const {
    for (const auto& [box, heats] : heat_maps) {
      if (y < box.y || y >= box.Bottom()) continue;
      std::copy_n(heats.begin() + ptrdiff_t{y - box.y} * box.width, box.width, row.begin() + box.x);
    }
  }

  // The ink is drawn a band of rows at a time, for Cairo's images end at 32,767 rows.
  void EncodePng() const {
    constexpr int kBandRows = 2048;
    Owned<cairo_surface_t> band;
    WritePng(file, width, height, palette, [&](int y, std::span<uint8_t> row) {
      if (y % kBandRows == 0) band = InkOfRows(y, std::min(kBandRows, height - y));
      const unsigned char* const cover = RowOf(band.get(), y % kBandRows);
      for (size_t x = 0; x < row.size(); ++x)
        row[x] = static_cast<uint8_t>(kHeats + cover[x] * kInkShades / 256);
      CopyHeats(y, row);
    });
  }

  OutputFile& file;
  int width, height;
  bool is_png;
  Palette palette = MakePalette();
  std::vector<std::pair<Box, std::vector<uint8_t>>> heat_maps = {};  // which wait for a PNG
  Owned<cairo_surface_t> surface = {};
  Owned<cairo_t> context = {};
  Owned<PangoLayout> layout = {};
};

Canvas::Canvas(OutputFile& file, int width, int height)
    : state_(new State{
          .file = file, .width = width, .height = height, .is_png = file.Format() == ".png"}) {
  state_->surface.reset(NewSurface(file, width, height));
  state_->context.reset(cairo_create(state_->surface.get()));
  cairo_t* const context = state_->context.get();
  Check(cairo_status(context));
  cairo_set_source_rgba(context, 1, 1, 1, state_->is_png ? 0 : 1);  // the paper is no ink
  cairo_paint(context);
  state_->layout.reset(pango_cairo_create_layout(context));
  const Owned<PangoFontDescription> font(pango_font_description_from_string("sans-serif"));
  pango_font_description_set_absolute_size(font.get(), kFontPixels * PANGO_SCALE);
  pango_layout_set_font_description(state_->layout.get(), font.get());
  pango_layout_set_single_paragraph_mode(state_->layout.get(), TRUE);
  pango_layout_set_auto_dir(state_->layout.get(), FALSE);
  pango_layout_set_ellipsize(state_->layout.get(), PANGO_ELLIPSIZE_MIDDLE);
}

Canvas::~Canvas() = default;

void Canvas::Fill(Box box, double opacity) {
  state_->SetInk(opacity);
  cairo_rectangle(state_->context.get(), box.x, box.y, box.width, box.height);
  cairo_fill(state_->context.get());
}

void Canvas::Outline(Box box) {
  for (const int y : {box.y - 1, box.Bottom()})
    Fill({.x = box.x - 1, .y = y, .width = box.width + 2, .height = 1});
  for (const int x : {box.x - 1, box.Right()})
    Fill({.x = x, .y = box.y, .width = 1, .height = box.height});
}

void Canvas::Curve(Box clip, std::span<const Point> points) {
  cairo_t* const context = state_->context.get();
  cairo_save(context);
  cairo_rectangle(context, clip.x, clip.y, clip.width, clip.height);
  cairo_clip(context);
  for (const Point& point : points) cairo_line_to(context, point.x, point.y);
  state_->SetInk(1);
  cairo_set_line_width(context, 1.25);
  cairo_set_line_join(context, CAIRO_LINE_JOIN_BEVEL);
  cairo_stroke(context);
  cairo_restore(context);
}

void Canvas::Text(Point at, const std::string& text, TextStyle style) {
  cairo_t* const context = state_->context.get();
  PangoLayout* const layout = state_->layout.get();
  const Owned<char> valid(g_utf8_make_valid(text.c_str(), -1));
  pango_layout_set_text(layout, valid.get(), -1);
  pango_layout_set_width(layout, style.most_width > 0 ? style.most_width * PANGO_SCALE : -1);
  int width = 0;
  int height = 0;
  pango_layout_get_pixel_size(layout, &width, &height);
  cairo_save(context);
  cairo_translate(context, std::round(at.x), std::round(at.y));
  if (style.upwards) cairo_rotate(context, -std::numbers::pi / 2);
  const int left = -WidthOnLeft(width, style.align);
  const int top = -height / 2;
  cairo_move_to(context, left, top);
  state_->SetInk(1);
  pango_cairo_show_layout(context, layout);
  cairo_restore(context);
  cairo_new_path(context);
}

void Canvas::HeatMap(Box box, std::vector<uint8_t> heats) {
  if (state_->is_png) {
    state_->heat_maps.emplace_back(box, std::move(heats));
    return;
  }
  const Owned<cairo_surface_t> image = NewImage(CAIRO_FORMAT_RGB24, box.width, box.height);
  auto heat = heats.begin();
  for (int y = 0; y < box.height; ++y) {
    auto* const pixels = reinterpret_cast<uint32_t*>(RowOf(image.get(), y));
    for (int x = 0; x < box.width; ++x) {
      const Colour colour = state_->palette[*heat++];
      pixels[x] = uint32_t{colour.red} << 16 | uint32_t{colour.green} << 8 | colour.blue;
    }
  }
  cairo_surface_mark_dirty(image.get());
  cairo_set_source_surface(state_->context.get(), image.get(), box.x, box.y);
  cairo_paint(state_->context.get());
}

void Canvas::Finish() {
  Check(cairo_status(state_->context.get()));
  if (state_->is_png) state_->EncodePng();
  cairo_surface_finish(state_->surface.get());
  Check(cairo_surface_status(state_->surface.get()));
  state_->file.ThrowIfFailed();
}

}  // namespace qft::cli
