// pffft, with its output in natural order.

#include <pffft/pffft.h>
#include <pffft/pffft_double.h>

#include "rival.h"

namespace qft::bench {

namespace {

#define QFT_PFFFT(name) Pick<T>(pffft_##name, pffftd_##name)

template <class T>
Planned<T> Plan(const Request<T>& request) {
  const bool real = request.kind == QFT_R2C || request.kind == QFT_C2R;
  const pffft_transform_t type = real ? PFFFT_REAL : PFFFT_COMPLEX;
  const int n = static_cast<int>(request.n);
  if (request.threads != 1 || (!real && request.kind != QFT_C2C_FORWARD) ||
      QFT_PFFFT(is_valid_size)(n, type) == 0)
    return {};
  auto* const raw = QFT_PFFFT(new_setup)(n, type);
  const std::shared_ptr<std::remove_pointer_t<decltype(raw)>> setup(raw, QFT_PFFFT(destroy_setup));
  const auto work = Allocate<T>(2 * request.n);
  const pffft_direction_t direction = request.kind == QFT_C2R ? PFFFT_BACKWARD : PFFFT_FORWARD;
  Planned<T> planned = EachRow(request, [=](T* in, T* out) {
    QFT_PFFFT(transform_ordered)(setup.get(), in, out, work.get(), direction);
  });
  planned.packs_nyquist = real;
  return planned;
}

const bool kRegistered = Register({.name = "pffft",
                                   .version = pffft_simd_arch(),
                                   .takes_any_layout = false,
                                   .plan_float = Plan<float>,
                                   .plan_double = Plan<double>});

}  // namespace

}  // namespace qft::bench
