// The kernels that iq.h describes, for every target with vectors. Both spectra are real at 0 Hz and
// at Nyquist, so there I's is the real part of the whole, and Q's the imaginary part.

#include "kernels/simd/each_target.h"

#include <algorithm>

#include "kernels/fft/bins-inl.h"
#include "kernels/frames/iq.h"
#include "kernels/frames/lane_bins-inl.h"

HWY_BEFORE_NAMESPACE();
namespace qft::internal::HWY_NAMESPACE {
namespace {

#if HWY_TARGET != HWY_SCALAR

// Where the bins lie in an output that has `scalars` for each.
template <class T>
struct IqPlaces {
  T* zero;          // The positive frequencies rise from here,
  T* negative_end;  // and the negative ones fall from here. Nyquist counts as negative.

  HWY_INLINE IqPlaces(const IqArgs<T>& args, size_t scalars)
      : zero(args.out + (args.centred ? args.n / 2 : 0) * scalars),
        negative_end(args.centred ? zero : args.out + args.n * scalars) {}
};

template <class T, class Writer>
void JoinIqRow(const IqArgs<T>& args) {
  using V = Reals<T>;
  constexpr size_t kBins = V::kLanes / 2;
  constexpr size_t kScalars = Writer::kScalars;
  const auto [of_i, of_q, n, centred, out] = args;
  const IqPlaces<T> places(args, kScalars);
  const Writer writer(out, {});
  const V conjugate = SetComplex<T>(1, -1);
  const auto join = [&, i = of_i, q = of_q](size_t k) QFT_LAMBDA {
    V positive;
    V negative;
    JoinParts(V::LoadOnce(i + 2 * k), V::Load(q + 2 * k), conjugate, positive, negative);
    writer.Store(Partners<T>{positive, negative}, places.zero + k * kScalars,
                 places.negative_end - (k + kBins - 1) * kScalars);
  };
  // The last vector may overlap the one before.
  const size_t last = InnerPoints(n) + 1 - kBins;
  for (size_t k = 1; k < last; k += kBins) join(k);
  join(last);

  const T lowest[] = {of_i[0], of_q[0]};
  writer.StoreBin(lowest, places.zero);
  if (n % 2 == 1) return;
  const T nyquist[] = {of_i[n], of_q[n]};
  writer.StoreBin(nyquist, places.negative_end - n / 2 * kScalars);
}

template <class T, LaneBins kBins>
void JoinIqLanes(const IqArgs<T>& args) {
  using V = Reals<T>;
  using Out = BinCells<T, kBins>;
  const IqPlaces<T> places(args, Out::kScalars);
  const T* i = args.of_i;
  const T* q = args.of_q;
  T* rising = places.zero;
  T* falling = places.negative_end;
  const auto next_bin = [&]() QFT_LAMBDA {
    i += 2 * V::kLanes;
    q += 2 * V::kLanes;
    rising += Out::kScalars;
    falling -= Out::kScalars;
  };
  Out::PutUnfused(V::LoadAligned(i), V::LoadAligned(q), rising);
  next_bin();
  QFT_UNROLL(2)
  for (size_t left = InnerPoints(args.n); left > 0; --left, next_bin()) {
    const V a[] = {V::LoadOnce(i), V::LoadOnce(i + V::kLanes)};
    const V b[] = {V::LoadOnce(q), V::LoadOnce(q + V::kLanes)};
    Out::Put(a[0] - b[1], a[1] + b[0], rising);
    Out::Put(a[0] + b[1], b[0] - a[1], falling);
  }
  if (args.n % 2 == 0) Out::PutUnfused(V::LoadAligned(i), V::LoadAligned(q), falling);
}

#endif

template <class T>
IqKernel<T> ChooseIqRows([[maybe_unused]] bool powers) {
#if HWY_TARGET != HWY_SCALAR
  return powers ? &JoinIqRow<T, ToPowers<T>> : &JoinIqRow<T, ToBins<T>>;
#else
  return nullptr;
#endif
}

template <class T>
IqKernel<T> ChooseIqLanes([[maybe_unused]] LaneBins bins) {
#if HWY_TARGET != HWY_SCALAR
  const IqKernel<T> by_bins[] = {&JoinIqLanes<T, LaneBins::kComplex>,
                                 &JoinIqLanes<T, LaneBins::kPowers>,
                                 &JoinIqLanes<T, LaneBins::kSums>};
  return by_bins[static_cast<size_t>(bins)];
#else
  return nullptr;
#endif
}

}  // namespace
}  // namespace qft::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

QFT_EXPORT(IqKernel, ChooseIqRows, (Target target, bool powers), powers)
QFT_EXPORT(IqKernel, ChooseIqLanes, (Target target, LaneBins bins), bins)
