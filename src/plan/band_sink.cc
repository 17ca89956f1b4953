#include "plan/band_sink.h"

#include <cmath>

#include "base/parts.h"

namespace qft::internal {

// The last row is repeated to fill its group, so that it adds no new peak.
template <class T>
SparseMatrix<T>::SparseMatrix(std::span<const SparseRow> rows, size_t columns, size_t lanes) {
  const auto bytes = [&](size_t cells) {
    return static_cast<ptrdiff_t>(cells * lanes * sizeof(T));
  };
  for (size_t first = 0; first < rows.size(); first += kRowsAtOnce) {
    const auto row = [&](size_t i) -> const SparseRow& {
      return rows[std::min(first + i, rows.size() - 1)];
    };
    size_t length = 1;
    for (size_t i = 0; i < kRowsAtOnce; ++i) length = std::max(length, row(i).weights.size());
    RowSpans& group = groups_.emplace_back(RowSpans{{}, bytes(length)});
    const size_t start = weights_.size();
    weights_.resize(start + length * kRowsAtOnce);
    for (size_t i = 0; i < kRowsAtOnce; ++i) {
      const size_t column = std::min(row(i).first, columns - length);
      group.first[i] = bytes(column);
      for (size_t k = row(i).first - column; const double weight : row(i).weights)
        weights_[start + k++ * kRowsAtOnce + i] = static_cast<T>(weight);
    }
  }
}

template <class T>
BandSink<T>::BandSink(const Problem& job)
    : lanes_(RealLanes(job)),
      frame_length_(job.InputScalars()),
      bins_(job.OutputScalars()),
      width_(job.sink.bands->Width()),
      filters_(job.sink.bands->filters, bins_, lanes_),
      cosines_(job.sink.bands->cosines, job.sink.bands->filters.size(), lanes_),
      spectra_cells_(std::max(bins_, cosines_.PaddedRows())),
      band_cells_(1 + filters_.PaddedRows()),
      addend_(static_cast<T>(job.sink.bands->log_addend)),
      scale_{static_cast<T>(job.sink.bands->floor), job.sink.bands->log_factor,
             static_cast<T>(job.sink.bands->level_offset)},
      energy_gain_(job.sink.bands->energy_gain),
      energy_floor_(job.sink.bands->energy_floor),
      removes_mean_(job.source.detrend != QFT_DETREND_NONE),
      tiles_(ChooseTileIo<T>(job.target, Lane::kReal)),
      kernels_(ChooseBandKernels<T>(job.target)),
      energy_(ChooseEnergy<T>(job.target)) {}

template <class T>
void BandSink<T>::WriteEnergies(const Batch<T>& frames, T* cell) const {
  for (size_t i = 0; i < frames.count; ++i) {
    const double energy =
        energy_gain_ * energy_.of(frames.in.From(i).even, frame_length_, removes_mean_);
    cell[i] = static_cast<T>(std::log(std::max(energy, energy_floor_)));
  }
}

// Stores that wait for their lines would take as long as the logarithms. Rows of bands are asked
// for now. Frames are one stream, and the scatter asks for the next tile's, from the address
// returned.
template <class T>
uintptr_t BandSink<T>::PrefetchOutput(const Signals<T>& out) const {
  const auto first = reinterpret_cast<uintptr_t>(out.even);
  if (out.IsRows()) return first + lanes_ * width_ * sizeof(T);
  const auto row_bytes = static_cast<size_t>(out.odd - out.even) * sizeof(T);
  for (size_t row = 0; row < width_; ++row)
    PrefetchLine(first + row * row_bytes + (lanes_ - 1) * sizeof(T));
  return 0;
}

template <class T>
void BandSink<T>::Run(const Batch<T>& batch, const Signals<const T>& spectra, LevelRange<T>& range,
                      T* scratch) const noexcept {
  T* const bands = scratch + (spectra_cells_ + 1) * lanes_;
  T* const results = cosines_.IsEmpty() ? bands - (energy_gain_ != 0 ? lanes_ : 0) : scratch;
  for (size_t first = 0; first < batch.count; first += lanes_) {
    const Batch<T> frames = batch.Slice(first, lanes_);
    tiles_.gather(spectra.From(first), bins_, frames.count, {scratch, 1});
    const uintptr_t ahead = PrefetchOutput(frames.out);
    kernels_.multiply(filters_.Times(scratch, bands), addend_);
    if (scale_.factor != 0)
      kernels_.to_levels(bands, filters_.PaddedRows(), scale_, frames.count, range);
    if (!cosines_.IsEmpty()) kernels_.multiply(cosines_.Times(bands, results), 0);
    if (energy_gain_ != 0) WriteEnergies(frames, results);
    tiles_.scatter(frames.out, width_, frames.count, {results, 1, nullptr, ahead});
  }
}

template class SparseMatrix<float>;
template class BandSink<float>;
#if QFT_DOUBLE
template class SparseMatrix<double>;
template class BandSink<double>;
#endif

}  // namespace qft::internal
