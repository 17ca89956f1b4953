// The untangling that untangle.h describes, for every target. Along a row, a vector holds
// neighbouring bins, and their partners come from the other end, reversed. In a tile, a vector
// holds the same bin of several signals, and nothing needs reversing.

#include "kernels/simd/each_target.h"

#include "kernels/fft/bins-inl.h"
#include "kernels/fft/untangle.h"

HWY_BEFORE_NAMESPACE();
namespace qft::internal::HWY_NAMESPACE {
namespace {

template <class T, class Writer>
void UntangleRows(const Untangling<T>& step, const Signals<const T>& in, const Signals<T>& out,
                  size_t count, Portion portion) {
  using V = Complexes<T>;
  const size_t half = step.half;
  const T* const factors = step.factors;
  const T gain = step.gain;
  const bool inverse = step.inverse;
  const Untangler<T> untangle(gain);
  // Offsets count bins from bin 1 upwards, and from the last whole vector below bin M downwards.
  constexpr size_t kBins = V::kLanes / 2;
  const size_t top = half - kBins;
  const size_t last = portion.UpTo(half / 2).end - kBins;
  for (size_t signal = 0; signal < count; ++signal) {
    const T* const from = in.From(signal).even;
    T* const to = out.From(signal).even;
    const Writer writer(to, {});
    const auto compute = [&](size_t at, const T* twin, size_t offset) QFT_LAMBDA {
      return untangle({V::LoadOnce(from + 2 * (1 + at + offset)),
                       Reverse<2>(V::Load(from + 2 * (top - at - offset)))},
                      Twiddle<T>::Load(factors + 2 * at, twin, 2 * offset));
    };
    const auto store = [&](size_t at, Partners<T> bins) QFT_LAMBDA {
      writer.Store(bins, to + Writer::kScalars * (1 + at), to + Writer::kScalars * (top - at));
    };
    // The last block may overlap its neighbours, so in place it is read before they are written.
    const Partners<T> last_bins = compute(last, Opaque(factors + 2 * last), 0);
    size_t at = portion.begin;
    const auto run = [&](auto vectors) QFT_LAMBDA {
      for (; at + (vectors - 1) * kBins < last; at += vectors * kBins) {
        const T* const twin = Opaque(factors + 2 * at);
        For(vectors, [&](size_t i) QFT_LAMBDA {
          const size_t offset = i * kBins;
          store(at + offset, compute(at, twin, offset));
        });
      }
    };
    run(Known<3>());
    run(Known<1>());
    store(last, last_bins);
    if (!portion.IsFirst()) continue;
    const T first = from[0];
    const T second = from[inverse && !step.packed ? 2 * half : 1];
    if (inverse) {
      to[0] = (first + second) * (gain / 2);
      to[1] = (first - second) * (gain / 2);
    } else {
      StoreRealBins(writer, (first + second) * gain, (first - second) * gain, half, step.packed);
    }
  }
}

template <class T>
void UntangleTile(const Untangling<T>& step, const Tile<T>& tile) {
  using V = Complexes<T>;
  const auto [half, factors, gain, inverse, packed] = step;
  const size_t cell_scalars = tile.width * V::kLanes;
  const auto cell =
      [&, data = tile.data, order = inverse ? tile.order : nullptr](size_t k)
          QFT_LAMBDA { return data + (order != nullptr ? order[k] : k) * cell_scalars; };
  for (size_t at = 0; at < cell_scalars; at += V::kLanes) {
    const V dc = V::Load(cell(0) + at);
    if (inverse) {
      const V nyquist = DuplicatePart<0>(V::Load(cell(half) + at));
      const V sum_and_difference = MulAdd(nyquist, SetComplex(T{1}, T{-1}), DuplicatePart<0>(dc));
      (sum_and_difference * (gain / 2)).Store(cell(0) + at);
    } else {
      Permute<Alternate>((dc + SwapParts(dc)) * gain, V::Set(0)).Store(cell(0) + at);
      Permute<Alternate>((dc - SwapParts(dc)) * gain, V::Set(0)).Store(cell(half) + at);
    }
  }
  const Untangler<T> untangle(gain);
  for (size_t k = 1; 2 * k <= half; ++k) {
    const Twiddle<T> factor = Twiddle<T>::Broadcast(factors + 2 * (k - 1));
    T* const low = cell(k);
    T* const high = cell(half - k);
    for (size_t at = 0; at < cell_scalars; at += V::kLanes) {
      const Partners<T> bins = untangle({V::LoadOnce(low + at), V::LoadOnce(high + at)}, factor);
      bins.low.Store(low + at);
      bins.high.Store(high + at);
    }
  }
}

template <class T>
UntangleKernels<T> ChooseUntangle() {
  return {.rows = &UntangleRows<T, ToBins<T>>,
          .powers = &UntangleRows<T, ToPowers<T>>,
          .tile = &UntangleTile<T>};
}

}  // namespace
}  // namespace qft::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

QFT_EXPORT(UntangleKernels, ChooseUntangle, (Target target), )
