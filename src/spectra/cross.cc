// Cross spectra, coherence and transfer functions between pairs of channels. This file checks a
// call, and derives the three outputs from the final sums of cross_sums.h.

#include <complex>

#include "base/parts.h"
#include "spectra/spectrum.h"

namespace qft::internal {

namespace {

// Writes the outputs of pair number `index`, from the totals of `frames` frames.
template <class T>
void WritePair(const CrossSlot<T>& slot, const double* totals, size_t bins, size_t frames,
               size_t index, qft_channel_pair pair, const CrossOutputs& out) {
  const auto write = [](void* to, size_t at, double re, double im) {
    if (to != nullptr)
      static_cast<std::complex<T>*>(to)[at] = {static_cast<T>(re), static_cast<T>(im)};
  };
  const auto count = static_cast<double>(frames);
  for (size_t k = 0; k < bins; ++k) {
    const size_t at = index * bins + k;
    const double xx = totals[pair.x * slot.row + k];
    const double yy = totals[pair.y * slot.row + k];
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
  const CrossSlot<T> slot = cross_.SlotFor(channels, pairs);
  // With at most this many channels and pairs, the size below cannot overflow.
  const size_t most = PTRDIFF_MAX / 64 / slot.ChannelScalars() / (workers.Threads() + 1);
  if (channels > most || pairs > most) return SIZE_MAX;
  return workers.WorkspaceBytes() +
         (slot.SumDoubles() + workers.Threads() * slot.Doubles()) * sizeof(double);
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
  const Cut all = WholeOf(signal);
  const CrossSlot<T> slot = cross_.SlotFor(signal.channels, pairs.size());
  const bool wants_powers = out.coherence != nullptr || out.transfer != nullptr;
  const auto add = [&](size_t /*group*/, Range frames, double* sums, T* own) {
    cross_.Add(job.framer.Part(all, frames.first, frames.count), pairs, wants_powers, sums, own);
  };
  const auto finish = [&](size_t /*group*/, const double* totals) {
    for (size_t i = 0; i < pairs.size(); ++i)
      WritePair(slot, totals, bins, all.frames, i, pairs[i], out);
  };
  BlockSums{.groups = 1,
            .frames = {0, all.frames},
            .block_frames = BlockSums::BlockFrames(options.fft_length, slot.frames),
            .frame_scalars = signal.channels * options.fft_length,
            .doubles = slot.SumDoubles(),
            .slot_doubles = slot.Doubles()}
      .RunToTotals<T>(workers, workspace, add, finish);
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
