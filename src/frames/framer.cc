// How a Framer copies a stretch. CopyChannels converts the samples and separates the channels,
// CopyPrepared pre-emphasises a signal and fills it up, and Extend supplies the samples beyond its
// ends.

#include "frames/framer.h"

#include "base/parts.h"

namespace qft::internal {

namespace {

// Interleaved integers are converted as they lie, a piece at a time, and then separated. That takes
// all that lies between the wanted channels too, and so repays only up to this stride.
constexpr ptrdiff_t kLongestConvertedStride = 32;
constexpr size_t kPieceScalars = 1024;

}  // namespace

template <class T>
Framer<T>::Framer(const Framing& where, SampleType type, Target target, Preparation preparation)
    : framing(where),
      type_(type),
      preparation_(preparation),
      emphasise_(ChoosePointwise<T>(target).emphasise),
      restride_(ChooseRestride<T>(target)),
      convert_(ChooseConvert<T>(target, type.format)),
      copy_(ChooseConvert<T>(target, QFT_SAMPLE_FLOAT)) {}

template <class T>
size_t Framer<T>::AtOnce(const Channels& all, size_t most) const {
  const bool are_interleaved = type_.parts == 1 && all.distance == 1 && all.stride != 1;
  const bool can_be_separated =
      type_.format == QFT_SAMPLE_FLOAT ||
      (all.stride >= static_cast<ptrdiff_t>(all.count) && all.stride <= kLongestConvertedStride);
  return are_interleaved && can_be_separated ? std::min(all.count, most) : 1;
}

template <class T>
Signals<const T> Framer<T>::RowsOf(const Cut& cut, const Signals<T>& stretches) const {
  if (FramesInPlace(cut) == cut.frames) return InPlace(cut);
  Copy(cut.channels, cut.start, Span(cut.frames) / type_.parts, stretches);
  return stretches.Const();
}

// Copies samples that are all in memory, and pre-emphasises them if they need it.
template <class T>
void Framer<T>::CopyEmphasised(const Channels& channel, ptrdiff_t first, size_t samples,
                               T* out) const {
  const void* const start = Sample(channel, first * channel.stride);
  const bool in_one_trip = Emphasises(channel) && IsFloatRow(channel);
  if (!in_one_trip) ConverterOf(channel)(start, channel.stride, 1, out, samples);
  if (!Emphasises(channel)) return;
  const auto factor = static_cast<T>(preparation_.preemphasis);
  emphasise_(in_one_trip ? static_cast<const T*>(start) : out, factor, out, samples);
  // The kernel knows no sample before its first, so that one is done again, as the second of two.
  T pair[] = {first > 0 ? SampleAt(channel, first - 1) : static_cast<T>(channel.previous),
              SampleAt(channel, first)};
  emphasise_(pair, factor, pair, 2);
  out[0] = pair[1];
}

// Copies samples of the filled channel: its own, any repeats of them, and then zeros.
template <class T>
void Framer<T>::CopyPrepared(const Channels& channel, ptrdiff_t first, size_t samples,
                             T* out) const {
  const ptrdiff_t own = channel.length - channel.missing;
  ptrdiff_t first_zero = own;
  if (own > 0 && preparation_.fill == QFT_FILL_REPEAT) first_zero = channel.length;
  if (own > 0 && preparation_.fill == QFT_FILL_WHOLE_REPEATS)
    first_zero = channel.length / own * own;
  first_zero = std::clamp(first_zero, first, first + static_cast<ptrdiff_t>(samples));
  for (ptrdiff_t i = first; i < first_zero;) {
    const ptrdiff_t run = std::min(first_zero - i, own - i % own);
    CopyEmphasised(channel, i % own, static_cast<size_t>(run), out + (i - first));
    i += run;
  }
  std::fill(out + (first_zero - first), out + samples, T{0});
}

// Copies samples from `first` on, forwards for a direction of 1 and backwards for -1. A direction
// of 0 repeats the first.
template <class T>
void Framer<T>::CopyRun(const Channels& channel, ptrdiff_t first, ptrdiff_t direction,
                        size_t samples, T* out) const {
  if (!Prepares(channel)) {
    ConverterOf(channel)(Sample(channel, first * channel.stride), direction * channel.stride,
                         type_.parts, out, samples);
  } else if (direction == 0) {
    CopyPrepared(channel, first, 1, out);
    std::fill_n(out + 1, samples - 1, out[0]);
  } else if (direction > 0) {
    CopyPrepared(channel, first, samples, out);
  } else {
    CopyPrepared(channel, first + 1 - static_cast<ptrdiff_t>(samples), samples, out);
    std::reverse(out, out + samples);
  }
}

// Writes the samples from `first` up to `end` of the extended signal, which all lie beyond one of
// the channel's ends. It copies them in runs that each go one way through the channel.
template <class T>
void Framer<T>::Extend(const Channels& channel, ptrdiff_t first, ptrdiff_t end, T* out) const {
  const ptrdiff_t last = channel.length - 1;
  // A reflected signal is periodic: it rises through the channel and falls back. A mirror repeats
  // the sample at each turn.
  const ptrdiff_t repeated = framing.extension == Extension::kMirror ? 1 : 0;
  const ptrdiff_t period = 2 * (last + repeated);
  const bool reflects = framing.extension != Extension::kEdge && period > 0;
  // Any extension ends `after` samples past the channel. Beyond that, cover_end reads zeros.
  const ptrdiff_t first_zero = framing.extension == Extension::kZeros
                                   ? first
                                   : std::clamp(channel.length + framing.after, first, end);
  for (ptrdiff_t i = first; i < first_zero;) {
    // Without reflection, the one run repeats the nearer end.
    ptrdiff_t from = i < 0 ? 0 : last;
    ptrdiff_t direction = 0;
    ptrdiff_t run = first_zero - i;
    if (reflects) {
      const ptrdiff_t phase = (i % period + period) % period;
      if (phase <= last) {
        direction = 1;
        from = phase;
        run = std::min(run, last + 1 - phase);
      } else {
        direction = -1;
        from = period - repeated - phase;
        run = std::min(run, period - phase);
      }
    }
    CopyRun(channel, from, direction, static_cast<size_t>(run),
            out + static_cast<size_t>(i - first) * type_.parts);
    i += run;
  }
  std::fill(out + static_cast<size_t>(first_zero - first) * type_.parts,
            out + static_cast<size_t>(end - first) * type_.parts, T{0});
}

template <class T>
void Framer<T>::CopyChannels(const Channels& channels, ptrdiff_t first, size_t samples,
                             const Signals<T>& rows) const {
  const auto sample = [&](size_t i, size_t channel = 0) {
    return Sample(channels, (first + static_cast<ptrdiff_t>(i)) * channels.stride +
                                static_cast<ptrdiff_t>(channel) * channels.distance);
  };
  const auto separate = [&](const T* interleaved, const Signals<T>& to, size_t count) {
    restride_.to_rows(Signals<const T>::Reals(interleaved, channels.stride, 1), to, count,
                      channels.count);
  };
  if (AtOnce(channels, channels.count) == 1) {
    for (size_t i = 0; i < channels.count; ++i)
      ConverterOf(channels)(sample(0, i), channels.stride, type_.parts, rows.From(i).even, samples);
  } else if (type_.format == QFT_SAMPLE_FLOAT) {
    separate(static_cast<const T*>(sample(0)), rows, samples);
  } else {
    const auto stride = static_cast<size_t>(channels.stride);
    const size_t piece_samples = std::bit_floor(kPieceScalars / stride);
    alignas(kAlignmentBytes) T piece[kPieceScalars];
    for (size_t done = 0; done < samples; done += piece_samples) {
      const size_t count = std::min(piece_samples, samples - done);
      convert_(sample(done), 1, 1, piece, (count - 1) * stride + channels.count);
      separate(piece, rows.After(done), count);
    }
  }
}

// Writes `samples` samples of each extended channel, from `start` on, to its row.
template <class T>
void Framer<T>::Copy(const Channels& channels, ptrdiff_t start, size_t samples,
                     const Signals<T>& rows) const {
  const ptrdiff_t end = start + static_cast<ptrdiff_t>(samples);
  // The part of them that lies inside the signal.
  const ptrdiff_t inside = std::clamp<ptrdiff_t>(0, start, end);
  const ptrdiff_t inside_end = std::clamp(channels.length, start, end);
  const auto rows_at = [&](ptrdiff_t sample) {
    return rows.After(static_cast<size_t>(sample - start) * type_.parts);
  };
  CopyInside(channels, inside, static_cast<size_t>(inside_end - inside), rows_at(inside));
  if (start == inside && end == inside_end) return;
  for (size_t i = 0; i < channels.count; ++i) {
    const Channels channel = Some(channels, i, 1);
    if (start < inside) Extend(channel, start, inside, rows.From(i).even);
    if (inside_end < end) Extend(channel, inside_end, end, rows_at(inside_end).From(i).even);
  }
}

template class Framer<float>;
#if QFT_DOUBLE
template class Framer<double>;
#endif

}  // namespace qft::internal
