// Welch's average of a spectrum's frames.

#include <cmath>

#include "signal/block_sums.h"
#include "signal/spectrum.h"

namespace qft::internal {

namespace {

// From a power to the options' kind.
class Level {
 public:
  explicit Level(const qft_spectrum_options& options)
      : kind_(options.kind), floor_db_(options.floor_db), floor_(std::pow(10.0, floor_db_ / 10)) {}

  double operator()(double power) const {
    if (kind_ == QFT_SPECTRUM_DB) return power <= floor_ ? floor_db_ : 10 * std::log10(power);
    return kind_ == QFT_SPECTRUM_MAGNITUDE ? std::sqrt(power) : power;
  }

 private:
  qft_spectrum_kind kind_;
  double floor_db_, floor_;
};

}  // namespace

template <class T>
qft_status Spectrum<T>::Welch(const qft_signal& signal, void* out, void* workspace) const noexcept {
  if (options.kind == QFT_SPECTRUM_COMPLEX) return QFT_ERROR_WRONG_CALL;
  if (signal.channels == 0) return QFT_OK;
  const size_t frames = framing.FrameCount(signal.length);
  if (frames == 0) return QFT_ERROR_BUFFER_SIZE;
  if (const qft_status status = Check(signal, Element::kReal, out, signal.channels,
                                      ByteRange::Of(workspace, WorkspaceBytes())))
    return status;
  const Layout input = framer_.LayoutOf(signal);
  const size_t width = framer_.Width(signal, input);
  const auto add = [&](size_t group, size_t first, size_t count, double* sums, T* own) {
    framer_.Run(sum_pipeline_, framer_.ChannelsOf(signal, input, group * width),
                framing.Start(first), count, Signals<T>::Rows(reinterpret_cast<T*>(sums), 0),
                static_cast<ptrdiff_t>(sum_doubles_ * sizeof(double) / sizeof(T)), own);
  };
  const auto finish = [&, level = Level(options)](size_t group, const double* totals) {
    for (size_t i = 0; i < std::min(width, signal.channels - group * width); ++i) {
      T* const row = static_cast<T*>(out) + (group * width + i) * bins;
      for (size_t k = 0; k < bins; ++k)
        row[k] = static_cast<T>(level(totals[i * sum_doubles_ + k] / static_cast<double>(frames)));
    }
  };
  BlockSums{.groups = DivideUp(signal.channels, width),
            .frames = frames,
            .block_frames = BlockSums::BlockFrames(options.fft_length, pipeline_.Grain()),
            .frame_scalars = width * options.fft_length,
            .doubles = width * sum_doubles_,
            .slot_doubles = width * sum_doubles_}
      .Run<T>(workers_, workspace, add, finish);
  return QFT_OK;
}

template qft_status Spectrum<float>::Welch(const qft_signal&, void*, void*) const noexcept;
template qft_status Spectrum<double>::Welch(const qft_signal&, void*, void*) const noexcept;

}  // namespace qft::internal
