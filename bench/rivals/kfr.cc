// KFR, through its C interface.

#include <kfr/capi.h>

#include "rival.h"

namespace qft::bench {

namespace {

#define QFT_KFR(name) Pick<T>(kfr_dft_##name##_f32, kfr_dft_##name##_f64)

template <class T>
Planned<T> Plan(const Request<T>& request) {
  using Complex = std::conditional_t<sizeof(T) == 4, kfr_c32, kfr_c64>;
  const auto complex = [](T* data) { return reinterpret_cast<Complex*>(data); };
  if (request.threads != 1) return {};
  if (request.kind == QFT_C2C_FORWARD) {
    auto* const raw = QFT_KFR(create_plan)(request.n);
    const std::shared_ptr<std::remove_pointer_t<decltype(raw)>> plan(raw, QFT_KFR(delete_plan));
    const auto temp = Allocate<uint8_t>(QFT_KFR(get_temp_size)(raw) + 1);
    return EachRow(request, [=](T* in, T* out) {
      QFT_KFR(execute)(plan.get(), complex(out), complex(in), temp.get());
    });
  }
  if ((request.kind != QFT_R2C && request.kind != QFT_C2R) || request.n % 2 != 0) return {};
  auto* const raw = QFT_KFR(real_create_plan)(request.n, request.packed ? Perm : CCs);
  const std::shared_ptr<std::remove_pointer_t<decltype(raw)>> plan(raw, QFT_KFR(real_delete_plan));
  const auto temp = Allocate<uint8_t>(QFT_KFR(real_get_temp_size)(raw) + 1);
  Planned<T> planned =
      request.kind == QFT_R2C
          ? EachRow(request,
                    [=](T* in, T* out) {
                      QFT_KFR(real_execute)(plan.get(), complex(out), in, temp.get());
                    })
          : EachRow(request, [=](T* in, T* out) {
              QFT_KFR(real_execute_inverse)(plan.get(), out, complex(in), temp.get());
            });
  planned.packs_nyquist = request.packed;
  return planned;
}

const bool kRegistered = Register({.name = "kfr",
                                   .version = kfr_version_string(),
                                   .takes_any_layout = false,
                                   .plan_float = Plan<float>,
                                   .plan_double = Plan<double>});

}  // namespace

}  // namespace qft::bench
