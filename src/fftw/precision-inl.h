// What the functions of one precision share. The including file defines Real, and FFTW(name).

#pragma once

#include "fftw/fftw_plan.h"
#include "fftw/real_fftw.h"
#include "fftw/wisdom.h"
#include "fftw/wisdom_files.h"
#include "qft/fftw/fftw3.h"

#define QFT_OPEN(...) __VA_ARGS__
#define QFT_QUOTE(text) #text
#define QFT_NAME_OF(function) QFT_QUOTE(function)

// Hands a call that comes from inside a real FFTW back to it.
#define QFT_LEAVE_TO_CALLER(name, ...)                                                          \
  if (void* const own = FunctionOfCaller(QFT_NAME_OF(FFTW(name)), __builtin_return_address(0))) \
  return reinterpret_cast<decltype(&FFTW(name))>(own)(__VA_ARGS__)

// Hands a plan that a real FFTW has made back to it.
#define QFT_LEAVE_TO_MAKER(name, ...)             \
  if (!FftwPlan<Real>::IsOurs(plan)) [[unlikely]] \
  return Maker<&FFTW(name)>(QFT_NAME_OF(FFTW(name)), __VA_ARGS__)

using namespace qft::fftw;
using Complex = FFTW(complex);
using PlanHandle = FFTW(plan);

struct FFTW(plan_s) : FftwPlan<Real> {
  using FftwPlan::FftwPlan;
};

namespace {

constexpr bool kFloat = sizeof(Real) == sizeof(float);

std::atomic<int> planner_threads = 1;

// Never destroyed, because programs export from their own destructors and exit handlers.
Wisdom& KeptWisdom() {
  static auto* const wisdom = new Wisdom(QFT_NAME_OF(FFTW(wisdom)));
  return *wisdom;
}

WisdomFiles& KeptWisdomFiles() {
  static auto* const files = new WisdomFiles(KeptWisdom());
  return *files;
}

template <auto kFunction, class... Arguments>
[[gnu::noinline]] auto Maker(const char* name, Arguments... arguments) {
  static void* const function = FunctionForForeignPlan(name);
  return reinterpret_cast<decltype(kFunction)>(function)(arguments...);
}

// An interleaved or real array is known by its first scalar.
UserArrays<Real> Whole(void* in, void* out) {
  auto* const from = static_cast<Real*>(in);
  auto* const to = static_cast<Real*>(out);
  return {{{from, from}, {to, to}}};
}

}  // namespace
