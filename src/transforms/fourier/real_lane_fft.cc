#include "transforms/fourier/real_lane_fft.h"

#include "transforms/fourier/depth_first.h"

namespace qft::internal {

template <class T>
RealLaneFft<T>::RealLaneFft(Target target, const Radices& radices, Samples samples, size_t filled)
    : n_(Product(radices)),
      filled_(filled),
      blocks_(n_ / radices.front()),
      lanes_(RealLanes(target, sizeof(T))),
      forward_(samples != Samples::kWritten),
      columns_(ChooseRealColumns<T>(target, radices.front(), samples)) {
  const Radices rest(radices.begin() + 1, radices.end());
  order_ = DigitReversal(rest);
  size_t span = radices.front();
  for (uint32_t& cell : order_) cell *= static_cast<uint32_t>(span);
  const UnitRoots roots(n_);
  for (const size_t radix : rest) {
    Pass pass{ChooseRealPass<T>(target, radix, forward_), span, span * radix, {}};
    pass.twiddles.reserve(span * (radix - 1));
    for (size_t k = 1; k < span / 2; ++k) {
      for (size_t leg = 1; leg < radix; ++leg)
        AppendComplex(pass.twiddles, roots(k * leg * (n_ / pass.block)), forward_ ? -1 : 1);
    }
    span = pass.block;
    passes_.push_back(std::move(pass));
  }
}

template <class T>
void RealLaneFft<T>::RunPasses(T* data, size_t cells, size_t width) const noexcept {
  DepthFirst<Pass>(
      passes_, forward_, data, cells, width * lanes_,
      [&](const Pass& pass, T* first, size_t count) {
        pass.kernel({first, VectorsFor(count, pass.block), pass.span, width, pass.twiddles.data()});
      });
}

template class RealLaneFft<float>;
template class RealLaneFft<double>;

}  // namespace qft::internal
