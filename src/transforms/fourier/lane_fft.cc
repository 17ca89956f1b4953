#include "transforms/fourier/lane_fft.h"

#include <algorithm>

#include "planner/machine.h"

namespace qft::internal {

template <class T>
LaneFft<T>::LaneFft(Target target, const Radices& radices, int sign, size_t done)
    : n_(Product(radices)),
      vector_scalars_(2 * ComplexLanes(target, sizeof(T))),
      sign_(static_cast<T>(sign)),
      order_(DigitReversal(radices)) {
  const UnitRoots roots(n_);
  size_t span = 1;
  for (const size_t radix : radices) {
    Pass pass{ChoosePass<T>(target, radix, span > 1),
              radix,
              span,
              {},
              radix % 2 == 1 ? CircleTable<T>(radix) : Table<T>()};
    pass.twiddles.reserve(2 * span * (radix - 1));
    for (size_t k = 0; k < span; ++k) {
      for (size_t leg = 1; leg < radix; ++leg)
        AppendComplex(pass.twiddles, roots(k * leg * (n_ / (span * radix))), sign);
    }
    passes_.push_back(std::move(pass));
    span *= radix;
  }
  passes_.erase(passes_.begin(), passes_.begin() + static_cast<ptrdiff_t>(done));
}

template <class T>
void LaneFft<T>::Run(T* data, size_t width, size_t tiles, T* out, ptrdiff_t out_distance,
                     uintptr_t ahead) const noexcept {
  if (passes_.empty()) {
    const size_t scalars = n_ * width * vector_scalars_;
    for (size_t i = 0; out != data && i < tiles; ++i)
      std::copy_n(data + i * scalars, scalars, out + static_cast<ptrdiff_t>(i) * out_distance);
    return;
  }
  const Pass& last = passes_.back();
  if (passes_.size() > 1) RunInner(passes_.size() - 1, data, n_ * tiles, width);
  const ptrdiff_t gap =
      tiles > 1 ? out_distance - static_cast<ptrdiff_t>(n_ * width * vector_scalars_) : 0;
  last.kernel({data, out, gap, tiles, last.span, width, last.twiddles.data(), sign_, last.radix,
               last.circle.data(), ahead});
}

template <class T>
void LaneFft<T>::RunInner(size_t end, T* data, size_t cells, size_t width) const noexcept {
  const Pass& pass = passes_[end - 1];
  const size_t block = pass.radix * pass.span;
  const size_t cell_scalars = width * vector_scalars_;
  if (end > 1 && cells > block && cells * cell_scalars * sizeof(T) > kL1Bytes) {
    // Depth first: each block is finished while it is in the cache.
    for (size_t cell = 0; cell < cells; cell += block)
      RunInner(end, data + cell * cell_scalars, block, width);
    return;
  }
  if (end > 1) RunInner(end - 1, data, cells, width);
  const size_t blocks = static_cast<uint32_t>(cells) / static_cast<uint32_t>(block);
  pass.kernel({data, data, 0, blocks, pass.span, width, pass.twiddles.data(), sign_, pass.radix,
               pass.circle.data(), 0});
}

template class LaneFft<float>;
template class LaneFft<double>;

}  // namespace qft::internal
