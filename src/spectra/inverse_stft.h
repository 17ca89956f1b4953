// The least-squares inverse of an STFT, on one thread: each sample is the sum of the windowed
// frames that hold it, over the sum of their squared windows. A pipeline transforms the frames and
// adds them up in a stretch. The stretch's finished samples are corrected near the signal's ends,
// and copied to the caller's layout. qft_istft and Griffin-Lim both rest on it.

#pragma once

#include <algorithm>
#include <vector>

#include "frames/stretches.h"
#include "plan/audio.h"
#include "spectra/end_gains.h"
#include "spectra/spectrum_options.h"

namespace qft::internal {

// What an inverse is made from: the arguments of the spectrum, checked.
struct InverseRequest {
  // Throws if an argument is out of range, or unless it `is_lenient`, if the window and the hop
  // cannot reconstruct.
  InverseRequest(qft_precision precision, size_t frame_length,
                 const qft_spectrum_options* given_spectrum_options,
                 const qft_options* given_options, bool is_lenient);

  qft_options options;
  qft_spectrum_options spectrum_options;
  std::vector<double> window;
  Framing framing;
  Gain gain;
  double least_weight;  // A sample with no more than this is not recovered.
};

template <class T>
class InverseStft {
 public:
  QFT_COLD explicit InverseStft(const InverseRequest& request)
      : framing(request.framing),
        bins(request.spectrum_options.fft_length / 2 + 1),
        ends(framing, request.window, request.least_weight, WidestTarget<T>(request.options)),
        inverse_(Inverse(request)),
        stretch_frames_(
            framing.hop > framing.frame_length
                ? 1
                : RoundUp(DivideUp(std::max(framing.frame_length, kStretchSamples), framing.hop),
                          inverse_.Grain())),
        stretch_samples_(stretch_frames_ * framing.hop + framing.frame_length),
        stretches_(stretch_samples_, stretch_samples_, AlignedCount<T>(1)),
        restride_(ChooseRestride<T>(WidestTarget<T>(request.options))) {}

  size_t WorkspaceScalars() const { return stretches_.Scalars() + inverse_.WorkspaceScalars(); }
  size_t MostChannels() const { return stretches_.MostChannels(); }
  size_t StretchFrames() const { return stretch_frames_; }

  // The complex values in the spectrogram of `length` samples; SIZE_MAX on overflow.
  size_t InputSize(size_t length) const {
    const size_t frames = framing.FrameCount(length);
    return length > PTRDIFF_MAX || frames > SIZE_MAX / bins ? SIZE_MAX : frames * bins;
  }

  // Writes `length` samples of several channels, a stretch of each at a time. Those that none of
  // the `frames` reaches are 0. spectra_of(channel, some frames) gives the bins of up to
  // StretchFrames(), with no gap between them.
  template <class SpectraOf>
  void Run(const SpectraOf& spectra_of, size_t frames, const Signals<T>& out, size_t channels,
           size_t length, T* workspace) const {
    const size_t hop = framing.hop;
    const size_t overlap = framing.frame_length - std::min(hop, framing.frame_length);
    const auto margin = static_cast<size_t>(framing.before);
    const auto rows = Signals<T>::Rows(workspace, stretches_.Pitch(channels));
    const ptrdiff_t stride = out.stride / 2;
    frames = std::min(frames, DivideUp(margin + length, hop));  // Later ones start past the end.
    size_t written = 0;
    for (size_t frame = 0; frame < frames; frame += stretch_frames_) {
      const size_t count = std::min(stretch_frames_, frames - frame);
      // These frames complete their own hops, and the last frames also all that remains. `first`
      // and `end` are the signal's part of that, counted from the start of the first frame.
      const size_t start = frame * hop;
      const bool is_last = frame + count == frames;
      const size_t completed = count * hop + (is_last ? overlap : 0);
      const size_t first = std::max(start, margin);
      const size_t end = std::min(start + completed, margin + length);
      for (size_t channel = 0; channel < channels; ++channel) {
        T* const sums = rows.From(channel).even;
        // The stretch starts with the unfinished sums that the previous one ended with.
        if (frame == 0) {
          std::fill_n(sums, overlap, T{0});
        } else {
          std::copy_n(sums + stretch_frames_ * hop, overlap, sums);
        }
        std::fill_n(sums + overlap, count * hop, T{0});
        inverse_.Run({Signals<const T>::Rows(spectra_of(channel, Range{frame, count}), 2 * bins),
                      Signals<T>::Rows(sums, hop), count},
                     workspace + stretches_.Scalars());
        if (first < end) ends.Apply(frames, first, end, sums + (first - start));
      }
      if (first >= end) continue;
      T* const first_sample = out.even + static_cast<ptrdiff_t>(first - margin) * stride;
      restride_.from_rows(Signals<T>::Reals(first_sample, stride, out.distance),
                          rows.After(first - start), end - first, channels);
      written = end - margin;
    }
    for (size_t channel = 0; channel < channels; ++channel) {
      for (size_t i = written; i < length; ++i)
        out.From(channel).even[static_cast<ptrdiff_t>(i) * stride] = 0;
    }
  }

  const Framing framing;
  const size_t bins;
  const EndGains<T> ends;

 private:
  // Frames are added up in a stretch of this many samples, which stays in the first-level cache.
  static constexpr size_t kStretchSamples = 2048;

  // The pipeline that undoes the spectrum's scaling, transforms a frame and adds it to its
  // neighbours.
  static Pipeline<T> Inverse(const InverseRequest& request) {
    const size_t n = request.spectrum_options.fft_length;
    const double round_trip = static_cast<double>(n) * request.gain.single * request.gain.twin;
    return RowPipeline<T>(QFT_C2R, n, request.options, {.unpaired_gain = request.gain.twin},
                          {.overlap_window = SynthesisWindow(request.window, request.framing.hop,
                                                             round_trip, request.least_weight)});
  }

  Pipeline<T> inverse_;
  size_t stretch_frames_, stretch_samples_;
  Stretches stretches_;
  RestrideKernels<T> restride_;
};

}  // namespace qft::internal
