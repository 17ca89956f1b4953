// The analytic signal and Fourier resampling. Each transforms a few rows, multiplies their bins and
// transforms them back, while they are in the cache.

#include <algorithm>
#include <cmath>

#include "filtering/signal_transforms.h"
#include "kernels/move/rows.h"
#include "plan/audio.h"

namespace qft::internal {

namespace {

// A forward transform of one length and an inverse one of another, with two sets of rows for them.
template <class T>
class RoundTrip : public Transform<T> {
 public:
  size_t Group() const { return group_; }

  size_t WorkspaceScalars() const final {
    return 2 * group_ * pitch_ + std::max(forward_.WorkspaceScalars(), inverse_.WorkspaceScalars());
  }

  Warming RepaidWarming() const final { return Warming::kNothing; }

 protected:
  QFT_COLD RoundTrip(size_t length, size_t new_length, bool is_complex, const qft_options& options)
      : rows(ChooseRows<T>(WidestTarget<T>(options))),
        forward_(RowPipeline<T>(is_complex ? QFT_C2C_FORWARD : QFT_R2C, length, options)),
        inverse_(RowPipeline<T>(is_complex ? QFT_C2C_BACKWARD : QFT_C2R, new_length, options)),
        group_(std::max(forward_.Grain(), inverse_.Grain())),
        pitch_(AlignedCount<T>(2 * (std::max(length, new_length) / (is_complex ? 1 : 2) + 1))) {}

  // Set 0 or 1.
  Signals<T> RowsIn(T* workspace, size_t set) const {
    return Signals<T>::Rows(workspace + set * group_ * pitch_, pitch_);
  }

  void Forward(const Batch<T>& batch, const Signals<T>& bins, T* workspace) const {
    forward_.Run(Batch<T>(batch.in, bins, batch.count).With(batch.team), RowsIn(workspace, 2).even);
  }

  void Inverse(const Batch<T>& batch, const Signals<T>& bins, const Signals<T>& out,
               T* workspace) const {
    inverse_.Run(Batch<T>(bins.Const(), out, batch.count).With(batch.team),
                 RowsIn(workspace, 2).even);
  }

  template <class U>
  static RowPart<U> Part(const Signals<U>& signals, size_t first_scalar = 0) {
    return {.data = signals.even + first_scalar, .distance = signals.distance};
  }

  const RowKernels<T> rows;

 private:
  Pipeline<T> forward_, inverse_;
  size_t group_, pitch_;
};

// The Hilbert transform turns each positive frequency back by a quarter. That makes DC and Nyquist
// imaginary, and so the inverse drops them, as it should.
template <class T>
class Analytic final : public RoundTrip<T> {
 public:
  QFT_COLD Analytic(size_t length, const qft_options& options)
      : RoundTrip<T>(length, length, false, options), length_(length), turns_(2 * kBinsAtOnce) {
    for (size_t bin = 0; bin < kBinsAtOnce; ++bin)
      turns_[2 * bin + 1] = -1 / static_cast<T>(length);
  }

  void Run(const Batch<T>& batch, T* workspace) const noexcept override {
    const Signals<T> bins = this->RowsIn(workspace, 0);
    const Signals<T> turned = this->RowsIn(workspace, 1);
    this->Forward(batch, bins, workspace);
    for (size_t first = 0; first <= length_ / 2; first += kBinsAtOnce) {
      this->rows.multiply(this->Part(bins.Const(), 2 * first), /*conj=*/false, turns_.data(),
                          this->Part(bins, 2 * first),
                          std::min(kBinsAtOnce, length_ / 2 + 1 - first), batch.count);
    }
    this->Inverse(batch, bins, turned, workspace);
    Signals<const T> samples = batch.in;
    if (batch.in.even == batch.out.even) {
      for (size_t i = 0; i < batch.count; ++i)
        std::copy_n(batch.in.From(i).even, length_, bins.From(i).even);
      samples = bins.Const();
    }
    this->rows.zip(this->Part(samples), this->Part(turned.Const()), this->Part(batch.out), length_,
                   batch.count);
  }

 private:
  static constexpr size_t kBinsAtOnce = 512;

