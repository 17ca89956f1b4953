// What the spectrum stream and the Welch stream share: a spectrum, the frames of a signal that
// comes in blocks, and the checks of a block.

#pragma once

#include "base/failure.h"
#include "frames/stream_framer.h"
#include "qft/stream.h"
#include "spectra/spectrum.h"

namespace qft::internal {

template <class T>
struct StreamedSignal {
  // `at_once` is as for a StreamFramer.
  StreamedSignal(const Spectrum<T>& offline, size_t channels, size_t at_once)
      : spectrum(Shared::ShareOf(offline)),
        frames(offline.framing, offline.samples.parts, channels, at_once) {}

  // Checks a block, and sets `bytes` to the addresses of its samples, if it has any.
  qft_status Locate(const qft_signal& block, ByteRange& bytes) const {
    if (block.channels != frames.ChannelCount()) return QFT_ERROR_INVALID_ARGUMENT;
    if (block.length == 0) return QFT_OK;
    const Framer<T>& framer = spectrum->job.framer;
    if (const qft_status status = CheckPointers({block.data}, framer.NumberBytes())) return status;
    if (IsShortRow(block)) {
      bytes = ByteRange::Of(block.data, block.length * framer.Parts() * framer.NumberBytes());
      return QFT_OK;
    }
    const Layout layout = framer.LayoutOf(block);
    if (block.channels > layout.MostSignals()) return QFT_ERROR_OVERFLOW;
    bytes = layout.Range(block.data, block.channels);
    return QFT_OK;
  }

  // For a block that has passed Locate.
  Channels ChannelsOf(const qft_signal& block) const {
    if (IsShortRow(block) || block.length == 0)
      return {.data = block.data,
              .length = static_cast<ptrdiff_t>(block.length),
              .count = block.channels};
    return Framer<T>::ChannelsOf(block, spectrum->job.framer.LayoutOf(block));
  }

  static bool IsShortRow(const qft_signal& block) {
    return block.channels == 1 && internal::IsShortRow(block.length, block.layout.sample_stride);
  }

  Shared::Share<Spectrum<T>> spectrum;
  StreamFramer<T> frames;
};

// Returns a Stream<T> for the spectrum's precision, as its base.
template <class Base, template <class> class Stream>
QFT_COLD Base* NewStreamOf(const qft_spectrum* spectrum, size_t channels) {
  Require(spectrum != nullptr, QFT_ERROR_NULL_POINTER, "the stream's spectrum is null");
  Require(channels >= 1 && channels <= QFT_MAX_CHANNELS, QFT_ERROR_INVALID_ARGUMENT, "channels is ",
          channels, "; use 1 to ", QFT_MAX_CHANNELS);
  // Each channel's samples, bins and sums must not overflow where size_t has 32 bits.
  const size_t channel_scalars = 2 * (spectrum->options.fft_length + BatchSize::kMostSamples);
  Require(channel_scalars <= PTRDIFF_MAX / sizeof(double) / channels, QFT_ERROR_OVERFLOW,
          "a stream of ", channels, " such channels is too large to address; use fewer");
  return WithReal<Base*>(spectrum->precision, [&]<class T>(T /*type*/) {
    return new Stream<T>(static_cast<const Spectrum<T>&>(*spectrum), channels);
  });
}

}  // namespace qft::internal
