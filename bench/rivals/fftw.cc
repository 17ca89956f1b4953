// FFTW's batch interface, with FFTW_MEASURE.

#include <dlfcn.h>
#include <fftw3.h>

#include <cstdlib>

#include "rival.h"

namespace qft::bench {

namespace {

#define QFT_FFTW(name) Pick<T>(fftwf_##name, fftw_##name)

// Linking to the array would fix its length, and another build's may be longer.
const char* Version() { return static_cast<const char*>(dlsym(RTLD_DEFAULT, "fftwf_version")); }

template <class T>
auto PlanMany(const Request<T>& request) {
  using Complex = T[2];
  const int n = static_cast<int>(request.n);
  const auto plan = [&](auto function, auto* in, auto* out, auto... rest) {
    const qft_layout from = request.from.InElements();
    const qft_layout to = request.to.InElements();
    return function(1, &n, static_cast<int>(request.count), in, nullptr,
                    static_cast<int>(from.sample_stride), static_cast<int>(from.signal_distance),
                    out, nullptr, static_cast<int>(to.sample_stride),
                    static_cast<int>(to.signal_distance), rest..., FFTW_MEASURE);
  };
  auto* const in = reinterpret_cast<Complex*>(request.in);
  auto* const out = reinterpret_cast<Complex*>(request.out);
  if (request.kind == QFT_R2C) return plan(QFT_FFTW(plan_many_dft_r2c), request.in, out);
  if (request.kind == QFT_C2R) return plan(QFT_FFTW(plan_many_dft_c2r), in, request.out);
  const fftw_r2r_kind cosine = request.kind == QFT_DCT2 ? FFTW_REDFT10 : FFTW_REDFT11;
  if (request.kind >= QFT_DCT0)
    return plan(QFT_FFTW(plan_many_r2r), request.in, request.out, &cosine);
  return plan(QFT_FFTW(plan_many_dft), in, out,
              request.kind == QFT_C2C_FORWARD ? FFTW_FORWARD : FFTW_BACKWARD);
}

// Measuring long plans takes minutes, so QFT_BENCH_WISDOM may name a folder that keeps the results.
template <class T, class MakePlan>
auto Measured(const MakePlan& plan) {
  const char* const folder = std::getenv("QFT_BENCH_WISDOM");
  const std::string wisdom = folder == nullptr ? ""
                                               : std::string(folder) + "/" + Version() +
                                                     (sizeof(T) == 4 ? "-float" : "-double");
  if (folder != nullptr) QFT_FFTW(import_wisdom_from_filename)(wisdom.c_str());
  auto* const raw = plan();
  if (folder != nullptr) QFT_FFTW(export_wisdom_to_filename)(wisdom.c_str());
  return std::shared_ptr<std::remove_pointer_t<decltype(raw)>>(raw, QFT_FFTW(destroy_plan));
}

template <class T>
Planned<T> Plan(const Request<T>& whole) {
  Request<T> request = whole;
  if (request.kind >= QFT_DCT0 && request.kind != QFT_DCT2 && request.kind != QFT_DCT4) return {};
#ifdef QFT_BENCH_FFTW_THREADS
  QFT_FFTW(init_threads)();
  QFT_FFTW(plan_with_nthreads)(request.threads);
#else
  if (request.threads != 1) return {};
#endif
  // FFTW takes many minutes to measure a batch far beyond the caches, so it gets one piece at a
  // time.
  const size_t pieces =
      request.kind == QFT_R2C && request.count > 1 && request.n * request.count > (4 << 20)
          ? request.n * request.count >> 16
          : 1;
  request.count /= pieces;
  const auto plan = Measured<T>([&] { return PlanMany(request); });
  if (pieces == 1) {
    const auto apply = [plan, kind = request.kind](T* in, T* out) {
      if (kind == QFT_R2C)
        QFT_FFTW(execute_dft_r2c)(plan.get(), in, reinterpret_cast<T(*)[2]>(out));
      if (kind == QFT_C2R)
        QFT_FFTW(execute_dft_c2r)(plan.get(), reinterpret_cast<T(*)[2]>(in), out);
    };
    return {.run =
                [plan] {
                  QFT_FFTW(execute)
                  (plan.get());
                },
            .apply = apply,
            .destroys_input = request.kind == QFT_C2R};
  }
  return {[=] {
    for (size_t row = 0; row < pieces * request.count; row += request.count) {
      QFT_FFTW(execute_dft_r2c)
      (plan.get(), request.in + row * request.from.distance,
       reinterpret_cast<T(*)[2]>(request.out + row * request.to.distance));
    }
  }};
}

template <class T>
Planned<T> PlanArray(const ArrayRequest<T>& request) {
  const std::vector<int> shape(request.shape.begin(), request.shape.end());
  const auto rank = static_cast<int>(shape.size());
  auto* const in = reinterpret_cast<T(*)[2]>(request.in);
  auto* const out = reinterpret_cast<T(*)[2]>(request.out);
  const auto plan = Measured<T>([&] {
    if (request.kind == QFT_R2C)
      return QFT_FFTW(plan_dft_r2c)(rank, shape.data(), request.in, out, FFTW_MEASURE);
    if (request.kind == QFT_C2R)
      return QFT_FFTW(plan_dft_c2r)(rank, shape.data(), in, request.out, FFTW_MEASURE);
    return QFT_FFTW(plan_dft)(rank, shape.data(), in, out, FFTW_FORWARD, FFTW_MEASURE);
  });
  return {.run =
              [plan] {
                QFT_FFTW(execute)
                (plan.get());
              },
          .destroys_input = request.kind == QFT_C2R};
}

const bool kRegistered = Register({.name = "fftw",
                                   .version = Version(),
                                   .takes_any_layout = true,
                                   .plan_float = Plan<float>,
                                   .plan_double = Plan<double>,
                                   .plan_float_array = PlanArray<float>,
                                   .plan_double_array = PlanArray<double>});

}  // namespace

}  // namespace qft::bench
