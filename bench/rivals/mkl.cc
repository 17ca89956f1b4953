// Intel's MKL, through its batch interface, on one thread.

#include <link.h>
#include <mkl_dfti.h>
#include <mkl_service.h>

#include <cstring>

#include "loops.h"
#include "rival.h"

namespace qft::bench {

namespace {

template <class T>
Planned<T> Plan(const Request<T>& request) {
  if (request.threads != 1 || request.kind > QFT_C2C_FORWARD) return {};
  DFTI_DESCRIPTOR_HANDLE raw = nullptr;
  const DFTI_CONFIG_VALUE domain = request.kind == QFT_C2C_FORWARD ? DFTI_COMPLEX : DFTI_REAL;
  if (DftiCreateDescriptor(&raw, sizeof(T) == 4 ? DFTI_SINGLE : DFTI_DOUBLE, domain, 1,
                           static_cast<MKL_LONG>(request.n)) != 0)
    return {};
  const std::shared_ptr<DFTI_DESCRIPTOR> plan(raw, [](auto* owned) { DftiFreeDescriptor(&owned); });
  const qft_layout samples = (request.kind == QFT_C2R ? request.to : request.from).InElements();
  const qft_layout bins = (request.kind == QFT_C2R ? request.from : request.to).InElements();
  const MKL_LONG strides[][2] = {{0, samples.sample_stride}, {0, bins.sample_stride}};
  DftiSetValue(raw, DFTI_PLACEMENT, DFTI_NOT_INPLACE);
  DftiSetValue(raw, DFTI_CONJUGATE_EVEN_STORAGE, DFTI_COMPLEX_COMPLEX);
  DftiSetValue(raw, DFTI_NUMBER_OF_TRANSFORMS, static_cast<MKL_LONG>(request.count));
  DftiSetValue(raw, DFTI_FWD_STRIDES, strides[0]);
  DftiSetValue(raw, DFTI_BWD_STRIDES, strides[1]);
  DftiSetValue(raw, DFTI_FWD_DISTANCE, static_cast<MKL_LONG>(samples.signal_distance));
  DftiSetValue(raw, DFTI_BWD_DISTANCE, static_cast<MKL_LONG>(bins.signal_distance));
  if (DftiCommitDescriptor(raw) != 0) return {};
  const auto compute = request.kind == QFT_C2R ? DftiComputeBackward : DftiComputeForward;
  return WholeBatch(request, [=](T* in, T* out) { compute(plan.get(), in, out); });
}

template <class T>
Planned<T> PlanArray(const ArrayRequest<T>& request) {
  DFTI_DESCRIPTOR_HANDLE raw = nullptr;
  std::vector<MKL_LONG> shape(request.shape.begin(), request.shape.end());
  if (DftiCreateDescriptor(&raw, sizeof(T) == 4 ? DFTI_SINGLE : DFTI_DOUBLE,
                           request.kind == QFT_C2C_FORWARD ? DFTI_COMPLEX : DFTI_REAL,
                           std::ssize(shape), shape.data()) != 0)
    return {};
  const std::shared_ptr<DFTI_DESCRIPTOR> plan(raw, [](auto* owned) { DftiFreeDescriptor(&owned); });
  for (const bool bins : {false, true}) {
    std::vector<MKL_LONG> strides(shape.size() + 1, 1);
    for (size_t i = shape.size(); i-- > 1;)
      strides[i] = strides[i + 1] * static_cast<MKL_LONG>(request.ShapeOf(bins)[i]);
    strides[0] = 0;
    DftiSetValue(raw, bins ? DFTI_BWD_STRIDES : DFTI_FWD_STRIDES, strides.data());
  }
  DftiSetValue(raw, DFTI_PLACEMENT, DFTI_NOT_INPLACE);
  DftiSetValue(raw, DFTI_CONJUGATE_EVEN_STORAGE, DFTI_COMPLEX_COMPLEX);
  if (DftiCommitDescriptor(raw) != 0) return {};
  const auto compute = request.kind == QFT_C2R ? DftiComputeBackward : DftiComputeForward;
  return {[=] { compute(plan.get(), request.in, request.out); }};
}

// MKL chooses its path by loading one of its libraries.
std::string Version() {
  MKLVersion version;
  mkl_get_version(&version);
  std::string text = std::to_string(version.MajorVersion) + "." +
                     std::to_string(version.UpdateVersion) + " for " + version.Processor;
  DftiErrorClass(0, 0);
  dl_iterate_phdr(
      [](dl_phdr_info* module, size_t /*size*/, void* names) {
        for (const std::string path : {"def", "mc3", "avx2", "avx512", "avx10"}) {
          if (std::strstr(module->dlpi_name, ("libmkl_" + path + ".").c_str()) != nullptr)
            *static_cast<std::string*>(names) += ", path " + path;
        }
        return 0;
      },
      &text);
  return text;
}

// MKL joins a race on narrower vectors only if it agrees to keep to them.
bool Add() {
  mkl_set_threading_layer(MKL_THREADING_SEQUENTIAL);
  if (RaceIsa() != QFT_ISA_AUTO &&
      mkl_enable_instructions(RaceIsa() == QFT_ISA_AVX2 ? MKL_ENABLE_AVX2 : MKL_ENABLE_SSE4_2) == 0)
    return false;
  return Register({.name = "mkl",
                   .version = Version(),
                   .takes_any_layout = true,
                   .plan_float = Plan<float>,
                   .plan_double = Plan<double>,
                   .plan_float_array = PlanArray<float>,
                   .plan_double_array = PlanArray<double>});
}

const bool kRegistered = Add();

}  // namespace

}  // namespace qft::bench
