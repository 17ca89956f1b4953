// FFTW's functions in one precision. The including file defines Real, and FFTW(name) for a prefix.

#include <dlfcn.h>

#include <cstdlib>
#include <cstring>

#include "fftw/plan.h"
#include "fftw/wisdom.h"
#include "qft/fftw/fftw3.h"

using Complex = FFTW(complex);
using Handle = FFTW(plan);

struct FFTW(plan_s) : qft::fftw::Plan<Real> {
  using Plan::Plan;
};

namespace {

using qft::fftw::Array;
using qft::fftw::Packing;
using ParallelLoop = void (*)(void* (*)(char*), char*, size_t, int, void*);

constexpr bool kFloat = sizeof(Real) == sizeof(float);

std::atomic<int> planner_threads = 1;
std::atomic<ParallelLoop> parallel_loop = nullptr;
std::atomic<void*> parallel_data = nullptr;

// A loop of FFTW's hands each job an address; here each job takes the next index instead.
void RunOnCallersLoop(void* /*pool*/, qft_task task, void* task_data, size_t count) {
  struct Jobs {
    qft_task task;
    void* data;
    std::atomic<size_t> next = 0;
  } jobs{task, task_data};
  const auto work = [](char* address) -> void* {
    Jobs& shared = *reinterpret_cast<Jobs*>(address);
    shared.task(shared.data, shared.next++);
    return nullptr;
  };
  if (const ParallelLoop loop = parallel_loop)
    return loop(work, reinterpret_cast<char*>(&jobs), 0, static_cast<int>(count), parallel_data);
  for (size_t i = 0; i < count; ++i) task(task_data, i);
}

// Rank 0 copies one value. In one dimension, embeddings say nothing that the distances do not.
Handle NewPlan(qft_kind kind, Packing packing, int rank, const int* n, int howmany, Array in,
               Array out, unsigned flags) noexcept {
  if (rank < 0 || rank > 1 || (rank == 1 && n[0] < 1) || howmany < 0 ||
      (flags & FFTW_WISDOM_ONLY) != 0)
    return nullptr;
  const qft::Options options{
      .threads = planner_threads,
      .parallel_for = parallel_loop.load() != nullptr ? RunOnCallersLoop : nullptr};
  try {
    return new FFTW(plan_s)({kind, packing, rank == 0 ? 1 : static_cast<size_t>(n[0]),
                             static_cast<size_t>(howmany), in, out, options});
  } catch (const std::exception&) {
    return nullptr;
  }
}

char* CopyText(const char* text) {
  auto* const copy = static_cast<char*>(std::malloc(std::strlen(text) + 1));
  return copy != nullptr ? static_cast<char*>(std::memcpy(copy, text, std::strlen(text) + 1))
                         : nullptr;
}

qft::fftw::Wisdom::Reader TextReader(const char* text) {
  return [text]() mutable { return *text != '\0' ? *text++ : EOF; };
}

// Never destroyed, because programs export from their own destructors and exit handlers.
qft::fftw::Wisdom& KeptWisdom() {
  static auto* const wisdom = new qft::fftw::Wisdom(kFloat ? "fftwf_wisdom" : "fftw_wisdom");
  return *wisdom;
}

// Only a real FFTW knows the header that it accepts on empty wisdom. Preloaded, we come before it.
const qft::fftw::Wisdom& WisdomToExport() {
  const auto real = reinterpret_cast<char* (*)()>(
      dlsym(RTLD_NEXT, kFloat ? "fftwf_export_wisdom_to_string" : "fftw_export_wisdom_to_string"));
  char* const empty = real != nullptr ? real() : nullptr;
  if (empty != nullptr) KeptWisdom().ImportOne(TextReader(empty), false);
  std::free(empty);
  return KeptWisdom();
}

}  // namespace

// Planning

Handle FFTW(plan_many_dft)(int rank, const int* n, int howmany, Complex* in, const int* /*inembed*/,
                           int istride, int idist, Complex* out, const int* /*onembed*/,
                           int ostride, int odist, int sign, unsigned flags) {
  return NewPlan(sign == FFTW_FORWARD ? QFT_C2C_FORWARD : QFT_C2C_BACKWARD, Packing::kNone, rank, n,
                 howmany, {in, istride, idist}, {out, ostride, odist}, flags);
}

