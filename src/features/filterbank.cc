// Builds the two matrices of features. The filterbank weights a frame's bins into bands: its rows
// are triangles whose corners lie evenly on a mel scale, or the caller's own. The DCT turns the
// bands' levels into cepstral coefficients.

#include "features/filterbank.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "base/failure.h"
#include "base/table.h"

namespace qft::internal {

namespace {

// A weight is a small difference of frequencies, which would lose a few bits in double.
using Wide = Extended;

Wide ToWide(size_t count) { return static_cast<double>(count); }
double RoundedToTenths(Wide hz) { return std::round(10 * static_cast<double>(hz)) / 10; }

// Slaney's scale has 15 even steps up to 1 kHz, and then 27 steps to each factor of 6.4. This is
// the logarithm of one such step.
Wide SlaneyStep() { return Log1p(Wide{54} / 10) / 27; }

// The scales of HTK and Kaldi are both a constant times ln(1 + hz / 700). The constant would change
// no band, so it is left out.
Wide ToMel(qft_mel_scale scale, Wide hz) {
  if (scale != QFT_MEL_SLANEY) return Log1p(hz / 700);
  return hz < 1000 ? hz * 15 / 1000 : 15 + Log1p(hz / 1000 - 1) / SlaneyStep();
}

Wide ToHz(qft_mel_scale scale, Wide mel) {
  if (scale != QFT_MEL_SLANEY) return 700 * Expm1(mel);
  return mel < 15 ? mel * 1000 / 15 : 1000 * (1 + Expm1((mel - 15) * SlaneyStep()));
}

// The corners of the triangles, in hertz. Band b rises from corner b to its peak at corner b + 1,
// and falls to corner b + 2.
std::vector<Wide> Corners(const qft_feature_options& options) {
  const Wide low = ToMel(options.scale, options.low_hz);
  const Wide step = (ToMel(options.scale, options.high_hz) - low) / ToWide(options.bands + 1);
  std::vector<Wide> corners = {options.low_hz};
  for (size_t i = 1; i <= options.bands; ++i)
    corners.push_back(ToHz(options.scale, low + step * ToWide(i)));
  corners.push_back(options.high_hz);
  return corners;
}

Wide BinHz(const qft_feature_options& options, size_t bin) {
  return ToWide(bin) * options.sample_rate / ToWide(options.fft_length);
}

// The lowest bin whose frequency is above `hz`.
size_t FirstBinAbove(const qft_feature_options& options, Wide hz) {
  const Wide in_bins = hz / options.sample_rate * ToWide(options.fft_length);
  const auto bin = static_cast<size_t>(static_cast<long double>(in_bins));
  return hz < BinHz(options, bin) ? bin : bin + 1;
}

// One band's weights, from its three corners. Its sides are straight in hertz, or for Kaldi in mel.
SparseRow Triangle(const qft_feature_options& options, const Wide* corners) {
  const auto place = [&](Wide hz) {
    return options.scale == QFT_MEL_KALDI ? ToMel(options.scale, hz) : hz;
  };
  const Wide left = place(corners[0]);
  const Wide peak = place(corners[1]);
  const Wide right = place(corners[2]);
  const Wide height = options.norm == QFT_BAND_NORM_AREA ? 2 / (corners[2] - corners[0]) : 1;
  SparseRow row{.first = FirstBinAbove(options, corners[0]), .weights = {}};
  for (size_t bin = row.first; bin <= options.fft_length / 2 && BinHz(options, bin) < corners[2];
       ++bin) {
    const Wide at = place(BinHz(options, bin));
    const Wide rising = (at - left) / (peak - left);
    const Wide falling = (right - at) / (right - peak);
    row.weights.push_back(static_cast<double>(height * std::min(rising, falling)));
  }
  return row.weights.empty() ? SparseRow() : row;
}

std::vector<SparseRow> MelFilters(const qft_feature_options& options) {
  const std::vector<Wide> corners = Corners(options);
  std::vector<SparseRow> filters;
  for (size_t band = 0; band < options.bands; ++band) {
    Require(corners[band] < corners[band + 1] && corners[band + 1] < corners[band + 2],
            QFT_ERROR_INVALID_ARGUMENT, "band ", band, " has no width; widen the bands' range");
    filters.push_back(Triangle(options, &corners[band]));
    Require(options.allow_empty_bands != 0 || !filters.back().weights.empty(),
            QFT_ERROR_INVALID_ARGUMENT, "band ", band, " of ", options.bands,
            " holds no bin: it runs from ", RoundedToTenths(corners[band]), " to ",
            RoundedToTenths(corners[band + 2]), " Hz, and the bins are ",
            static_cast<double>(BinHz(options, 1)),
            " Hz apart; use fewer bands or a longer FFT, or allow empty bands");
  }
  return filters;
}

// The rows of the options' own filterbank, without the zeros at their ends.
std::vector<SparseRow> CallersFilters(const qft_feature_options& options) {
  const size_t bins = options.fft_length / 2 + 1;
  Require(options.filterbank != nullptr, QFT_ERROR_NULL_POINTER, "the filterbank is null");
  Require(options.filterbank_size / options.bands == bins &&
              options.filterbank_size % options.bands == 0,
          QFT_ERROR_BUFFER_SIZE, "filterbank_size is ", options.filterbank_size, "; it must be ",
          options.bands, " bands times ", bins, " bins");
  std::vector<SparseRow> filters;
  for (size_t band = 0; band < options.bands; ++band) {
    std::span<const double> row(options.filterbank + band * bins, bins);
    for (size_t bin = 0; bin < bins; ++bin) {
      Require(std::abs(row[bin]) <= 1e30, QFT_ERROR_INVALID_ARGUMENT, "the filterbank has ",
              row[bin], " in band ", band, ", bin ", bin, "; use -1e30 to 1e30");
    }
    while (!row.empty() && row.back() == 0) row = row.first(row.size() - 1);
    const auto first = std::ranges::find_if(row, [](double weight) { return weight != 0; });
    filters.push_back(
        {.first = static_cast<size_t>(first - row.begin()), .weights = {first, row.end()}});
    Require(options.allow_empty_bands != 0 || !row.empty(), QFT_ERROR_INVALID_ARGUMENT, "band ",
            band, " of the filterbank holds no bin; give it a weight, or allow empty bands");
  }
  return filters;
}

}  // namespace

std::vector<SparseRow> FiltersOf(const qft_feature_options& options) {
  const bool given = options.filterbank != nullptr || options.filterbank_size != 0;
  return given ? CallersFilters(options) : MelFilters(options);
}

std::vector<double> PeakFrequencies(const qft_feature_options& options,
                                    std::span<const SparseRow> filters) {
  const std::vector<Wide> corners = Corners(options);
  std::vector<double> peaks(corners.begin() + 1, corners.end() - 1);
  if (options.filterbank == nullptr) return peaks;
  for (size_t band = 0; band < peaks.size(); ++band) {
    const std::vector<double>& weights = filters[band].weights;
    const auto heaviest = static_cast<size_t>(std::ranges::max_element(weights) - weights.begin());
    peaks[band] = static_cast<double>(BinHz(options, filters[band].first + heaviest));
  }
  return peaks;
}

std::vector<SparseRow> CosinesOf(const qft_feature_options& options) {
  const UnitRoots roots(4 * options.bands);
  std::vector<SparseRow> rows(options.coefficients);
  for (size_t i = 0; i < rows.size(); ++i) {
    double gain = std::sqrt((i == 0 ? 1 : 2) / static_cast<double>(options.bands));
    if (options.lifter != 0) {
      const double angle = std::numbers::pi * static_cast<double>(i) / options.lifter;
      gain *= 1 + options.lifter / 2 * std::sin(angle);
    }
    for (size_t band = 0; band < options.bands; ++band) {
      // cos(pi i (band + 1/2) / bands)
      const CosSin root = roots(i * (2 * band + 1) % (4 * options.bands));
      rows[i].weights.push_back(gain * static_cast<double>(root.cos));
    }
  }
  return rows;
}

}  // namespace qft::internal