  size_t length_;
  Table<T> turns_;  // -i, with the scale of the inverse transform
};

// It keeps the frequencies up to half of the shorter length. If that length is even, the highest of
// them is a single bin on the shorter side, and two bins of opposite sign on the longer. So a
// longer result gives each of the two a half, and a shorter one adds them up.
template <class T>
class Resampler final : public RoundTrip<T> {
 public:
  QFT_COLD Resampler(size_t length, size_t new_length, const qft_resample_options& own,
                     const qft_options& options)
      : RoundTrip<T>(length, new_length, own.is_complex != 0, options),
        length_(length),
        new_length_(new_length),
        is_complex_(own.is_complex != 0) {
    const size_t shorter = std::min(length, new_length);
    const size_t highest = shorter / 2;
    const bool has_twin = shorter % 2 == 0 && length != new_length;
    const auto given = [&](size_t bin) {
      return own.bin_gains != nullptr ? own.bin_gains[bin % length] : 1.0;
    };
    const auto append = [&](Table<T>& gains, size_t frequency, double gain) {
      if (has_twin && frequency == highest && length < new_length) gain /= 2;
      // A real signal has no twin to add, but its inverse takes only the real part of this bin.
      if (has_twin && frequency == highest && length > new_length && !is_complex_) gain *= 2;
      gains.push_back(static_cast<T>(gain / static_cast<double>(length)));
      gains.push_back(0);
    };
    positive_gains_.reserve(2 * (highest + 1));
    for (size_t k = 0; k <= highest; ++k)
      append(positive_gains_, k, is_complex_ ? given(k) : (given(k) + given(length - k)) / 2);
    if (!is_complex_) return;
    negative_gains_.reserve(2 * highest);
    for (size_t k = has_twin ? highest : (shorter - 1) / 2; k > 0; --k)
      append(negative_gains_, k, given(length - k));
  }

  void Run(const Batch<T>& batch, T* workspace) const noexcept override {
    const Signals<T> bins = this->RowsIn(workspace, 0);
    const Signals<T> kept = is_complex_ ? this->RowsIn(workspace, 1) : bins;
    this->Forward(batch, bins, workspace);
    // These count scalars.
    const size_t end = 2 * (is_complex_ ? new_length_ : new_length_ / 2 + 1);
    const size_t positive_end = positive_gains_.size();
    const size_t negative_start = end - negative_gains_.size();
    Multiply(bins, positive_gains_, kept, batch.count);
    for (size_t i = 0; i < batch.count; ++i) {
      T* const row = kept.From(i).even;
      std::fill(row + positive_end, row + end, T{0});
      if (negative_gains_.empty()) continue;
      // In a shorter result, the lowest frequency may land on the highest, and is added to it.
      const T twin[] = {row[negative_start], row[negative_start + 1]};
      Multiply(bins.From(i).After(2 * length_ - negative_gains_.size()), negative_gains_,
               kept.From(i).After(negative_start), 1);
      row[negative_start] += twin[0];
      row[negative_start + 1] += twin[1];
    }
    this->Inverse(batch, kept, batch.out, workspace);
  }

 private:
  void Multiply(const Signals<T>& bins, const Table<T>& gains, const Signals<T>& out,
                size_t count) const {
    this->rows.multiply(this->Part(bins.Const()), /*conj=*/false, gains.data(), this->Part(out),
                        gains.size() / 2, count);
  }

  size_t length_, new_length_;
  bool is_complex_;
  Table<T> positive_gains_;  // from DC up
  Table<T> negative_gains_;  // from the lowest frequency up to the one below DC
};

template <class Trip, class T, class... Args>
QFT_COLD RowTransform<T> NewRoundTrip(const std::string& description, const Args&... args) {
  auto trip = std::make_unique<Trip>(args...);
  const size_t group = trip->Group();
  return {.transform = std::move(trip), .group = group, .description = description};
}

}  // namespace

template <class T>
QFT_COLD RowTransform<T> NewAnalytic(size_t length, const qft_options& options) {
  return NewRoundTrip<Analytic<T>, T>(Text("analytic signal, by r2c and c2r of ", length, "\n"),
                                      length, options);
}

template <class T>
QFT_COLD RowTransform<T> NewResampler(size_t length, size_t new_length,
                                      const qft_resample_options& own, const qft_options& options) {
  return NewRoundTrip<Resampler<T>, T>(
      Text("resampling, by transforms of ", length, " and ", new_length, "\n"), length, new_length,
      own, options);
}

template RowTransform<float> NewAnalytic(size_t, const qft_options&);
template RowTransform<float> NewResampler(size_t, size_t, const qft_resample_options&,
                                          const qft_options&);
#if QFT_DOUBLE
template RowTransform<double> NewAnalytic(size_t, const qft_options&);
template RowTransform<double> NewResampler(size_t, size_t, const qft_resample_options&,
                                           const qft_options&);
#endif

}  // namespace qft::internal
