// Lone real transforms through libqft-fftw3, beside the FFTW that the benchmark is linked with.

#include "qft/fftw/fftw3.h"
#include "race.h"
#include "rival.h"

namespace qft::bench {

namespace {

// Both libraries define the same names, so ours is loaded apart.
Contender DropIn(const Library& library, const Workload& work) {
  const auto arrays = std::make_shared<Arrays<float>>(work, Place(work, true), Place(work, false));
  const auto n = static_cast<int>(work.n);
  float* const in = arrays->in.get();
  float* const out = arrays->out.get();
  const std::shared_ptr<fftwf_plan_s> plan(
      work.kind == QFT_R2C ? QFT_IN(library, fftwf_plan_dft_r2c_1d)(
                                 n, in, reinterpret_cast<fftwf_complex*>(out), FFTW_MEASURE)
                           : QFT_IN(library, fftwf_plan_dft_c2r_1d)(
                                 n, reinterpret_cast<fftwf_complex*>(in), out, FFTW_MEASURE),
      QFT_IN(library, fftwf_destroy_plan));
  return {.name = library.name,
          .run = [plan, execute = QFT_IN(library, fftwf_execute)] { execute(plan.get()); },
          .error = [arrays] { return arrays->Error(); }};
}

Contenders DropInAndFftw(const Workload& work) {
  Contenders contenders = ReleaseFolder() != nullptr
                              ? Contenders{DropIn(Release("libqft-fftw3.so"), work)}
                              : FftwOnTheSameLayout(work);
  contenders.insert(contenders.begin(), DropIn(Library::Load("qft", QFT_BENCH_DROP_IN), work));
  return contenders;
}

bool AddDropInSuites() noexcept {
  for (const qft_kind kind : {QFT_R2C, QFT_C2R}) {
    for (size_t n = 16; n <= 8192; n *= 2) {
      AddRace(std::string("drop_in_") + qft_kind_name(kind) + "/" + std::to_string(n), 1,
              [=] { return DropInAndFftw({.kind = kind, .n = n, .count = 1}); });
    }
  }
  return true;
}

const bool kAddedDropIn = AddDropInSuites();

}  // namespace

}  // namespace qft::bench
