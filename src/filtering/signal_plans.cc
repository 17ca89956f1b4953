// The functions of qft/signal.h, with the checks of their arguments.

#include <cmath>

#include "base/failure.h"
#include "filtering/signal_transforms.h"
#include "plan/request.h"

using namespace qft::internal;

namespace {

void RequireFiniteOption(double value, const char* name) {
  Require(std::isfinite(value), QFT_ERROR_INVALID_ARGUMENT, name, " is ", value,
          "; it must be finite");
}

// The plan of the transform that make(T(), options) gives.
template <class Make>
QFT_COLD qft_plan* NewPlan(qft_precision precision, RowSide input, RowSide output,
                           const qft_options* given, const Make& make) {
  const auto options = ReadOptions(given, "QFT_OPTIONS_INIT");
  RequireFloating(precision, "this transform");
  RequireLength(input.length, "the input's length");
  RequireLength(output.length, "the output's length");
  RequireOnlyRunOptionsAndLayouts(options);
  return WithReal<qft_plan*>(precision, [&]<class T>(T type) {
    return PlanOfRows(make(type, options), input, output, options).release();
  });
}

}  // namespace

qft_status qft_plan_create_czt(qft_plan** plan, qft_precision precision, size_t length,
                               size_t points, const qft_czt_options* czt_options,
                               const qft_options* options) {
  return Create(plan, [&] {
    const auto own = ReadOptions(czt_options, "QFT_CZT_OPTIONS_INIT");
    RequireNoReserved(own.reserved);
    RequireFiniteOption(own.start, "start");
    RequireFiniteOption(own.span, "span");
    RequireFiniteOption(own.log_radius, "log_radius");
    RequireFiniteOption(own.log_radius_step, "log_radius_step");
    return NewPlan(precision, {length, own.is_complex != 0}, {points, true}, options,
                   [&]<class T>(T /*type*/, const qft_options& checked) {
                     return NewCzt<T>(length, points, own, checked);
                   });
  });
}

qft_status qft_plan_create_analytic(qft_plan** plan, qft_precision precision, size_t length,
                                    const qft_options* options) {
  return Create(plan, [&] {
    return NewPlan(precision, {length, false}, {length, true}, options,
                   [&]<class T>(T /*type*/, const qft_options& checked) {
                     return NewAnalytic<T>(length, checked);
                   });
  });
}

qft_status qft_plan_create_resample(qft_plan** plan, qft_precision precision, size_t length,
                                    size_t new_length, const qft_resample_options* resample_options,
                                    const qft_options* options) {
  return Create(plan, [&] {
    const auto own = ReadOptions(resample_options, "QFT_RESAMPLE_OPTIONS_INIT");
    RequireNoReserved(own.reserved);
    const bool is_complex = own.is_complex != 0;
    return NewPlan(precision, {length, is_complex}, {new_length, is_complex}, options,
                   [&]<class T>(T /*type*/, const qft_options& checked) {
                     for (size_t bin = 0; own.bin_gains != nullptr && bin < length; ++bin)
                       RequireFiniteOption(static_cast<T>(own.bin_gains[bin]), "one of bin_gains");
                     return NewResampler<T>(length, new_length, own, checked);
                   });
  });
}
