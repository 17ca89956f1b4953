// The end of the way for features. It turns a tile of spectra into bands, levels and cepstra.
//
// A filterbank and a DCT are both matrices with few columns in each row, which suit vectors badly
// along one frame. With a frame in each lane, each weight is one multiply-add for them all.

#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "base/table.h"
#include "frames/bands.h"
#include "frames/runs.h"
#include "kernels/signal/bands.h"
#include "kernels/signal/detrend.h"
#include "planner/problem.h"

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

// A tile's lanes may take several steps along their runs, between one Begin and its End. In each of
// the three calls, `frames` is the number of lanes in use.
template <class T>
class BandSink {
 public:
  BandSink(const Problem& job, const Bands& bands);

  size_t ScratchScalars() const {
    return AlignedCount<T>((kFirstBand + filters_.PaddedRows() + cosines_.PaddedRows()) * lanes_);
  }

  // Takes each lane's lowest level from its range.
  void Begin(const DealtRuns<T>& tile, size_t frames, T* scratch) const;

  // Returns the cells of the features, which are in the scratch. The frames start at `first` in
  // their runs. If their `measures` are null and the energy needs them, they are taken from there.
  const T* Run(const T* spectra, const T* measures, const DealtRuns<T>& tile, ptrdiff_t first,
               size_t frames, T* scratch) const;

  // Moves the trough and the peak of each lane's range.
  void End(const DealtRuns<T>& tile, size_t frames, const T* scratch) const;

 private:
  // The scratch holds the cells of the ranges, of measures, of the energy, the bands and the
  // cepstra.
  static constexpr size_t kOwnMeasures = kRangeCells;
  static constexpr size_t kEnergy = kOwnMeasures + kMeasures;
  static constexpr size_t kFirstBand = kEnergy + 1;

  double Energy(const T* measures, const T* samples) const;

  size_t lanes_, frame_length_, bands_;
  SparseMatrix<T> filters_;
  SparseMatrix<T> cosines_;  // It is empty unless the features are cepstra.
  T log_addend_;
  LogScale<T> scale_;
  double energy_gain_, energy_floor_;
  bool removes_mean_;
  BandKernels<T> kernels_;
  FrameKernels<T> frames_;
};

}  // namespace qft::internal
