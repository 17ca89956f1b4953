// Lays out the two matrices of a band sink, and runs its kernels on one tile of frames at a time.

#include "frames/band_sink.h"

#include <algorithm>
#include <cmath>

#include "base/parts.h"

namespace qft::internal {

template <class T>
SparseMatrix<T>::SparseMatrix(std::span<const SparseRow> rows, size_t columns, size_t lanes) {
  for (size_t first = 0; first < rows.size(); first += kRowsAtOnce)
    AddGroup(rows.subspan(first, std::min(kRowsAtOnce, rows.size() - first)), columns, lanes);
}

// A group that is short of rows repeats its last, because other values might raise the peak level.
template <class T>
void SparseMatrix<T>::AddGroup(std::span<const SparseRow> rows, size_t columns, size_t lanes) {
  const auto bytes_of = [&](size_t cells) {
    return static_cast<ptrdiff_t>(cells * lanes * sizeof(T));
  };
  size_t length = 1;
  for (const SparseRow& row : rows) length = std::max(length, row.weights.size());
  RowSpans& group = groups_.emplace_back(RowSpans{.first = {}, .length = bytes_of(length)});
  const size_t first_weight = weights_.size();
  weights_.resize(first_weight + length * kRowsAtOnce);

  for (size_t i = 0; i < kRowsAtOnce; ++i) {
    const SparseRow& row = rows[std::min(i, rows.size() - 1)];
    // Zeros that would run past the last column go before the row's weights instead.
    const size_t first_column = std::min(row.first, columns - length);
    const size_t leading_zeros = row.first - first_column;
    group.first[i] = bytes_of(first_column);
    for (size_t k = 0; k < row.weights.size(); ++k) {
      const size_t column_in_group = leading_zeros + k;
      weights_[first_weight + column_in_group * kRowsAtOnce + i] = static_cast<T>(row.weights[k]);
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
      log_addend_(static_cast<T>(job.sink.bands->log_addend)),
      scale_{.floor = static_cast<T>(job.sink.bands->floor),
             .factor = job.sink.bands->log_factor,
             .offset = static_cast<T>(job.sink.bands->level_offset)},
      energy_gain_(job.sink.bands->energy_gain),
      energy_floor_(job.sink.bands->energy_floor),
      removes_mean_(job.source.detrend != QFT_DETREND_NONE),
      tiles_(ChooseTileIo<T>(job.target, Lane::kReal)),
      kernels_(ChooseBandKernels<T>(job.target)),
      energy_(ChooseEnergy<T>(job.target)) {}

// Puts the logarithm of each frame's energy in that frame's lane of the cell.
template <class T>
void BandSink<T>::WriteEnergies(const Batch<T>& frames, T* cell) const {
  for (size_t i = 0; i < frames.count; ++i) {
    const double energy =
        energy_gain_ * energy_.of(frames.in.From(i).even, frame_length_, removes_mean_);
    cell[i] = static_cast<T>(std::log(std::max(energy, energy_floor_)));
  }
}

// Stores that wait for their cache lines would take as long as the logarithms. If the output has a
// row for each band, this prefetches the tile's part of each row, and returns 0. If it has a row
// for each frame, the tiles follow each other in memory. It then returns where the next tile goes,
// so that the scatter can prefetch that.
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
  const bool gives_cepstra = !cosines_.IsEmpty();
  const bool gives_energy = energy_gain_ != 0;
  T* const spectra_cells = scratch;
  T* const energy_cell = scratch + spectra_cells_ * lanes_;
  T* const bands = energy_cell + lanes_;
  // The energy is the first feature. It goes before the bands, or replaces the first cepstrum.
  T* features = gives_energy ? energy_cell : bands;
  if (gives_cepstra) features = spectra_cells;

  for (size_t first = 0; first < batch.count; first += lanes_) {
    const Batch<T> frames = batch.Slice(first, lanes_);
    tiles_.gather(spectra.From(first), bins_, frames.count, {.data = spectra_cells, .width = 1});
    const uintptr_t ahead = PrefetchOutput(frames.out);
    kernels_.multiply(filters_.Times(spectra_cells, bands), log_addend_);
    if (scale_.factor != 0)
      kernels_.to_levels(bands, filters_.PaddedRows(), scale_, frames.count, range);
    if (gives_cepstra) kernels_.multiply(cosines_.Times(bands, features), 0);
    if (gives_energy) WriteEnergies(frames, features);
    tiles_.scatter(frames.out, width_, frames.count,
                   {.data = features, .width = 1, .ahead = ahead});
  }
}

template class SparseMatrix<float>;
template class BandSink<float>;
#if QFT_DOUBLE
template class SparseMatrix<double>;
template class BandSink<double>;
#endif

}  // namespace qft::internal
