// Intel's IPP. Its DFT functions hand a power of two to its FFT.

#include <ipp/ippcore.h>
#include <ipp/ipps.h>

#include "loops.h"
#include "rival.h"

namespace qft::bench {

namespace {

template <class T, class GetSize, class Spec, class In, class Out>
Planned<T> PlanWith(const Request<T>& request, GetSize get_size,
                    IppStatus (*init)(int, int, IppHintAlgorithm, Spec*, Ipp8u*),
                    IppStatus (*transform)(const In*, Out*, const Spec*, Ipp8u*)) {
  const auto n = static_cast<int>(request.n);
  int bytes[3] = {};
  if (get_size(n, IPP_FFT_NODIV_BY_ANY, ippAlgHintNone, bytes, bytes + 1, bytes + 2) != 0)
    return {};
  const auto memory = [&](size_t i) { return Allocate<Ipp8u>(static_cast<size_t>(bytes[i]) + 1); };
  const auto spec = memory(0);
  if (init(n, IPP_FFT_NODIV_BY_ANY, ippAlgHintNone, reinterpret_cast<Spec*>(spec.get()),
           memory(1).get()) != 0)
    return {};
  return EachRow(request, [=, work = memory(2)](T* in, T* out) {
    transform(reinterpret_cast<In*>(in), reinterpret_cast<Out*>(out),
              reinterpret_cast<Spec*>(spec.get()), work.get());
  });
}

#define QFT_IPP(name, suffix) Pick<T>(ippsDFT##name##_32f##suffix, ippsDFT##name##_64f##suffix)

template <class T>
Planned<T> Plan(const Request<T>& request) {
  if (request.threads != 1 || request.kind > QFT_C2C_FORWARD) return {};
  if (request.kind == QFT_C2C_FORWARD)
    return PlanWith(request, QFT_IPP(GetSize_C, c), QFT_IPP(Init_C, c), QFT_IPP(Fwd_CToC, c));
  // On AVX-512, its real transform of this length has some 30 times the usual error.
  if (request.n == 1 << 20 && (ippGetEnabledCpuFeatures() & ippCPUID_AVX512F) != 0) return {};
  const auto forward = request.packed ? QFT_IPP(Fwd_RToPerm, ) : QFT_IPP(Fwd_RToCCS, );
  const auto inverse = request.packed ? QFT_IPP(Inv_PermToR, ) : QFT_IPP(Inv_CCSToR, );
  Planned<T> planned = PlanWith(request, QFT_IPP(GetSize_R, ), QFT_IPP(Init_R, ),
                                request.kind == QFT_R2C ? forward : inverse);
  planned.packs_nyquist = request.packed;
  return planned;
}

// The library's name ends in its path: y8 for SSE4.2, l9 for AVX2 and k0 for AVX-512.
bool Add() {
  constexpr Ipp64u kSse4 = ippCPUID_MMX | ippCPUID_SSE | ippCPUID_SSE2 | ippCPUID_SSE3 |
                           ippCPUID_SSSE3 | ippCPUID_SSE41 | ippCPUID_SSE42;
  constexpr Ipp64u kAvx2 = kSse4 | ippCPUID_AES | ippCPUID_CLMUL | ippCPUID_AVX |
                           ippAVX_ENABLEDBYOS | ippCPUID_RDRAND | ippCPUID_F16C | ippCPUID_MOVBE |
                           ippCPUID_AVX2 | ippCPUID_ADCOX | ippCPUID_RDSEED | ippCPUID_PREFETCHW;
  if (RaceIsa() == QFT_ISA_AUTO) {
    ippInit();
  } else {
    ippSetCpuFeatures(RaceIsa() == QFT_ISA_AVX2 ? kAvx2 : kSse4);
  }
  const IppLibraryVersion* const version = ippsGetLibVersion();
  return Register({.name = "ipp",
                   .version = std::string(version->Version) + ", " + version->Name,
                   .takes_any_layout = false,
                   .plan_float = Plan<float>,
                   .plan_double = Plan<double>});
}

const bool kRegistered = Add();

}  // namespace

}  // namespace qft::bench
