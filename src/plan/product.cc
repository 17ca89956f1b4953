// Products of spectra, in the layout of a plan's bins.

#include "base/parts.h"
#include "kernels/signal/convolution.h"
#include "plan/plan.h"

namespace qft::internal {

namespace {

template <class T>
void Multiply(const qft_plan& plan, const Layout& layout, const void* a, const void* b, void* out,
              size_t count, double scale, unsigned flags) {
  const Problem& job = plan.job;
  const ptrdiff_t distance = 2 * layout.Distance();
  const ScopedFloatModes modes(CurrentFloatModes() | plan.workers.AddedModes());
  ChooseConvolution<T>(job.target)
      .multiply({static_cast<const T*>(a), static_cast<const T*>(b), static_cast<T*>(out), distance,
                 (flags & QFT_PRODUCT_SHARED) != 0 ? 0 : distance, count,
                 job.kind == QFT_C2R ? job.InputScalars() : job.OutputScalars(),
                 static_cast<T>(scale), job.IsPacked(), (flags & QFT_PRODUCT_CONJUGATE) != 0,
                 (flags & QFT_PRODUCT_ACCUMULATE) != 0});
}

}  // namespace

}  // namespace qft::internal

qft_status qft_multiply_spectra(const qft_plan* plan, const void* a, const void* b, void* out,
                                size_t count, double scale, unsigned flags) {
  using namespace qft::internal;
  if (plan == nullptr) return QFT_ERROR_NULL_POINTER;
  constexpr unsigned kKnown = QFT_PRODUCT_ACCUMULATE | QFT_PRODUCT_CONJUGATE | QFT_PRODUCT_SHARED;
  if ((flags & ~kKnown) != 0) return QFT_ERROR_UNKNOWN_ENUM;
  const Problem& job = plan->job;
  const Layout& layout = job.kind == QFT_C2R ? plan->input : plan->output;
  if (!IsFourier(job.kind) || job.fixed_point || layout.HowToAccess() != Access::kRows ||
      job.memory == QFT_MEMORY_IN_PLACE_SCRAMBLED)
    return QFT_ERROR_UNSUPPORTED;
  if (count == 0) return QFT_OK;
  if (const qft_status status = CheckPointers({a, b, out}, job.scalar_bytes)) return status;
  if (count > layout.MostSignals()) return QFT_ERROR_OVERFLOW;
  const size_t b_count = (flags & QFT_PRODUCT_SHARED) != 0 ? 1 : count;
  const ByteRange written = layout.Range(out, count);
  if (count > layout.MostDisjointSignals() ||
      (a != out && written.Overlaps(layout.Range(a, count))) ||
      ((b != out || b_count != count) && written.Overlaps(layout.Range(b, b_count))))
    return QFT_ERROR_OVERLAP;
  WithReal<void>(job.scalar_bytes == sizeof(float) ? QFT_F32 : QFT_F64, [&]<class T>(T /*type*/) {
    Multiply<T>(*plan, layout, a, b, out, count, scale, flags);
  });
  return QFT_OK;
}
