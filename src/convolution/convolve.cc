// The whole convolution of two arrays, in one call. The longer array is the signal, and the shorter
// one the filter of a plan that is made for this call alone.

#include "base/failure.h"
#include "convolution/responses.h"
#include "filtering/convolution_plan.h"
#include "plan/request.h"
#include "qft/stream.h"

namespace qft::internal {

namespace {

void Convolve(qft_precision precision, const void* longer, size_t length, const void* shorter,
              size_t taps, void* out, const qft_options& options) {
  RequireFloating(precision, "convolution");
  RequireLength(taps, "the shorter signal's length");
  const size_t size = ScalarBytes(precision);
  Require(length < PTRDIFF_MAX / 2 / size, QFT_ERROR_OVERFLOW, "length ", length, " overflows");
  const qft_status status = CheckPointers({longer, shorter, out}, size);
  Require(status == QFT_OK, status, "a signal or the output is null or misaligned");
  // The taps may overlap the output, for the plan has copied them before it writes.
  Require(!ByteRange::Of(out, (length + taps - 1) * size)
               .Overlaps(ByteRange::Of(longer, length * size)),
          QFT_ERROR_OVERLAP, "the output overlaps an input");
  RequireOnlyRunOptions(options);
  WithReal<void>(precision, [&]<class T>(T /*type*/) {
    RequireFinite(Responses<T>{.values = static_cast<const T*>(shorter), .count = 1, .taps = taps});
  });

  const qft_convolution_plan plan({.precision = precision,
                                   .length = length,
                                   .taps = taps,
                                   .own = {},
                                   .options = options,
                                   .filter_time = FilterTime::kSetUpOfOnlyCall,
                                   .kept = {.values = shorter, .count = 1}});
  const std::unique_ptr<std::byte[]> workspace(new std::byte[plan.engine->WorkspaceBytes()]);
  const qft_status outcome = plan.Execute(longer, nullptr, 0, out, 1, workspace.get());
  Require(outcome == QFT_OK, outcome, qft_status_message(outcome));
}

}  // namespace

}  // namespace qft::internal

qft_status qft_convolve(qft_precision precision, const void* a, size_t a_length, const void* b,
                        size_t b_length, void* out, const qft_options* options) {
  using namespace qft::internal;
  return Guarded([&] {
    const auto chosen = ReadOptions(options, "QFT_OPTIONS_INIT");
    if (a_length >= b_length) {
      Convolve(precision, a, a_length, b, b_length, out, chosen);
    } else {
      Convolve(precision, b, b_length, a, a_length, out, chosen);
    }
  });
}
