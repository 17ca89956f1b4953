// The end of a sink with bands. It turns a vector's worth of spectra into lanes, and those into
// bands, levels and cepstra, while they are in the cache.

#pragma once

#include "kernels/move/tile_io.h"
#include "kernels/signal/bands.h"
#include "kernels/signal/detrend.h"
#include "transforms/transform.h"

namespace qft::internal {

// The rows of a matrix, in the form that the kernels take.
template <class T>
class SparseMatrix {
 public:
  SparseMatrix(std::span<const SparseRow> rows, size_t columns, size_t lanes);

  bool IsEmpty() const { return groups_.empty(); }
  size_t PaddedRows() const { return groups_.size() * kRowsAtOnce; }
  SparseProduct<T> Times(const T* in, T* out) const {
    return {groups_.data(), groups_.size(), weights_.data(), in, out};
  }

 private:
  std::vector<RowSpans> groups_;
  Table<T> weights_;
};

template <class T>
class BandSink {
 public:
  explicit BandSink(const Problem& job);

  size_t Lanes() const { return lanes_; }
  size_t ScratchScalars() const { return AlignedCount<T>((spectra_cells_ + band_cells_) * lanes_); }

  // From the spectra of the frames of `batch` to its output.
  void Run(const Batch<T>& batch, const Signals<const T>& spectra, LevelRange<T>& range,
           T* scratch) const noexcept;

 private:
  uintptr_t PrefetchOutput(const Signals<T>& out) const;
  void WriteEnergies(const Batch<T>& frames, T* cell) const;

  size_t lanes_, frame_length_, bins_, width_;
  SparseMatrix<T> filters_, cosines_;
  size_t spectra_cells_;  // the cepstra take their place
  size_t band_cells_;
  T addend_;
  LogScale<T> scale_;
  double energy_gain_, energy_floor_;
  bool removes_mean_;
  TileIo<T> tiles_;
  BandKernels<T> kernels_;
  EnergyKernel<T> energy_;
};

}  // namespace qft::internal
