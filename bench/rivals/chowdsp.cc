// chowdsp_fft, a pffft with AVX, with its output in natural order.

#include <chowdsp_fft.h>

#include "loops.h"
#include "rival.h"

namespace qft::bench {

namespace {

Planned<float> Plan(const Request<float>& request) {
  namespace fft = chowdsp::fft;
  const bool real = request.kind <= QFT_C2R;
  size_t rest = request.n;
  for (const size_t prime : {2U, 3U, 5U}) {
    while (rest % prime == 0) rest /= prime;
  }
  if (request.threads != 1 || request.kind > QFT_C2C_FORWARD || rest != 1 ||
      request.n % (real ? 32 : 16) != 0)
    return {};
  if (real && request.n % 25 == 0) return {};  // its r2c of 4800 is wrong
  const std::shared_ptr<void> setup(
      fft::fft_new_setup(static_cast<int>(request.n), real ? fft::FFT_REAL : fft::FFT_COMPLEX,
                         RaceIsa() != QFT_ISA_SSE4),
      fft::fft_destroy_setup);
  const auto direction = request.kind == QFT_C2R ? fft::FFT_BACKWARD : fft::FFT_FORWARD;
  Planned<float> planned =
      EachRow(request, [=, work = Allocate<float>(2 * request.n)](float* in, float* out) {
        fft::fft_transform(setup.get(), in, out, work.get(), direction);
      });
  planned.packs_nyquist = real;
  return planned;
}

const bool kRegistered = Register(
    {.name = "chowdsp", .version = "as found", .takes_any_layout = false, .plan_float = Plan});

}  // namespace

}  // namespace qft::bench
