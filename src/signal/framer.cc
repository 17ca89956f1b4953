#include "signal/framer.h"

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

// Samples `first` up to `end` of the extended signal, in runs that each go one way through it.
template <class T>
void Framer<T>::Extend(const Channels& channel, ptrdiff_t first, ptrdiff_t end, T* out) const {
  const ptrdiff_t last = channel.length - 1;
  const ptrdiff_t repeated = framing_.extension == Extension::kMirror ? 1 : 0;
  const ptrdiff_t period = 2 * (last + repeated);
  const ptrdiff_t extended = framing_.extension == Extension::kZeros
                                 ? first
                                 : std::clamp(channel.length + framing_.after, first, end);
  for (ptrdiff_t i = first, run = 0; i < extended; i += run) {
    ptrdiff_t from = i < 0 ? 0 : last;
    ptrdiff_t direction = 0;
    run = extended - i;
    if (framing_.extension != Extension::kEdge && period > 0) {
      const ptrdiff_t phase = (i % period + period) % period;
      direction = phase <= last ? 1 : -1;
      from = phase <= last ? phase : period - repeated - phase;
      run = std::min(run, phase <= last ? last + 1 - phase : period - phase);
    }
    convert_(Sample(channel.data, from * channel.stride), direction * channel.stride, type_.parts,
             out + static_cast<size_t>(i - first) * type_.parts, static_cast<size_t>(run));
  }
  std::fill(out + static_cast<size_t>(extended - first) * type_.parts,
            out + static_cast<size_t>(end - first) * type_.parts, T{0});
}

template <class T>
void Framer<T>::Copy(const Channels& channels, ptrdiff_t start, size_t samples,
                     const Signals<T>& rows) const {
  const ptrdiff_t end = start + static_cast<ptrdiff_t>(samples);
  const ptrdiff_t first = std::clamp<ptrdiff_t>(0, start, end);
  const ptrdiff_t last = std::clamp(channels.length, start, end);
  const auto from = [&](ptrdiff_t i) {
    return rows.After(static_cast<size_t>(i - start) * type_.parts);
  };
  if (first < last) {
    const void* const data = Sample(channels.data, first * channels.stride);
    const auto count = static_cast<size_t>(last - first);
    channels.count == 1
        ? convert_(data, channels.stride, type_.parts, from(first).even, count)
        : restride_.to_rows(Signals<const T>::Reals(static_cast<const T*>(data), channels.stride,
                                                    channels.distance),
                            from(first), count, channels.count);
  }
  for (size_t i = 0; i < channels.count; ++i) {
    const Channels channel{Sample(channels.data, static_cast<ptrdiff_t>(i) * channels.distance),
                           channels.length, channels.stride};
    if (start < first) Extend(channel, start, first, rows.From(i).even);
    if (last < end) Extend(channel, last, end, from(last).From(i).even);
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
    const bool direct = contiguous && start >= 0 &&
                        start + static_cast<ptrdiff_t>(framing_.frame_length) <= channels.length;
    size_t run =
        std::min(count, framing_.FramesWithin(direct ? static_cast<size_t>(channels.length - start)
                                                     : pitch / type_.parts));
    if (contiguous && start < 0)
      run = std::min(run, RoundUp(DivideUp(static_cast<size_t>(-start), framing_.hop), grain));
    if (run < count && run > grain) run -= run % grain;
    if (!direct) Copy(channels, start, (run - 1) * framing_.hop + framing_.frame_length, stretches);
    for (size_t i = 0; i < channels.count; ++i) {
      const T* const samples =
          direct ? static_cast<const T*>(Sample(channels.data, start)) : stretches.From(i).even;
      const ptrdiff_t offset = static_cast<ptrdiff_t>(i) * channel_distance;
      pipeline.Run({Signals<const T>::Rows(samples, framing_.hop * type_.parts),
                    {out.even + offset, out.odd + offset, out.stride, out.distance},
                    run},
                   workspace + Scalars());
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