Handle FFTW(plan_many_dft_r2c)(int rank, const int* n, int howmany, Real* in,
                               const int* /*inembed*/, int istride, int idist, Complex* out,
                               const int* /*onembed*/, int ostride, int odist, unsigned flags) {
  return NewPlan(QFT_R2C, Packing::kNone, rank, n, howmany, {in, istride, idist},
                 {out, ostride, odist}, flags);
}

Handle FFTW(plan_many_dft_c2r)(int rank, const int* n, int howmany, Complex* in,
                               const int* /*inembed*/, int istride, int idist, Real* out,
                               const int* /*onembed*/, int ostride, int odist, unsigned flags) {
  return NewPlan(QFT_C2R, Packing::kNone, rank, n, howmany, {in, istride, idist},
                 {out, ostride, odist}, flags);
}

Handle FFTW(plan_many_r2r)(int rank, const int* n, int howmany, Real* in, const int* /*inembed*/,
                           int istride, int idist, Real* out, const int* /*onembed*/, int ostride,
                           int odist, const fftw_r2r_kind* kinds, unsigned flags) {
  constexpr qft_kind kKinds[] = {QFT_R2C,  QFT_C2R,  QFT_R2C,  QFT_DCT1, QFT_DCT3, QFT_DCT2,
                                 QFT_DCT4, QFT_DST1, QFT_DST3, QFT_DST2, QFT_DST4};
  const auto kind = static_cast<size_t>(rank == 1 ? kinds[0] : FFTW_R2HC);
  if (kind >= std::size(kKinds)) return nullptr;
  const Packing packing = kind == FFTW_DHT
                              ? Packing::kHartley
                              : (kind < FFTW_DHT ? Packing::kHalfcomplex : Packing::kNone);
  return NewPlan(kKinds[kind], packing, rank, n, howmany, {in, istride, idist},
                 {out, ostride, odist}, flags);
}

Handle FFTW(plan_dft)(int rank, const int* n, Complex* in, Complex* out, int sign, unsigned flags) {
  return FFTW(plan_many_dft)(rank, n, 1, in, nullptr, 1, 0, out, nullptr, 1, 0, sign, flags);
}
Handle FFTW(plan_dft_r2c)(int rank, const int* n, Real* in, Complex* out, unsigned flags) {
  return FFTW(plan_many_dft_r2c)(rank, n, 1, in, nullptr, 1, 0, out, nullptr, 1, 0, flags);
}
Handle FFTW(plan_dft_c2r)(int rank, const int* n, Complex* in, Real* out, unsigned flags) {
  return FFTW(plan_many_dft_c2r)(rank, n, 1, in, nullptr, 1, 0, out, nullptr, 1, 0, flags);
}
Handle FFTW(plan_r2r)(int rank, const int* n, Real* in, Real* out, const fftw_r2r_kind* kinds,
                      unsigned flags) {
  return FFTW(plan_many_r2r)(rank, n, 1, in, nullptr, 1, 0, out, nullptr, 1, 0, kinds, flags);
}

Handle FFTW(plan_dft_1d)(int n, Complex* in, Complex* out, int sign, unsigned flags) {
  return FFTW(plan_dft)(1, &n, in, out, sign, flags);
}
Handle FFTW(plan_dft_r2c_1d)(int n, Real* in, Complex* out, unsigned flags) {
  return FFTW(plan_dft_r2c)(1, &n, in, out, flags);
}
Handle FFTW(plan_dft_c2r_1d)(int n, Complex* in, Real* out, unsigned flags) {
  return FFTW(plan_dft_c2r)(1, &n, in, out, flags);
}
Handle FFTW(plan_r2r_1d)(int n, Real* in, Real* out, fftw_r2r_kind kind, unsigned flags) {
  return FFTW(plan_r2r)(1, &n, in, out, &kind, flags);
}

// Without these, a real FFTW in the same process could make a plan that would then come here.
#define QFT_FFTW_REFUSE(P, name, parameters) \
  P##plan P##plan_##name parameters { return nullptr; }

Handle FFTW(copy_plan)(Handle plan) {
  if (plan != nullptr) ++plan->owners;
  return plan;
}

void FFTW(destroy_plan)(Handle plan) {
  if (plan != nullptr && --plan->owners == 0) delete plan;
}

// Executing

