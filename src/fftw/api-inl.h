// FFTW's functions in one precision that run and describe plans, allocate memory, and steer the
// planner. planners-inl.h has those that make plans, and wisdom_api-inl.h those for wisdom.

#pragma once

#include <algorithm>
#include <cstdint>
#include <cstdio>
#include <cstdlib>

#include "fftw/precision-inl.h"

// Owning and executing plans

PlanHandle FFTW(copy_plan)(PlanHandle plan) {
  if (plan == nullptr) return nullptr;
  QFT_LEAVE_TO_MAKER(copy_plan, plan);
  plan->AddOwner();
  return plan;
}

void FFTW(destroy_plan)(PlanHandle plan) {
  if (plan == nullptr) return;
  QFT_LEAVE_TO_MAKER(destroy_plan, plan);
  if (plan->RemoveOwner()) delete plan;
}

void FFTW(execute)(PlanHandle plan) {
  QFT_LEAVE_TO_MAKER(execute, plan);
  plan->Execute();
}

void FFTW(execute_dft)(PlanHandle plan, Complex* in, Complex* out) {
  QFT_LEAVE_TO_MAKER(execute_dft, plan, in, out);
  plan->Execute(UnsplitArrays(in, out));
}

void FFTW(execute_dft_r2c)(PlanHandle plan, Real* in, Complex* out) {
  QFT_LEAVE_TO_MAKER(execute_dft_r2c, plan, in, out);
  plan->Execute(UnsplitArrays(in, out));
}

void FFTW(execute_dft_c2r)(PlanHandle plan, Complex* in, Real* out) {
  QFT_LEAVE_TO_MAKER(execute_dft_c2r, plan, in, out);
  plan->Execute(UnsplitArrays(in, out));
}

void FFTW(execute_r2r)(PlanHandle plan, Real* in, Real* out) {
  QFT_LEAVE_TO_MAKER(execute_r2r, plan, in, out);
  plan->Execute(UnsplitArrays(in, out));
}

void FFTW(execute_split_dft)(PlanHandle plan, Real* ri, Real* ii, Real* ro, Real* io) {
  QFT_LEAVE_TO_MAKER(execute_split_dft, plan, ri, ii, ro, io);
  plan->Execute({{{ri, ii}, {ro, io}}});
}

void FFTW(execute_split_dft_r2c)(PlanHandle plan, Real* in, Real* ro, Real* io) {
  QFT_LEAVE_TO_MAKER(execute_split_dft_r2c, plan, in, ro, io);
  plan->Execute({{{in, in}, {ro, io}}});
}

void FFTW(execute_split_dft_c2r)(PlanHandle plan, Real* ri, Real* ii, Real* out) {
  QFT_LEAVE_TO_MAKER(execute_split_dft_c2r, plan, ri, ii, out);
  plan->Execute({{{ri, ii}, {out, out}}});
}

// Describing plans

void FFTW(fprint_plan)(PlanHandle plan, FILE* file) {
  QFT_LEAVE_TO_MAKER(fprint_plan, plan, file);
  std::fputs(plan->Describe().c_str(), file);
}

void FFTW(print_plan)(PlanHandle plan) { FFTW(fprint_plan)(plan, stdout); }
char* FFTW(sprint_plan)(PlanHandle plan) {
  QFT_LEAVE_TO_MAKER(sprint_plan, plan);
  return MallocCopy(plan->Describe());
}

// qft counts no operations, and 0 is FFTW's own cost for a plan that it did not time.
void FFTW(flops)(PlanHandle plan, double* additions, double* products, double* fused) {
  QFT_LEAVE_TO_MAKER(flops, plan, additions, products, fused);
  *additions = *products = *fused = 0;
}

double FFTW(cost)(PlanHandle plan) {
  QFT_LEAVE_TO_MAKER(cost, plan);
  return 0;
}

double FFTW(estimate_cost)(PlanHandle plan) {
  QFT_LEAVE_TO_MAKER(estimate_cost, plan);
  return 0;
}

// Memory

void* FFTW(malloc)(size_t bytes) {
  constexpr size_t kCacheLineBytes = 64;
  void* memory = nullptr;
  return posix_memalign(&memory, kCacheLineBytes, bytes) == 0 ? memory : nullptr;
}

Real* FFTW(alloc_real)(size_t n) {
  return n > SIZE_MAX / sizeof(Real) ? nullptr : static_cast<Real*>(FFTW(malloc)(n * sizeof(Real)));
}

Complex* FFTW(alloc_complex)(size_t n) {
  return n > SIZE_MAX / 2 ? nullptr : reinterpret_cast<Complex*>(FFTW(alloc_real)(2 * n));
}

void FFTW(free)(void* memory) { std::free(memory); }
// Any alignment suits qft. This gives FFTW's answer, for the programs that compare two of them.
int FFTW(alignment_of)(Real* data) {
  return static_cast<int>(reinterpret_cast<uintptr_t>(data) % 16);
}

// The planner's settings. qft's planner times nothing and is safe on any thread, so some of these
// matter only to a real FFTW that makes the program's MPI plans.

void FFTW(cleanup)() {
  QFT_LEAVE_TO_CALLER(cleanup, );
  QFT_TELL_FFTW(cleanup);
  planner_threads = 1;
  KeptWisdom().Forget();
}

void FFTW(set_timelimit)(double seconds) { QFT_TELL_FFTW(set_timelimit, seconds); }
void FFTW(make_planner_thread_safe)() {}
int FFTW(init_threads)() {
  QFT_LEAVE_TO_CALLER(init_threads, );
  QFT_TELL_FFTW(init_threads);
  return 1;
}

void FFTW(cleanup_threads)() { FFTW(cleanup)(); }
void FFTW(plan_with_nthreads)(int threads) {
  QFT_TELL_FFTW(plan_with_nthreads, threads);
  planner_threads = std::max(threads, 1);
}

int FFTW(planner_nthreads)() { return planner_threads; }
void FFTW(threads_set_callback)(CallersLoop::Function loop, void* data) {
  QFT_TELL_FFTW(threads_set_callback, loop, data);
  callers_loop<Real>.data = data;
  callers_loop<Real>.function = loop;
}

// Version

// When a program loads, it may copy these strings into room that was reserved when it was linked.
// So each is no longer than in Debian's FFTW, and none may ever grow.
const char FFTW(version)[] = "fftw-3.3.10-qft";
const char FFTW(cc)[] = "";
const char FFTW(codelet_optim)[] = "";
