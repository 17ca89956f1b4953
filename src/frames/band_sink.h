// The end of a sink for features. It turns spectra into bands, levels and cepstra.
//
// A filterbank and a DCT are both matrices with few columns in each row, which suit vectors badly
// along one frame. So this sink takes as many frames as a vector has lanes, and transposes their
// spectra into cells. Each weight is then one multiply-add for all of those frames.

#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "kernels/move/tile_io.h"
#include "kernels/signal/bands.h"
#include "kernels/signal/detrend.h"
#include "transforms/transform.h"

namespace qft::internal {

// A matrix in the form that the kernels take. Its rows are in groups of kRowsAtOnce, and the rows
// of a group are padded with zeros to one length, with their weights interleaved.
template <class T>
class SparseMatrix {
 public:
  SparseMatrix(std::span<const SparseRow> rows, size_t columns, size_t lanes);

  bool IsEmpty() const { return groups_.empty(); }
  size_t PaddedRows() const { return groups_.size() * kRowsAtOnce; }

  // The arguments with which the kernel multiplies the cells at `in` by this matrix.
  SparseProduct<T> Times(const T* in, T* out) const {
    return {.groups = groups_.data(),
            .group_count = groups_.size(),
            .weights = weights_.data(),
            .in = in,
            .out = out};
  }

 private:
  void AddGroup(std::span<const SparseRow> rows, size_t columns, size_t lanes);

  std::vector<RowSpans> groups_;
  Table<T> weights_;
};

template <class T>
class BandSink {
 public:
  explicit BandSink(const Problem& job);

  size_t Lanes() const { return lanes_; }
  size_t ScratchScalars() const { return AlignedCount<T>((spectra_cells_ + band_cells_) * lanes_); }

  // Writes the features of a batch of frames to its output, from the frames' `spectra`. Only the
  // energies come from the batch's input. `range` gives the lowest level, and receives the peak.
  void Run(const Batch<T>& batch, const Signals<const T>& spectra, LevelRange<T>& range,
           T* scratch) const noexcept;

 private:
  uintptr_t PrefetchOutput(const Signals<T>& out) const;
  void WriteEnergies(const Batch<T>& frames, T* cell) const;

  size_t lanes_;
  size_t frame_length_, bins_;
  size_t width_;  // the features of one frame
  SparseMatrix<T> filters_;
  SparseMatrix<T> cosines_;  // It is empty unless the features are cepstra.
  // The scratch has two parts. The first holds the spectra, and later the cepstra. The second holds
  // one cell for the energy, and then the bands.
  size_t spectra_cells_, band_cells_;
  T log_addend_;
  LogScale<T> scale_;
  double energy_gain_, energy_floor_;
  bool removes_mean_;
  TileIo<T> tiles_;
  BandKernels<T> kernels_;
  EnergyKernel<T> energy_;
};

}  // namespace qft::internal
