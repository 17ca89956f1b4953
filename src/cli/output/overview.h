// The frames of a recording of any length, reduced to about a picture's size. Each cell keeps the
// highest value that it covers, so that no click or tone is lost.

#pragma once

#include <algorithm>
#include <limits>
#include <span>
#include <vector>

namespace qft::cli {

class Overview {
 public:
  static constexpr float kNoValue = std::numeric_limits<float>::lowest();

  // Row r covers a frame's values from edges[r] up to edges[r + 1]. When the columns run out,
  // neighbours merge, and each stands for twice as many frames.
  Overview(size_t channels, std::vector<size_t> edges, size_t most_columns)
      : channels_(channels),
        edges_(std::move(edges)),
        most_columns_(most_columns),
        open_(channels * (edges_.back() - edges_.front()), kNoValue) {
    cells_.reserve(most_columns * channels * Rows());
  }

  // values[channel][frame][width]
  template <class T>
  void Add(std::span<const T> values, size_t frames, size_t width) {
    const size_t used = edges_.back() - edges_.front();
    for (size_t frame = 0; frame < frames; ++frame) {
      for (size_t channel = 0; channel < channels_; ++channel) {
        const T* const from = &values[(channel * frames + frame) * width + edges_.front()];
        float* const peaks = &open_[channel * used];
        for (size_t i = 0; i < used; ++i)
          peaks[i] = std::max(peaks[i], static_cast<float>(from[i]));
      }
      if (++frames_ % frames_per_column_ == 0) CloseColumn();
    }
  }

  void Finish() {
    if (frames_ > Columns() * frames_per_column_) CloseColumn();
  }

  size_t Frames() const { return frames_; }
  size_t Rows() const { return edges_.size() - 1; }
  size_t Columns() const { return cells_.size() / channels_ / Rows(); }
  size_t ColumnOf(size_t frame) const { return frame / frames_per_column_; }
  std::span<const float> Column(size_t channel, size_t column) const {
    return std::span(cells_).subspan((column * channels_ + channel) * Rows(), Rows());
  }
  std::span<const float> Cells() const { return cells_; }

 private:
  void CloseColumn() {
    cells_.resize(cells_.size() + channels_ * Rows());
    float* cell = &cells_[cells_.size() - channels_ * Rows()];
    for (const float* peaks = open_.data(); cell != cells_.data() + cells_.size();) {
      for (size_t row = 0; row < Rows(); ++row) {
        const size_t count = edges_[row + 1] - edges_[row];
        float peak = std::max(peaks[0], peaks[count - 1]);  // most rows have no more
        for (size_t i = 1; i + 1 < count; ++i) peak = std::max(peak, peaks[i]);
        *cell++ = std::min(peak, std::numeric_limits<float>::max());
        peaks += count;
      }
    }
    std::ranges::fill(open_, kNoValue);
    if (Columns() < most_columns_) return;
    const size_t size = channels_ * Rows();
    for (size_t column = 0; column < most_columns_ / 2; ++column) {
      for (size_t i = 0; i < size; ++i)
        cells_[column * size + i] =
            std::max(cells_[2 * column * size + i], cells_[(2 * column + 1) * size + i]);
    }
    cells_.resize(cells_.size() / 2);
    frames_per_column_ *= 2;
  }

  size_t channels_;
  std::vector<size_t> edges_;
  size_t most_columns_;  // even
  size_t frames_ = 0, frames_per_column_ = 1;
  std::vector<float> open_;   // [channel][value], of the column that is being filled
  std::vector<float> cells_;  // [column][channel][row]
};

}  // namespace qft::cli
