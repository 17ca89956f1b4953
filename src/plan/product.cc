// qft_multiply_spectra: the products of spectra, bin by bin.
//
// This is the middle step of a convolution that the caller builds from plans. The plan tells how
// the bins are laid out and packed, and which instruction set and floating-point modes to use.

#include "base/parts.h"
#include "kernels/signal/convolution.h"
#include "plan/plan.h"

namespace qft::internal {

namespace {

// The arguments of qft_multiply_spectra, apart from the plan.
struct ProductRequest {
  const void* a;
  const void* b;
  void* out;
  size_t count;
  double scale;
  unsigned flags;

  bool Has(unsigned flag) const { return (flags & flag) != 0; }
};

const Layout& LayoutOfBins(const qft_plan& plan) {
  return plan.job.kind == QFT_C2R ? plan.input : plan.output;
}

// The kernel takes only rows of interleaved floating-point bins, in their natural order.
bool HasPlainBins(const qft_plan& plan) {
  const Problem& job = plan.job;
  return IsFourier(job.kind) && job.sink.other_scalars == 0 && !job.fixed_point &&
         job.memory != QFT_MEMORY_IN_PLACE_SCRAMBLED &&
         LayoutOfBins(plan).HowToAccess() == Access::kRows;
}

// The output may be one of the factors, if that has a spectrum for each product. It must otherwise
// be clear of both, and its own spectra clear of each other.
bool ProductCollides(const Layout& bins, const ProductRequest& request) {
  const ByteRange written = bins.Range(request.out, request.count);
  const auto is_spoilt = [&](const void* factor, size_t spectra) {
    const bool is_output = factor == request.out && spectra == request.count;
    return !is_output && written.Overlaps(bins.Range(factor, spectra));
  };
  return request.count > bins.MostDisjointSignals() || is_spoilt(request.a, request.count) ||
         is_spoilt(request.b, request.Has(QFT_PRODUCT_SHARED) ? 1 : request.count);
}

template <class T>
void MultiplySpectra(const qft_plan& plan, const ProductRequest& request) {
  const Problem& job = plan.job;
  const ptrdiff_t distance = 2 * LayoutOfBins(plan).Distance();  // in scalars
  const ScopedFloatModes modes(CurrentFloatModes() | plan.workers.AddedModes());
  ChooseConvolution<T>(job.target)
      .multiply({.a = static_cast<const T*>(request.a),
                 .b = static_cast<const T*>(request.b),
                 .out = static_cast<T*>(request.out),
                 .distance = distance,
                 .b_distance = request.Has(QFT_PRODUCT_SHARED) ? 0 : distance,
                 .count = request.count,
                 .scalars = job.kind == QFT_C2R ? job.InputScalars() : job.OutputScalars(),
                 .scale = static_cast<T>(request.scale),
                 .packed = job.IsPacked(),
                 .conjugates = request.Has(QFT_PRODUCT_CONJUGATE),
                 .adds = request.Has(QFT_PRODUCT_ACCUMULATE)});
}

}  // namespace

}  // namespace qft::internal

qft_status qft_multiply_spectra(const qft_plan* plan, const void* a, const void* b, void* out,
                                size_t count, double scale, unsigned flags) {
  using namespace qft::internal;
  if (plan == nullptr) return QFT_ERROR_NULL_POINTER;
  constexpr unsigned kKnown = QFT_PRODUCT_ACCUMULATE | QFT_PRODUCT_CONJUGATE | QFT_PRODUCT_SHARED;
  if ((flags & ~kKnown) != 0) return QFT_ERROR_UNKNOWN_ENUM;
  if (!HasPlainBins(*plan)) return QFT_ERROR_UNSUPPORTED;
  if (count == 0) return QFT_OK;

  const size_t scalar_bytes = plan->job.scalar_bytes;
  if (const qft_status status = CheckPointers({a, b, out}, scalar_bytes)) return status;
  const Layout& bins = LayoutOfBins(*plan);
  if (count > bins.MostSignals()) return QFT_ERROR_OVERFLOW;
  const ProductRequest request = {
      .a = a, .b = b, .out = out, .count = count, .scale = scale, .flags = flags};
  if (ProductCollides(bins, request)) return QFT_ERROR_OVERLAP;

  WithReal<void>(scalar_bytes == sizeof(float) ? QFT_F32 : QFT_F64,
                 [&]<class T>(T /*type*/) { MultiplySpectra<T>(*plan, request); });
  return QFT_OK;
}
