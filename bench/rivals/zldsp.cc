// zldsp_fft: headers on Highway, for powers of two, with vectors of up to 256 bits.

#include <bit>
#include <complex>
#include <zldsp_fft_cfft.hpp>
#include <zldsp_fft_rfft.hpp>

#include "rival.h"

namespace qft::bench {

namespace {

template <class T>
Planned<T> Plan(const Request<T>& request) {
  if (request.threads != 1 || request.kind > QFT_C2C_FORWARD || !std::has_single_bit(request.n))
    return {};
  const auto order = static_cast<size_t>(std::countr_zero(request.n));
  const auto complex = [](T* data) { return reinterpret_cast<std::complex<T>*>(data); };
  if (request.kind == QFT_C2C_FORWARD) {
    return EachRow(request, [=, fft = std::make_shared<zldsp::fft::CFFT<T>>(order)](T* in, T* out) {
      fft->forward(complex(in), complex(out));
    });
  }
  const auto fft = std::make_shared<zldsp::fft::RFFT<T>>(order);
  Planned<T> planned =
      request.kind == QFT_C2R
          ? EachRow(request, [=](T* in, T* out) { fft->backward(complex(in), out); })
          : EachRow(request, [=](T* in, T* out) { fft->forward(in, complex(out)); });
  planned.powers = [=](T* in, T* out) { fft->forward_sqr_mag(in, out); };
  planned.gain = request.kind == QFT_C2R ? 0.5 : 1;
  return planned;
}

const bool kRegistered = Register({.name = "zldsp",
                                   .version = hwy::TargetName(HWY_STATIC_TARGET),
                                   .takes_any_layout = false,
                                   .plan_float = Plan<float>,
                                   .plan_double = Plan<double>});

}  // namespace

}  // namespace qft::bench