void FFTW(execute)(Handle plan) { plan->Execute(); }
void FFTW(execute_dft)(Handle plan, Complex* in, Complex* out) { plan->Execute(in, out); }
void FFTW(execute_dft_r2c)(Handle plan, Real* in, Complex* out) { plan->Execute(in, out); }
void FFTW(execute_dft_c2r)(Handle plan, Complex* in, Real* out) { plan->Execute(in, out); }
void FFTW(execute_r2r)(Handle plan, Real* in, Real* out) { plan->Execute(in, out); }

// Only a guru plan is split, so no plan can be right for these.
void FFTW(execute_split_dft)(Handle, Real*, Real*, Real*, Real*) {}
void FFTW(execute_split_dft_r2c)(Handle, Real*, Real*, Real*) {}
void FFTW(execute_split_dft_c2r)(Handle, Real*, Real*, Real*) {}

// Memory

void* FFTW(malloc)(size_t bytes) {
  void* memory = nullptr;
  return posix_memalign(&memory, 64, bytes) == 0 ? memory : nullptr;
}
Real* FFTW(alloc_real)(size_t n) {
  return n > SIZE_MAX / sizeof(Real) ? nullptr : static_cast<Real*>(FFTW(malloc)(n * sizeof(Real)));
}
Complex* FFTW(alloc_complex)(size_t n) {
  return n > SIZE_MAX / 2 ? nullptr : reinterpret_cast<Complex*>(FFTW(alloc_real)(2 * n));
}
void FFTW(free)(void* memory) { std::free(memory); }
int FFTW(alignment_of)(Real* data) {
  return static_cast<int>(reinterpret_cast<uintptr_t>(data) % 16);
}

// The planner times nothing and is safe on any thread.

void FFTW(cleanup)() {
  planner_threads = 1;
  KeptWisdom().Forget();
}
void FFTW(set_timelimit)(double /*seconds*/) {}
void FFTW(make_planner_thread_safe)() {}
int FFTW(init_threads)() { return 1; }
void FFTW(cleanup_threads)() { FFTW(cleanup)(); }
void FFTW(plan_with_nthreads)(int threads) { planner_threads = std::max(threads, 1); }
int FFTW(planner_nthreads)() { return planner_threads; }
void FFTW(threads_set_callback)(ParallelLoop loop, void* data) {
  parallel_data = data;
  parallel_loop = loop;
}

// Wisdom

void FFTW(forget_wisdom)() { KeptWisdom().Forget(); }
int FFTW(import_system_wisdom)() {
  return KeptWisdom().ImportFile(kFloat ? "/etc/fftw/wisdomf" : "/etc/fftw/wisdom", false);
}
int FFTW(import_wisdom)(fftw_read_char_func read, void* data) {
  return KeptWisdom().ImportOne([=] { return read(data); });
}
int FFTW(import_wisdom_from_file)(FILE* file) {
  return KeptWisdom().Import([=] { return std::getc(file); });
}
int FFTW(import_wisdom_from_filename)(const char* path) { return KeptWisdom().ImportFile(path); }
int FFTW(import_wisdom_from_string)(const char* text) {
  return KeptWisdom().Import(TextReader(text));
}
void FFTW(export_wisdom)(fftw_write_char_func write, void* data) {
  for (const char character : WisdomToExport().Export()) write(character, data);
}
void FFTW(export_wisdom_to_file)(FILE* file) {
  std::fputs(WisdomToExport().Export().c_str(), file);
}
int FFTW(export_wisdom_to_filename)(const char* path) { return WisdomToExport().ExportFile(path); }
char* FFTW(export_wisdom_to_string)() { return CopyText(WisdomToExport().Export().c_str()); }

// Describing. Operations are not counted, and 0 is FFTW's own cost for a plan that it did not time.

void FFTW(fprint_plan)(Handle plan, FILE* file) { std::fputs(plan->Describe(), file); }
void FFTW(print_plan)(Handle plan) { FFTW(fprint_plan)(plan, stdout); }
char* FFTW(sprint_plan)(Handle plan) { return CopyText(plan->Describe()); }
void FFTW(flops)(Handle /*plan*/, double* additions, double* products, double* fused) {
  *additions = *products = *fused = 0;
}
double FFTW(cost)(Handle /*plan*/) { return 0; }
double FFTW(estimate_cost)(Handle /*plan*/) { return 0; }

// A program may copy these when it loads, so each is as long as in Debian's FFTW, or shorter.
const char FFTW(version)[] = "fftw-3.3.10-qft";
const char FFTW(cc)[] = "";
const char FFTW(codelet_optim)[] = "";
