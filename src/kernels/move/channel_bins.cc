// The ChannelBins kernels of tile_io.h, for every target. They move the spectra of real signals
// between halfcomplex strips and the caller's interleaved channels. One loop serves both
// directions: bins of `const T` are gathered, and bins of `T` are scattered.

#include "kernels/simd/each_target.h"

#include <type_traits>

#include "kernels/move/tile_io.h"
#include "kernels/simd/shuffle-inl.h"

HWY_BEFORE_NAMESPACE();
namespace qft::internal::HWY_NAMESPACE {
namespace {

template <bool kSplit, class User, class T>
HWY_INLINE void MoveAllBins(const Signals<User>& bins, size_t n, T scale, const Tile<T>& tile) {
  using V = Reals<T>;
  const size_t cell = tile.width * V::kLanes;
  const ptrdiff_t stride = bins.stride;
  const bool far = IsFar<T>(stride);
  User* even = bins.even;
  User* odd = kSplit ? bins.odd : even + V::kLanes;
  T* re = tile.data;
  const size_t strip = n * V::kLanes;
  T* im = re + strip;
  const auto move_bin = [&](bool inner) QFT_LAMBDA {
    const V gain = V::Set(inner && std::is_const_v<User> ? 2 * scale : scale);
    for (size_t lane = 0, at = 0; lane < cell; lane += V::kLanes, at += strip) {
      User* const first = even + (kSplit ? lane : 2 * lane);
      User* const second = odd + (kSplit ? lane : 2 * lane);
      if (far) {
        Prefetch(first, kPrefetchCells * stride);
        Prefetch(second, kPrefetchCells * stride);
      }
      if constexpr (std::is_const_v<User>) {
        const V a = V::LoadOnce(first);
        const V b = V::LoadOnce(second);
        const V real_parts = kSplit ? a : Permute<Unzip<0>>(a, b);
        (real_parts * gain).Store(re + at);
        if (inner) {
          const V imaginary_parts = kSplit ? b : Permute<Unzip<1>>(a, b);
          (imaginary_parts * gain).Store(im + at);
        }
      } else {
        const V a = V::Load(re + at) * gain;
        const V b = inner ? V::Load(im + at) * gain : V::Set(0);
        if constexpr (kSplit) {
          a.Store(first);
          b.Store(second);
        } else {
          Permute<Zip<0>>(a, b).Store(first);
          Permute<Zip<1>>(a, b).Store(second);
        }
      }
    }
    even += stride;
    odd += stride;
    re += V::kLanes;
    im -= V::kLanes;
  };
  move_bin(/*inner=*/false);  // DC
  while (re < im) move_bin(/*inner=*/true);
  if (re == im) move_bin(/*inner=*/false);  // Nyquist
}

template <class User, class T>
void MoveBins(const Signals<User>& bins, size_t n, T scale, const Tile<T>& tile) {
  const bool split = bins.distance == 1;
  if (split) {
    MoveAllBins<true>(bins, n, scale, tile);
  } else {
    MoveAllBins<false>(bins, n, scale, tile);
  }
}

template <class T>
ChannelBins<T> ChooseChannelBins() {
  return {.gather = &MoveBins<const T, T>, .scatter = &MoveBins<T, T>};
}

}  // namespace
}  // namespace qft::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

QFT_EXPORT(ChannelBins, ChooseChannelBins, (Target target), )
