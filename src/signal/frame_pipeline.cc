#include "signal/frame_pipeline.h"

#include <algorithm>

#include "planner/machine.h"
#include "signal/spectrum_options.h"

namespace qft::internal {

namespace {

// Subtracts the mean or the least-squares line. The sums are in double, as an offset may dwarf the
// signal.
template <class T>
void Detrend(qft_detrend detrend, const T* in, T* out, size_t n) {
  const auto length = static_cast<double>(n);
  const double centre = (length - 1) / 2;
  double sum = 0;
  double moment = 0;
  for (size_t i = 0; i < n; ++i) {
    sum += in[i];
    moment += (static_cast<double>(i) - centre) * in[i];
  }
  const double mean = sum / length;
  const double slope =
      detrend == QFT_DETREND_LINEAR && n > 1 ? 12 * moment / (length * (length * length - 1)) : 0;
  for (size_t i = 0; i < n; ++i)
    out[i] = static_cast<T>(in[i] - mean - slope * (static_cast<double>(i) - centre));
}

}  // namespace

template <class T>
FramePipeline<T>::FramePipeline(const Recipe& recipe, const std::vector<double>& window,
                                const qft_spectrum_options& options)
    : frame_length_(window.size()),
      n_(recipe.problem.n),
      bins_(n_ / 2 + 1),
      read_length_(recipe.problem.InputScalars()),
      detrend_(options.detrend),
      floor_db_(static_cast<T>(options.floor_db)),
      frames_scalars_(AlignedCount<T>(recipe.group * n_)),
      bins_scalars_(AlignedCount<T>(recipe.group * 2 * bins_)),
      transform_(Build<T>(recipe)),
      pointwise_(ChoosePointwise<T>(recipe.problem.target)),
      restride_(ChooseRestride<T>(recipe.problem.target)) {
  const Gain gain = GainOf(window, options);
  unpaired_gain_ = static_cast<T>(1 / gain.twin);
  unpaired_power_gain_ = static_cast<T>(1 / (gain.twin * gain.twin));
  window_.reserve(window.size());
  for (const double value : window)
    window_.push_back(static_cast<T>(value * gain.single * gain.twin));
}

template <class T>
void FramePipeline<T>::Prepare(Batch<T>& batch, T* rows) const noexcept {
  const auto staged = Signals<T>::Rows(rows, n_);
  if (!batch.in.IsRows()) {
    restride_.to_rows(batch.in, staged, frame_length_, batch.count);
    batch.in = staged.Const();
  }
  if (frame_length_ == n_ && detrend_ == QFT_DETREND_NONE && transform_->TakesWindow()) {
    batch.window = window_.data();
    return;
  }
  for (size_t frame = 0; frame < batch.count; ++frame) {
    const T* samples = batch.in.From(frame).even;
    T* const row = staged.From(frame).even;
    if (detrend_ != QFT_DETREND_NONE) {
      Detrend(detrend_, samples, row, frame_length_);
      samples = row;
    }
    pointwise_.multiply(samples, window_.data(), row, frame_length_);
    std::fill(row + frame_length_, row + read_length_, T{0});
  }
  batch.in = staged.Const();
}

template <class T>
void FramePipeline<T>::Run(const Batch<T>& frames, qft_spectrum_kind kind,
                           T* workspace) const noexcept {
  const auto bins = Signals<T>::Rows(workspace + frames_scalars_, 2 * bins_);
  const bool from_memory = frames.count * n_ * sizeof(T) > kPrefetchFromBytes &&
                           n_ * sizeof(T) <= kL1Bytes && frames.in.IsRows();
  for (size_t first = 0; first < frames.count; first += Group()) {
    Batch<T> batch = frames.Slice(first, Group());
    const Signals<T> out = batch.out;
    if (from_memory && first + Group() < frames.count) {
      // Overlapping frames have been read up to the end of this group's last.
      const size_t known =
          frames.in.distance < static_cast<ptrdiff_t>(frame_length_) ? frame_length_ : 0;
      batch.ahead = {
          reinterpret_cast<uintptr_t>(batch.in.From(Group() - (known != 0 ? 1 : 0)).even + known),
          reinterpret_cast<uintptr_t>(out.From(Group()).even)};
    }
    batch.powers = kind != QFT_SPECTRUM_COMPLEX && transform_->GivesPowers();
    if (kind != QFT_SPECTRUM_COMPLEX && !batch.powers) batch.out = bins;
    Prepare(batch, workspace);
    transform_->Run(batch, workspace + frames_scalars_ + bins_scalars_);
    Finish(batch, out, kind);
  }
}

template <class T>
void FramePipeline<T>::Finish(const Batch<T>& done, const Signals<T>& out,
                              qft_spectrum_kind kind) const noexcept {
  for (size_t frame = 0; unpaired_gain_ != 1 && frame < done.count; ++frame) {
    T* const row = done.out.From(frame).even;
    if (done.powers) {
      row[0] *= unpaired_power_gain_;
      row[n_ / 2] *= unpaired_power_gain_;
    } else {
      ScaleUnpairedBins(row, n_, unpaired_gain_);
    }
  }
  if (kind == QFT_SPECTRUM_COMPLEX) return;
  const size_t rows_at_once = out.distance == static_cast<ptrdiff_t>(bins_) ? done.count : 1;
  for (size_t frame = 0; frame < done.count; frame += rows_at_once) {
    T* const levels = out.From(frame).even;
    if (!done.powers) pointwise_.powers(done.out.From(frame).even, levels, rows_at_once * bins_);
    if (kind == QFT_SPECTRUM_MAGNITUDE) pointwise_.to_magnitudes(levels, rows_at_once * bins_);
    if (kind == QFT_SPECTRUM_DB) pointwise_.to_decibels(levels, rows_at_once * bins_, floor_db_);
  }
}

template class FramePipeline<float>;
template class FramePipeline<double>;

}  // namespace qft::internal
