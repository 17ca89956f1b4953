// How a Framer gets at the frames. Run cuts a call into runs of frames. It hands a run to the
// pipeline where it lies if it can, and otherwise has Copy put the run's samples into a stretch.
// Copy converts and separates the channels, and leaves to Extend the samples beyond the signal's
// ends.

#include "frames/framer.h"

#include "base/parts.h"

namespace qft::internal {

namespace {

// A stretch is this much longer than a frame, so that overlapping frames share the copy.
constexpr size_t kStretchExtra = 8192;

}  // namespace

template <class T>
Framer<T>::Framer(const Framing& framing, SampleType type, const Problem& job,
                  bool several_channels)
    : framing_(framing),
      type_(type),
      restride_(ChooseRestride<T>(job.target)),
      convert_(ChooseConvert<T>(job.target, type.format)),
      stretches_(2 * job.n, framing.frame_length * type.parts + kStretchExtra, AlignedCount<T>(1),
                 several_channels ? kChannelsAtOnce : 1) {}

// Writes the samples from `first` up to `end` of the extended signal, which all lie beyond one of
// the channel's ends. It copies them in runs that each go one way through the channel.
template <class T>
void Framer<T>::Extend(const Channels& channel, ptrdiff_t first, ptrdiff_t end, T* out) const {
  const ptrdiff_t last = channel.length - 1;
  // A reflected signal is periodic: it rises through the channel and falls back. A mirror repeats
  // the sample at each turn.
  const ptrdiff_t repeated = framing_.extension == Extension::kMirror ? 1 : 0;
  const ptrdiff_t period = 2 * (last + repeated);
  const bool reflects = framing_.extension != Extension::kEdge && period > 0;
  // Any extension ends `after` samples past the channel. Beyond that, cover_end reads zeros.
  const ptrdiff_t first_zero = framing_.extension == Extension::kZeros
                                   ? first
                                   : std::clamp(channel.length + framing_.after, first, end);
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
    convert_(Sample(channel.data, from * channel.stride), direction * channel.stride, type_.parts,
             out + static_cast<size_t>(i - first) * type_.parts, static_cast<size_t>(run));
    i += run;
  }
  std::fill(out + static_cast<size_t>(first_zero - first) * type_.parts,
            out + static_cast<size_t>(end - first) * type_.parts, T{0});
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
  if (inside < inside_end) {
    const void* const data = Sample(channels.data, inside * channels.stride);
    const auto count = static_cast<size_t>(inside_end - inside);
    if (channels.count == 1) {
      convert_(data, channels.stride, type_.parts, rows_at(inside).even, count);
    } else {
      const auto interleaved =
          Signals<const T>::Reals(static_cast<const T*>(data), channels.stride, channels.distance);
      restride_.to_rows(interleaved, rows_at(inside), count, channels.count);
    }
  }
  for (size_t i = 0; i < channels.count; ++i) {
    const Channels channel{
        .data = Sample(channels.data, static_cast<ptrdiff_t>(i) * channels.distance),
        .length = channels.length,
        .stride = channels.stride};
    if (start < inside) Extend(channel, start, inside, rows.From(i).even);
    if (inside_end < end) Extend(channel, inside_end, end, rows_at(inside_end).From(i).even);
  }
}

template <class T>
void Framer<T>::Run(const Pipeline<T>& pipeline, const Channels& channels, ptrdiff_t start,
                    size_t count, Signals<T> out, ptrdiff_t channel_distance,
                    T* workspace) const noexcept {
  const size_t pitch = stretches_.Pitch(channels.count);
  const size_t grain = pipeline.Grain();
  const auto stretches = Signals<T>::Rows(workspace, pitch);
  const bool contiguous =
      channels.stride == 1 && channels.count == 1 && type_.format == QFT_SAMPLE_FLOAT;
  while (count > 0) {
    // Whether the next frames can be read where they lie.
    const bool direct = contiguous && start >= 0 &&
                        start + static_cast<ptrdiff_t>(framing_.frame_length) <= channels.length;
    const size_t samples_at_hand =
        direct ? static_cast<size_t>(channels.length - start) : pitch / type_.parts;
    size_t run = std::min(count, framing_.FramesWithin(samples_at_hand));
    if (contiguous && start < 0) {  // Only the frames that start in the margin need the copy.
      const size_t frames_in_margin = DivideUp(static_cast<size_t>(-start), framing_.hop);
      run = std::min(run, RoundUp(frames_in_margin, grain));
    }
    if (run < count && run > grain) run -= run % grain;  // Whole grains run at full speed.
    if (!direct) Copy(channels, start, (run - 1) * framing_.hop + framing_.frame_length, stretches);
    for (size_t i = 0; i < channels.count; ++i) {
      const T* const samples =
          direct ? static_cast<const T*>(Sample(channels.data, start)) : stretches.From(i).even;
      const ptrdiff_t offset = static_cast<ptrdiff_t>(i) * channel_distance;
      const auto frames = Signals<const T>::Rows(samples, framing_.hop * type_.parts);
      const Signals<T> results(out.even + offset, out.odd + offset, out.stride, out.distance);
      pipeline.Run({frames, results, run}, workspace + Scalars());
    }
    out = out.From(run);
    start += static_cast<ptrdiff_t>(run * framing_.hop);
    count -= run;
  }
}

template class Framer<float>;
#if QFT_DOUBLE
template class Framer<double>;
#endif

}  // namespace qft::internal
