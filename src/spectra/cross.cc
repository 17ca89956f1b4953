// Cross spectra, coherence and transfer functions between pairs of channels. A few frames of every
// channel are transformed at a time, and then multiplied pair by pair and added to sums. So a
// channel is transformed once, however many pairs it is in. The three outputs all come from the
// final sums.

#include <complex>

#include "base/parts.h"
#include "spectra/block_sums.h"
#include "spectra/spectrum.h"

namespace qft::internal {

namespace {

// The samples of each channel that are transformed at a time. So many repay loading and storing the
// sums.
constexpr size_t kSamplesAtOnce = 8192;

// The layout of one thread's slot in BlockSums. First come the sums: a row of powers for each
// channel, and a complex row for each pair. Then come the spectra of each channel, and room for as
// many products.
template <class T>
struct CrossSlot {
  size_t channels, pairs, bins;
  size_t frames;  // of each channel at a time

  // Where a pair's sums start.
  size_t PairSums(size_t pair) const { return (channels + 2 * pair) * bins; }
  size_t SumDoubles() const { return AlignedCount<double>(PairSums(pairs)); }
  size_t ChannelScalars() const { return AlignedCount<T>(frames * 2 * bins); }
  size_t Doubles() const {
    return SumDoubles() + (channels + 1) * ChannelScalars() * sizeof(T) / sizeof(double);
  }
};

size_t FramesAtOnce(size_t fft_length, size_t grain) {
  return RoundUp(DivideUp(kSamplesAtOnce, fft_length), grain);
}

// Writes the outputs of pair number `index`, from the totals of `frames` frames.
template <class T>
void WritePair(const CrossSlot<T>& slot, const double* totals, size_t frames, size_t index,
               qft_channel_pair pair, const CrossOutputs& out) {
  const auto write = [](void* to, size_t at, double re, double im) {
    if (to != nullptr)
      static_cast<std::complex<T>*>(to)[at] = {static_cast<T>(re), static_cast<T>(im)};
  };
  const auto count = static_cast<double>(frames);
  for (size_t k = 0; k < slot.bins; ++k) {
    const size_t at = index * slot.bins + k;
    const double xx = totals[pair.x * slot.bins + k];
    const double yy = totals[pair.y * slot.bins + k];
    const double re = totals[slot.PairSums(index) + 2 * k];
    const double im = totals[slot.PairSums(index) + 2 * k + 1];
    write(out.cross, at, re / count, im / count);
    if (out.transfer != nullptr) write(out.transfer, at, re / xx, im / xx);
    if (out.coherence != nullptr) {
      // |Pxy|^2 / (Pxx Pyy), divided first so that no square overflows.
      const double coherence = re / xx * (re / yy) + im / xx * (im / yy);
      static_cast<T*>(out.coherence)[at] = static_cast<T>(coherence);
    }
  }
}

}  // namespace

template <class T>
size_t Spectrum<T>::CrossWorkspaceBytes(size_t channels, size_t pairs) const {
  const CrossSlot<T> slot{.channels = channels,
                          .pairs = pairs,
                          .bins = bins,
                          .frames = FramesAtOnce(options.fft_length, pipeline_.Grain())};
  // With at most this many channels and pairs, the size below cannot overflow.
  const size_t most = PTRDIFF_MAX / 64 / slot.ChannelScalars() / (workers_.Threads() + 1);
  if (channels > most || pairs > most) return SIZE_MAX;
  return workers_.WorkspaceBytes() +
         (slot.SumDoubles() + workers_.Threads() * slot.Doubles()) * sizeof(double);
}

template <class T>
qft_status Spectrum<T>::CheckCross(const qft_signal& signal,
                                   std::span<const qft_channel_pair> pairs, const CrossOutputs& out,
                                   const void* workspace) const {
  const size_t bytes = CrossWorkspaceBytes(signal.channels, pairs.size());
  if (bytes == SIZE_MAX) return QFT_ERROR_OVERFLOW;
  if (out.cross == nullptr && out.coherence == nullptr && out.transfer == nullptr)
    return QFT_ERROR_NULL_POINTER;
  for (const qft_channel_pair& pair : pairs) {
    if (std::max(pair.x, pair.y) >= signal.channels) return QFT_ERROR_INVALID_ARGUMENT;
  }
  const ByteRange list = ByteRange::Of(pairs.data(), pairs.size_bytes());
  struct Output {
    const void* data;  // null if it is not wanted
    Element element;
    ByteRange written = {};
  };
  Output outputs[] = {{.data = out.cross, .element = Element::kInterleaved},
                      {.data = out.coherence, .element = Element::kReal},
                      {.data = out.transfer, .element = Element::kInterleaved}};
  for (Output& output : outputs) {
    if (output.data == nullptr) continue;
    if (const qft_status status =
            CheckAverage(signal, output.element, output.data, pairs.size(), workspace, bytes))
      return status;
    const size_t parts = output.element == Element::kReal ? 1 : 2;
    output.written = ByteRange::Of(output.data, pairs.size() * bins * parts * sizeof(T));
    if (!AreApart(list, output.written, ByteRange::Of(workspace, bytes))) return QFT_ERROR_OVERLAP;
  }
  return AreApart(outputs[0].written, outputs[1].written, outputs[2].written) ? QFT_OK
                                                                              : QFT_ERROR_OVERLAP;
}

template <class T>
qft_status Spectrum<T>::Cross(const qft_signal& signal, std::span<const qft_channel_pair> pairs,
                              const CrossOutputs& out, void* workspace) const noexcept {
  if (options.kind != QFT_SPECTRUM_COMPLEX) return QFT_ERROR_WRONG_CALL;
  if (pairs.empty()) return QFT_OK;
  if (const qft_status status = CheckCross(signal, pairs, out, workspace)) return status;
  const size_t frames = framing.FrameCount(signal.length);
  const Layout input = framer_.LayoutOf(signal);
  const CrossSlot<T> slot{.channels = signal.channels,
                          .pairs = pairs.size(),
                          .bins = bins,
                          .frames = FramesAtOnce(options.fft_length, pipeline_.Grain())};
  const auto add_frames = [&](size_t first, size_t count, double* sums, T* own) {
    const auto spectra = [&](size_t channel) {
      return reinterpret_cast<T*>(sums + slot.SumDoubles()) + channel * slot.ChannelScalars();
    };
    T* const products = spectra(signal.channels);
    const auto row = static_cast<ptrdiff_t>(bins);
    for (size_t i = 0; i < signal.channels; i += framer_.ChannelsAtOnce(signal, input)) {
      framer_.Run(pipeline_, framer_.ChannelsOf(signal, input, i), framing.Start(first), count,
                  Signals<T>::Rows(spectra(i), 2 * bins),
                  static_cast<ptrdiff_t>(slot.ChannelScalars()), own);
    }
    const bool needs_powers = out.coherence != nullptr || out.transfer != nullptr;
    if (needs_powers) {
      for (size_t i = 0; i < signal.channels; ++i) {
        pointwise_.powers(spectra(i), products, count * bins);
        pointwise_.accumulate(products, row, count, sums + i * bins, bins);
      }
    }
    for (size_t i = 0; i < pairs.size(); ++i) {
      pointwise_.cross_powers(spectra(pairs[i].x), spectra(pairs[i].y), products, count * bins);
      pointwise_.accumulate(products, 2 * row, count, sums + slot.PairSums(i), 2 * bins);
    }
  };
  const auto add = [&](size_t /*group*/, size_t first, size_t count, double* sums, T* own) {
    for (size_t done = 0; done < count; done += slot.frames)
      add_frames(first + done, std::min(slot.frames, count - done), sums, own);
  };
  const auto finish = [&](size_t /*group*/, const double* totals) {
    for (size_t i = 0; i < pairs.size(); ++i) WritePair(slot, totals, frames, i, pairs[i], out);
  };
  BlockSums{.groups = 1,
            .frames = frames,
            .block_frames = BlockSums::BlockFrames(options.fft_length, slot.frames),
            .frame_scalars = signal.channels * options.fft_length,
            .doubles = slot.SumDoubles(),
            .slot_doubles = slot.Doubles()}
      .Run<T>(workers_, workspace, add, finish);
  return QFT_OK;
}

template size_t Spectrum<float>::CrossWorkspaceBytes(size_t, size_t) const;
template qft_status Spectrum<float>::Cross(const qft_signal&, std::span<const qft_channel_pair>,
                                           const CrossOutputs&, void*) const noexcept;
#if QFT_DOUBLE
template size_t Spectrum<double>::CrossWorkspaceBytes(size_t, size_t) const;
template qft_status Spectrum<double>::Cross(const qft_signal&, std::span<const qft_channel_pair>,
                                            const CrossOutputs&, void*) const noexcept;
#endif

}  // namespace qft::internal
