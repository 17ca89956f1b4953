// What the functions of one precision share: their types, their state, and the macros that hand a
// call back to a real FFTW.
//
// FFTW has each function once for each precision, under a prefix. api_float.cc and api_double.cc
// therefore include the same files, after they have defined the type Real, and the macro FFTW(name)
// that adds the prefix.

#pragma once

#include <atomic>
#include <cstdlib>
#include <cstring>
#include <string>
#include <type_traits>

#include "fftw/fftw_plan.h"
#include "fftw/real_fftw.h"
#include "fftw/wisdom.h"
#include "fftw/wisdom_files.h"
#include "qft/fftw/fftw3.h"

// A list that has commas is passed to a macro in parentheses. `QFT_UNWRAP list` takes them off.
#define QFT_UNWRAP(...) __VA_ARGS__

// QFT_NAME_OF(FFTW(execute)) is "fftwf_execute" in float.
#define QFT_QUOTE(text) #text
#define QFT_NAME_OF(function) QFT_QUOTE(function)

// If the call comes from inside a real FFTW, this returns the result of that FFTW's own function.
#define QFT_LEAVE_TO_CALLER(name, ...)                                                          \
  if (void* const own = FunctionOfCaller(QFT_NAME_OF(FFTW(name)), __builtin_return_address(0))) \
  return reinterpret_cast<decltype(&FFTW(name))>(own)(__VA_ARGS__)

// If a real FFTW has made the argument `plan`, this returns the result of FFTW's own function.
#define QFT_LEAVE_TO_MAKER(name, ...)             \
  if (!FftwPlan<Real>::IsOurs(plan)) [[unlikely]] \
  return CallOnForeignPlan<&FFTW(name)>(QFT_NAME_OF(FFTW(name)), __VA_ARGS__)

// Makes the same call on a real FFTW too, if that serves the program's MPI plans. It must then hear
// whatever the program tells the planner.
#define QFT_TELL_FFTW(name, ...) \
  TellFftw(&FFTW(name), QFT_NAME_OF(FFTW(name)) __VA_OPT__(, ) __VA_ARGS__)

using namespace qft::fftw;
using Complex = FFTW(complex);
using PlanHandle = FFTW(plan);

// fftw3.h declares this type, and a PlanHandle points to it.
struct FFTW(plan_s) : FftwPlan<Real> {
  using FftwPlan::FftwPlan;
};

namespace {

// What plan_with_nthreads was last given.
std::atomic<int> planner_threads = 1;

// These two are never destroyed, because programs export from their destructors and exit handlers.
Wisdom& KeptWisdom() {
  static auto* const wisdom = new Wisdom(QFT_NAME_OF(FFTW(wisdom)));
  return *wisdom;
}

WisdomFiles& KeptWisdomFiles() {
  static auto* const files = new WisdomFiles(KeptWisdom());
  return *files;
}

// Calls a real FFTW's counterpart of kOurs, which it looks up only once. It is out of line, so that
// a call on a plan of our own needs no stack frame for it.
template <auto kOurs, class... Arguments>
[[gnu::noinline]] auto CallOnForeignPlan(const char* name, Arguments... arguments) {
  static void* const function = FunctionForForeignPlan(name);
  return reinterpret_cast<decltype(kOurs)>(function)(arguments...);
}

// Our own function is passed only for its type.
template <class Result, class... Parameters>
void TellFftw(Result (* /*ours*/)(Parameters...), const char* name,
              std::type_identity_t<Parameters>... arguments) {
  const bool has_mpi = FunctionOfAnyFftw(QFT_NAME_OF(FFTW(mpi_init))) != nullptr;
  void* const function = has_mpi ? FunctionOfAnyFftw(name) : nullptr;
  if (function != nullptr) reinterpret_cast<Result (*)(Parameters...)>(function)(arguments...);
}

// A copy that the program releases with free, or null if there is no memory.
char* MallocCopy(const std::string& text) {
  auto* const copy = static_cast<char*>(std::malloc(text.size() + 1));
  if (copy != nullptr) std::memcpy(copy, text.c_str(), text.size() + 1);
  return copy;
}

// The arrays of a call in which each side is real or interleaved.
UserArrays<Real> UnsplitArrays(void* in, void* out) {
  auto* const from = static_cast<Real*>(in);
  auto* const to = static_cast<Real*>(out);
  return {{{from, from}, {to, to}}};
}

}  // namespace
