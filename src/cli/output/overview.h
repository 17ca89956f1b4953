// The frames of a recording of any length, reduced to about a picture's size.
//
// The overview is a grid for each channel. A row covers some neighbouring values of a frame, and a
// column some frames. Each cell keeps the highest value that it covers, so that no click or tone is
// lost. The length is not known beforehand, so a column starts as one frame. Whenever the columns
// run out, neighbours merge, and from then on each column stands for twice as many frames.

#pragma once

#include <algorithm>
#include <cstddef>
#include <limits>
#include <span>
#include <utility>
#include <vector>

namespace qft::cli {

class Overview {
 public:
  static constexpr float kNoValue = std::numeric_limits<float>::lowest();

  // Row r covers a frame's values from edges[r] up to edges[r + 1]. `most_columns` is even.
  Overview(size_t channels, std::vector<size_t> edges, size_t most_columns)
      : channels_(channels),
        edges_(std::move(edges)),
        most_columns_(most_columns),
        open_column_(channels * CoveredValues(), kNoValue) {
    cells_.reserve(most_columns * ColumnCells());
  }

  // Takes values[channel][frame][width].
  template <class T>
  void Add(std::span<const T> values, size_t frames, size_t width) {
    const size_t covered = CoveredValues();
    for (size_t frame = 0; frame < frames; ++frame) {
      for (size_t channel = 0; channel < channels_; ++channel) {
        const T* const from = &values[(channel * frames + frame) * width + edges_.front()];
        float* const peaks = &open_column_[channel * covered];
        for (size_t i = 0; i < covered; ++i)
          peaks[i] = std::max(peaks[i], static_cast<float>(from[i]));
      }
      ++frames_;
      if (frames_ % frames_per_column_ == 0) CloseColumn();
    }
  }

  // Closes a last column that has fewer frames than the others.
  void Finish() {
    if (frames_ > Columns() * frames_per_column_) CloseColumn();
  }

  size_t Frames() const { return frames_; }
  size_t Rows() const { return edges_.size() - 1; }
  size_t Columns() const { return cells_.size() / ColumnCells(); }
  size_t ColumnOf(size_t frame) const { return frame / frames_per_column_; }
  std::span<const float> Column(size_t channel, size_t column) const {
    return std::span(cells_).subspan(column * ColumnCells() + channel * Rows(), Rows());
  }
  std::span<const float> Cells() const { return cells_; }

 private:
  size_t CoveredValues() const { return edges_.back() - edges_.front(); }
  size_t ColumnCells() const { return channels_ * Rows(); }

  // Infinity becomes the largest float, so that a scale can reach it.
  static float Highest(const float* values, size_t count) {
    float peak = std::max(values[0], values[count - 1]);  // most rows cover no more than two
    for (size_t i = 1; i + 1 < count; ++i) peak = std::max(peak, values[i]);
    return std::min(peak, std::numeric_limits<float>::max());
  }

  void CloseColumn() {
    size_t cell = cells_.size();
    cells_.resize(cell + ColumnCells());
    const float* peaks = open_column_.data();
    for (size_t channel = 0; channel < channels_; ++channel) {
      for (size_t row = 0; row < Rows(); ++row) {
        const size_t count = edges_[row + 1] - edges_[row];
        cells_[cell++] = Highest(peaks, count);
        peaks += count;
      }
    }
    std::ranges::fill(open_column_, kNoValue);
    if (Columns() == most_columns_) MergeNeighbours();
  }

  void MergeNeighbours() {
    const size_t size = ColumnCells();
    for (size_t column = 0; column < most_columns_ / 2; ++column) {
      const float* const left = &cells_[2 * column * size];
      const float* const right = left + size;
      for (size_t i = 0; i < size; ++i) cells_[column * size + i] = std::max(left[i], right[i]);
    }
    cells_.resize(cells_.size() / 2);
    frames_per_column_ *= 2;
  }

  size_t channels_;
  std::vector<size_t> edges_;
  size_t most_columns_;
  size_t frames_ = 0, frames_per_column_ = 1;
  std::vector<float>
      open_column_;           // [channel][value]: the peaks of the column that is being filled
  std::vector<float> cells_;  // [column][channel][row]
};

}  // namespace qft::cli
