// Lays out the two matrices of a band sink, and runs its kernels on one tile of frames at a time.

#include "frames/band_sink.h"

#include <algorithm>
#include <cmath>

#include "base/parts.h"

namespace qft::internal {

namespace {

// The rows of a DCT-II, for cells that have been through BandKernels::mirror. An even row is
// symmetric, and so needs only the sums. An odd row needs only the differences.
std::vector<SparseRow> ForMirroredCells(std::span<const SparseRow> cosines) {
  std::vector<SparseRow> halves;
  for (const SparseRow& row : cosines) {
    const auto all = row.weights.begin();
    const ptrdiff_t pairs = std::ssize(row.weights) / 2;
    const ptrdiff_t sums =
        std::ssize(row.weights) - pairs;  // with the middle cell, if there is one
    if (halves.size() % 2 == 0) {
      halves.push_back({.first = 0, .weights = {all, all + sums}});
    } else {
      halves.push_back({.first = static_cast<size_t>(sums), .weights = {all, all + pairs}});
      std::ranges::reverse(halves.back().weights);
    }
  }
  return halves;
}

}  // namespace

template <class T>
SparseMatrix<T>::SparseMatrix(std::span<const SparseRow> rows, size_t columns, size_t lanes) {
  for (size_t first = 0; first < rows.size(); first += kRowsAtOnce)
    AddGroup(rows.subspan(first, std::min(kRowsAtOnce, rows.size() - first)), columns, lanes);
}

// A group that is short of rows repeats its last, because other values might raise the peak level.
template <class T>
QFT_COLD void SparseMatrix<T>::AddGroup(std::span<const SparseRow> rows, size_t columns,
                                        size_t lanes) {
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
QFT_COLD BandSink<T>::BandSink(const Problem& job, const Bands& bands)
    : lanes_(RealLanes(job)),
      frame_length_(job.InputScalars()),
      bands_(bands.filters.size()),
      filters_(bands.filters, job.OutputScalars(), lanes_),
      cosines_(ForMirroredCells(bands.cosines), bands.filters.size(), lanes_),
      log_addend_(static_cast<T>(bands.log_addend)),
      scale_{.floor = static_cast<T>(bands.floor),
             .factor = bands.log_factor,
             .offset = static_cast<T>(bands.level_offset)},
      energy_gain_(bands.energy_gain),
      energy_floor_(bands.energy_floor),
      removes_mean_(job.source.detrend != QFT_DETREND_NONE),
      kernels_(ChooseBandKernels<T>(job.target)),
      frames_(ChooseFrameKernels<T>(job.target, /*energy=*/true)) {}

template <class T>
void BandSink<T>::Begin(const DealtRuns<T>& tile, size_t frames, T* scratch) const {
  if (!tile.HasRanges()) return;
  for (size_t lane = 0; lane < lanes_; ++lane) {
    scratch[kTroughs * lanes_ + lane] = -kNoLevel<T>;
    scratch[kLowestLevels * lanes_ + lane] =
        lane < frames ? tile.ranges[lane]->lowest : kNoLevel<T>;
    scratch[kPeaks * lanes_ + lane] = kNoLevel<T>;
  }
}

template <class T>
void BandSink<T>::End(const DealtRuns<T>& tile, size_t frames, const T* scratch) const {
  if (!tile.HasRanges()) return;
  for (size_t lane = 0; lane < frames; ++lane) {
    LevelRange<T>& range = *tile.ranges[lane];
    range.trough = std::min(range.trough, scratch[kTroughs * lanes_ + lane]);
    range.peak = std::max(range.peak, scratch[kPeaks * lanes_ + lane]);
  }
}

// A frame's sum of squares, about its mean if that is removed. `measures` points to its lane.
template <class T>
double BandSink<T>::Energy(const T* measures, const T* samples) const {
  const auto measure = [&](Measure which) { return double{measures[which * lanes_]}; };
  const auto length = static_cast<double>(frame_length_);
  const double sum = removes_mean_ ? measure(kSumOfSamples) : 0;
  const double energy = measure(kSumOfSquares) - sum * sum / length;
  // An extreme gain can bring back into range what the squares lost by overflow or underflow.
  const double least_exact =
      length * std::numeric_limits<T>::min() / std::numeric_limits<T>::epsilon();
  const bool may_have_underflowed =
      energy < least_exact && energy_gain_ * least_exact > energy_floor_;
  if (std::isfinite(energy) && !may_have_underflowed) return energy;
  double squares = 0;
  for (const double sample : std::span(samples, frame_length_)) {
    const double deviation = sample - measure(kRoundedMean) - measure(kRestOfMean);
    squares += deviation * deviation;
  }
  return squares;
}

template <class T>
const T* BandSink<T>::Run(const T* spectra, const T* measures, const DealtRuns<T>& tile,
                          ptrdiff_t first, size_t frames, T* scratch) const {
  T* const bands = scratch + kFirstBand * lanes_;
  T* const cepstra = bands + filters_.PaddedRows() * lanes_;
  kernels_.multiply(filters_.Times(spectra, bands), log_addend_);
  if (scale_.factor != 0)
    kernels_.to_levels(bands, filters_.PaddedRows(), scale_, tile.HasRanges() ? scratch : nullptr);
  const bool gives_cepstra = !cosines_.IsEmpty();
  if (gives_cepstra) {
    kernels_.mirror(bands, bands_);
    kernels_.multiply(cosines_.Times(bands, cepstra), 0);
  }
  if (energy_gain_ == 0) return gives_cepstra ? cepstra : bands;

  // The energy is the first feature. It goes before the bands, or replaces the first cepstrum.
  T* const features = gives_cepstra ? cepstra : scratch + kEnergy * lanes_;
  T* const own_measures = scratch + kOwnMeasures * lanes_;
  for (size_t lane = 0; lane < frames; ++lane) {
    const T* const samples = tile.samples[lane] + first;
    if (measures == nullptr)
      frames_.measure_row(samples, frame_length_, removes_mean_, own_measures + lane);
    const double energy = Energy((measures != nullptr ? measures : own_measures) + lane, samples);
    features[lane] = static_cast<T>(std::log(std::max(energy_gain_ * energy, energy_floor_)));
  }
  return features;
}

template class SparseMatrix<float>;
template class BandSink<float>;
#if QFT_DOUBLE
template class SparseMatrix<double>;
template class BandSink<double>;
#endif

}  // namespace qft::internal
