#include "cli/output/palette_png.h"

#include <png.h>
#include <zlib.h>

#include <csetjmp>
#include <new>
#include <stdexcept>
#include <vector>

namespace qft::cli {

namespace {

// libpng's state, whose failures become exceptions.
struct PngEncoder {
  PngEncoder() = default;
  PngEncoder(const PngEncoder&) = delete;
  PngEncoder& operator=(const PngEncoder&) = delete;
  ~PngEncoder() { png_destroy_write_struct(&png, &info); }

  // libpng leaves a failed call by a long jump, so `call` may own nothing.
  template <class Call>
  void Try(const Call& call) {
    if (info == nullptr) throw std::bad_alloc();
    if (setjmp(png_jmpbuf(png)) != 0)
      throw std::runtime_error("cannot encode the picture");  // NOLINT(cert-err52-cpp)
    call();
  }

  png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, nullptr, nullptr, nullptr);
  png_infop info = png_create_info_struct(png);
};

}  // namespace

void WritePng(OutputFile& file, int width, int height, const Palette& palette,
              const std::function<void(int, std::span<uint8_t>)>& fill) {
  std::array<png_color, 256> colours{};
  for (size_t i = 0; i < colours.size(); ++i)
    colours[i] = {.red = palette[i].red, .green = palette[i].green, .blue = palette[i].blue};
  PngEncoder encoder;
  encoder.Try([&] {
    const auto write = [](png_structp png, png_bytep data, size_t size) {
      static_cast<OutputFile*>(png_get_io_ptr(png))->AppendQuietly(data, size);
    };
    png_set_write_fn(encoder.png, &file, write, [](png_structp /*png*/) {});
    png_set_user_limits(encoder.png, PNG_UINT_31_MAX, PNG_UINT_31_MAX);
    png_set_IHDR(encoder.png, encoder.info, static_cast<png_uint_32>(width),
                 static_cast<png_uint_32>(height), 8, PNG_COLOR_TYPE_PALETTE, PNG_INTERLACE_NONE,
                 PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
    png_set_PLTE(encoder.png, encoder.info, colours.data(), static_cast<int>(colours.size()));
    // Neighbours in the palette are alike, so the differences between pixels are small. A search
    // for repeats would find few, so only runs are looked for.
    png_set_filter(encoder.png, 0, PNG_FILTER_SUB);
    png_set_compression_strategy(encoder.png, Z_RLE);
    png_write_info(encoder.png, encoder.info);
  });
  std::vector<uint8_t> row(static_cast<size_t>(width));
  for (int y = 0; y < height; ++y) {
    fill(y, row);
    encoder.Try([&] { png_write_row(encoder.png, row.data()); });
  }
  encoder.Try([&] { png_write_end(encoder.png, nullptr); });
  file.ThrowIfFailed();
}

}  // namespace qft::cli
