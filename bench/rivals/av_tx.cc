// FFmpeg's av_tx.

#define __STDC_CONSTANT_MACROS  // NOLINT(bugprone-reserved-identifier): FFmpeg asks for it
extern "C" {
#include <libavutil/avutil.h>
#include <libavutil/cpu.h>
#include <libavutil/tx.h>
}

#include <array>
#include <bit>

#include "loops.h"
#include "rival.h"

namespace qft::bench {

namespace {

template <class T>
Planned<T> Plan(const Request<T>& request) {
  constexpr size_t kType = std::is_integral_v<T> ? 2 : sizeof(T) / 8;
  const bool real = request.kind == QFT_R2C || request.kind == QFT_C2R;
  const bool mdct = request.kind == QFT_MDCT;
  // Its real transform takes multiples of 4, and it sums a long length, or one with a large odd
  // factor, directly.
  const size_t odd_part = request.n >> std::countr_zero(request.n);
  if (request.threads != 1 || odd_part > 15 || request.n > 131072 ||
      (real ? request.n % 4 != 0 : request.kind != QFT_C2C_FORWARD && !mdct))
    return {};
  const AVTXType complex_type =
      std::array{AV_TX_FLOAT_FFT, AV_TX_DOUBLE_FFT, AV_TX_INT32_FFT}[kType];
  const AVTXType real_type =
      std::array{AV_TX_FLOAT_RDFT, AV_TX_DOUBLE_RDFT, AV_TX_INT32_RDFT}[kType];
  const AVTXType mdct_type =
      std::array{AV_TX_FLOAT_MDCT, AV_TX_DOUBLE_MDCT, AV_TX_INT32_MDCT}[kType];
  const std::conditional_t<sizeof(T) == 8, double, float> scale = 1;
  if (RaceIsa() == QFT_ISA_SSE4)
    av_force_cpu_flags(av_get_cpu_flags() & (2 * AV_CPU_FLAG_SSE42 - 1));
  AVTXContext* raw = nullptr;
  av_tx_fn transform = nullptr;
  AVTXType type = complex_type;
  if (real) type = real_type;
  if (mdct) type = mdct_type;
  const bool inverse = request.kind == QFT_C2R;
  if (av_tx_init(&raw, &transform, type, inverse, static_cast<int>(request.n), &scale, 0) < 0)
    return {};
  const std::shared_ptr<AVTXContext> context(raw, [](AVTXContext* owned) { av_tx_uninit(&owned); });
  const ptrdiff_t stride = request.kind == QFT_R2C || mdct ? sizeof(T) : 2 * sizeof(T);
  Planned<T> planned =
      EachRow(request, [=](T* in, T* out) { transform(context.get(), out, in, stride); });
  planned.destroys_input = request.kind == QFT_C2R;
  return planned;
}

const bool kRegistered = Register({.name = "av_tx",
                                   .version = av_version_info(),
                                   .takes_any_layout = false,
                                   .plan_float = Plan<float>,
                                   .plan_double = Plan<double>,
                                   .plan_q31 = Plan<int32_t>});

}  // namespace

}  // namespace qft::bench
