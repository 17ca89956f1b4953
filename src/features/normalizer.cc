// The kernels take frames as rows. So frames that lie bands first are copied to rows a few at a
// time, and have the same bits in either layout.

#include "features/normalizer.h"

#include <algorithm>
#include <cmath>

#include "base/parts.h"

namespace qft::internal {

namespace {

// In float, these frames of one band fill a cache line.
constexpr size_t kRowsOfCopy = 16;

std::vector<double> CopyOf(const double* numbers, size_t count) {
  return {numbers, numbers + (numbers != nullptr ? count : 0)};
}

// The frames of an output that lies bands first, from `first` on.
template <class T>
Signals<T> ColumnsOf(const FrameOutput<T>& values, size_t first) {
  return Signals<T>::Reals(values.data + first, values.value_distance, 1);
}

}  // namespace

template <class T>
QFT_COLD Normalization<T>::Normalization(const qft_feature_options& options, size_t values,
                                         Target target)
    : kind(options.normalization),
      width(values),
      lost_freedom(options.unbiased_variance != 0 ? 1 : 0),
      variance_addend(options.variance_addend),
      deviation_addend(options.deviation_addend),
      fixed_means(CopyOf(options.means, values)),
      fixed_deviations(CopyOf(options.deviations, values)),
      kernels(ChooseStatistics<T>(target)),
      restride(ChooseRestride<T>(target)) {}

template <class T>
size_t Normalization<T>::Scalars() const {
  if (kind == QFT_NORMALIZE_NONE) return 0;
  return width * (2 * sizeof(double) / sizeof(T) + 3 + kRowsOfCopy);
}

template <class T>
Normalizer<T>::Normalizer(const Normalization<T>& normalization, T* memory)
    : job_(normalization),
      sums_(reinterpret_cast<double*>(memory)),
      squares_(sums_ + job_.width),
      origins_(reinterpret_cast<T*>(squares_ + job_.width)),
      means_(origins_ + job_.width),
      factors_(means_ + job_.width),
      rows_(factors_ + job_.width) {
  if (job_.kind == QFT_NORMALIZE_FIXED) UseFixed();
}

template <class T>
void Normalizer<T>::Measure(const FrameOutput<T>& values, size_t frames) {
  const size_t width = job_.width;
  const auto measure = [&](const T* rows, size_t count) {
    if (frames_ == 0) {
      std::copy_n(rows, width, origins_);
      std::fill_n(sums_, 2 * width, 0.0);
    }
    job_.kernels.measure(rows, count, width,
                         {.origins = origins_, .sums = sums_, .squares = squares_});
    frames_ += count;
  };
  if (frames == 0) return;
  if (!values.IsByValue()) return measure(values.data, frames);
  for (size_t first = 0; first < frames; first += kRowsOfCopy) {
    const size_t count = std::min(kRowsOfCopy, frames - first);
    job_.restride.to_rows(ColumnsOf(values, first).Const(), Signals<T>::Rows(rows_, width), width,
                          count);
    measure(rows_, count);
  }
}

template <class T>
double Normalizer<T>::Mean(size_t value) const {
  if (frames_ == 0) return NAN;
  return origins_[value] + sums_[value] / static_cast<double>(frames_);
}

// As in numpy and torch, a lone frame has no unbiased variance: it is 0 / 0.
template <class T>
double Normalizer<T>::Deviation(size_t value) const {
  if (frames_ == 0) return NAN;
  const auto n = static_cast<double>(frames_);
  const double about_mean = std::max(squares_[value] - sums_[value] * sums_[value] / n, 0.0);
  return std::sqrt(about_mean / (n - job_.lost_freedom) + job_.variance_addend) +
         job_.deviation_addend;
}

template <class T>
void Normalizer<T>::Use(size_t value, double mean, double deviation) {
  means_[value] = static_cast<T>(mean);
  factors_[value] = static_cast<T>(1 / deviation);
}

template <class T>
void Normalizer<T>::Use(const double* means, const double* deviations) {
  for (size_t i = 0; i < job_.width; ++i)
    Use(i, means != nullptr ? means[i] : 0, deviations != nullptr ? deviations[i] : 1);
}

template <class T>
void Normalizer<T>::UseFixed() {
  Use(job_.fixed_means.empty() ? nullptr : job_.fixed_means.data(),
      job_.fixed_deviations.empty() ? nullptr : job_.fixed_deviations.data());
}

template <class T>
void Normalizer<T>::UseMeasured() {
  for (size_t i = 0; i < job_.width; ++i) {
    Use(i, job_.kind != QFT_NORMALIZE_DEVIATION ? Mean(i) : 0,
        job_.kind != QFT_NORMALIZE_MEAN ? Deviation(i) : 1);
  }
}

template <class T>
void Normalizer<T>::Apply(const FrameOutput<T>& values, size_t frames) const {
  const size_t width = job_.width;
  if (!values.IsByValue())
    return job_.kernels.normalize(values.data, frames, width, means_, factors_);
  const auto rows = Signals<T>::Rows(rows_, width);
  for (size_t first = 0; first < frames; first += kRowsOfCopy) {
    const size_t count = std::min(kRowsOfCopy, frames - first);
    job_.restride.to_rows(ColumnsOf(values, first).Const(), rows, width, count);
    job_.kernels.normalize(rows_, count, width, means_, factors_);
    job_.restride.from_rows(ColumnsOf(values, first), rows, width, count);
  }
}

template struct Normalization<float>;
template class Normalizer<float>;
#if QFT_DOUBLE
template struct Normalization<double>;
template class Normalizer<double>;
#endif

}  // namespace qft::internal
