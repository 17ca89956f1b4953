// ducc0, which takes a batch as an array and keeps its own plans.

#include <ducc0/fft/fft.h>

#include <numeric>

#include "rival.h"

namespace qft::bench {

namespace {

template <class T>
Planned<T> Plan(const Request<T>& request) {
  using Complex = std::complex<T>;
  if (request.kind > QFT_C2C_FORWARD) return {};
  const auto array = [&](bool half, const Placement& place) {
    return ducc0::fmav_info({request.count, half ? request.n / 2 + 1 : request.n},
                            {place.InElements().signal_distance, place.InElements().sample_stride});
  };
  return WholeBatch(request, [from = array(request.kind == QFT_C2R, request.from),
                              to = array(request.kind == QFT_R2C, request.to), kind = request.kind,
                              threads = static_cast<size_t>(request.threads)](T* in, T* out) {
    const auto bins_in = [&] { return ducc0::cfmav(reinterpret_cast<const Complex*>(in), from); };
    const auto bins_out = [&] { return ducc0::vfmav(reinterpret_cast<Complex*>(out), to); };
    if (kind == QFT_R2C) {
      ducc0::r2c(ducc0::cfmav<T>(in, from), bins_out(), 1, true, T{1}, threads);
    } else if (kind == QFT_C2R) {
      ducc0::c2r(bins_in(), ducc0::vfmav<T>(out, to), 1, false, T{1}, threads);
    } else {
      ducc0::c2c(bins_in(), bins_out(), {1}, true, T{1}, threads);
    }
  });
}

template <class T>
Planned<T> PlanArray(const ArrayRequest<T>& request) {
  std::vector<size_t> axes(request.shape.size());
  std::iota(axes.begin(), axes.end(), size_t{0});
  const auto run = [request, axes, reals = request.shape, bins = request.ShapeOf(true)] {
    const auto complex = [&](T* data) {
      return ducc0::vfmav(reinterpret_cast<std::complex<T>*>(data), bins);
    };
    if (request.kind == QFT_R2C) {
      ducc0::r2c(ducc0::cfmav<T>(request.in, reals), complex(request.out), axes, true, T{1}, 1);
    } else if (request.kind == QFT_C2R) {
      ducc0::c2r_mut(complex(request.in), ducc0::vfmav<T>(request.out, reals), axes, false, T{1},
                     1);
    } else {
      ducc0::c2c<T>(complex(request.in), complex(request.out), axes, true, T{1}, 1);
    }
  };
  return {.run = run, .destroys_input = request.kind == QFT_C2R};
}

const bool kRegistered = Register({.name = "ducc0",
                                   .version = "as found",
                                   .takes_any_layout = true,
                                   .plan_float = Plan<float>,
                                   .plan_double = Plan<double>,
                                   .plan_float_array = PlanArray<float>,
                                   .plan_double_array = PlanArray<double>});

}  // namespace

}  // namespace qft::bench
