// FFTW's functions in one precision, apart from the planners.

#include <algorithm>
#include <cstdlib>

#include "fftw/precision-inl.h"

namespace {

char* CopyText(const std::string& text) {
  void* const copy = std::malloc(text.size() + 1);
  return static_cast<char*>(copy != nullptr ? std::memcpy(copy, text.c_str(), text.size() + 1)
                                            : nullptr);
}

// Only a real FFTW knows the header that it accepts.
void ImportFromRealFftw() {
  void* const real = FunctionOfAnyFftw(QFT_NAME_OF(FFTW(export_wisdom_to_string)));
  char* const text = real != nullptr ? reinterpret_cast<char* (*)()>(real)() : nullptr;
  if (text != nullptr) KeptWisdom().Import(TextReader(text), Precedence::kUnchanged);
  std::free(text);
}

std::string ExportedText() {
  ImportFromRealFftw();
  return KeptWisdom().Export();
}

// MPI plans stay with the real FFTW, which must then hear what the program tells the planner.
template <class Result, class... Parameters>
void TellFftw(Result (* /*ours*/)(Parameters...), const char* name,
              std::type_identity_t<Parameters>... arguments) {
  if (FunctionOfAnyFftw(QFT_NAME_OF(FFTW(mpi_init))) == nullptr) return;
  if (void* const real = FunctionOfAnyFftw(name))
    reinterpret_cast<Result (*)(Parameters...)>(real)(arguments...);
}
#define QFT_TELL_FFTW(name, ...) \
  TellFftw(&FFTW(name), QFT_NAME_OF(FFTW(name)) __VA_OPT__(, ) __VA_ARGS__)

int FinishImport(bool success) {
  if (success) QFT_TELL_FFTW(import_wisdom_from_string, KeptWisdom().Export().c_str());
  return success ? 1 : 0;
}

}  // namespace

// Plans

PlanHandle FFTW(copy_plan)(PlanHandle plan) {
  if (plan == nullptr) return nullptr;
  QFT_LEAVE_TO_MAKER(copy_plan, plan);
  plan->AddOwner();
  return plan;
}

void FFTW(destroy_plan)(PlanHandle plan) {
  if (plan == nullptr) return;
  QFT_LEAVE_TO_MAKER(destroy_plan, plan);
  if (plan->RemoveLastOwner()) delete plan;
}

void FFTW(execute)(PlanHandle plan) {
  QFT_LEAVE_TO_MAKER(execute, plan);
  plan->Execute();
}
void FFTW(execute_dft)(PlanHandle plan, Complex* in, Complex* out) {
  QFT_LEAVE_TO_MAKER(execute_dft, plan, in, out);
  plan->Execute(Whole(in, out));
}
void FFTW(execute_dft_r2c)(PlanHandle plan, Real* in, Complex* out) {
  QFT_LEAVE_TO_MAKER(execute_dft_r2c, plan, in, out);
  plan->Execute(Whole(in, out));
}
void FFTW(execute_dft_c2r)(PlanHandle plan, Complex* in, Real* out) {
  QFT_LEAVE_TO_MAKER(execute_dft_c2r, plan, in, out);
  plan->Execute(Whole(in, out));
}
void FFTW(execute_r2r)(PlanHandle plan, Real* in, Real* out) {
  QFT_LEAVE_TO_MAKER(execute_r2r, plan, in, out);
  plan->Execute(Whole(in, out));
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

// Operations are not counted, and 0 is FFTW's own cost for a plan that it did not time.

void FFTW(fprint_plan)(PlanHandle plan, FILE* file) {
  QFT_LEAVE_TO_MAKER(fprint_plan, plan, file);
  std::fputs(plan->Describe().c_str(), file);
}
void FFTW(print_plan)(PlanHandle plan) { FFTW(fprint_plan)(plan, stdout); }
char* FFTW(sprint_plan)(PlanHandle plan) {
  QFT_LEAVE_TO_MAKER(sprint_plan, plan);
  return CopyText(plan->Describe());
}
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

// Wisdom

void FFTW(forget_wisdom)() {
  QFT_TELL_FFTW(forget_wisdom);
  KeptWisdom().Forget();
}
int FFTW(import_system_wisdom)() {
  return FinishImport(KeptWisdomFiles().Import(kFloat ? "/etc/fftw/wisdomf" : "/etc/fftw/wisdom",
                                               Precedence::kUnchanged));
}
int FFTW(import_wisdom)(fftw_read_char_func read, void* data) {
  QFT_LEAVE_TO_CALLER(import_wisdom, read, data);
  return FinishImport(KeptWisdom().ImportAnnounced(CallbackReader([=] { return read(data); })));
}
int FFTW(import_wisdom_from_file)(FILE* file) {
  QFT_LEAVE_TO_CALLER(import_wisdom_from_file, file);
  return FinishImport(
      IsSuccess(KeptWisdom().Import([=] { return std::getc(file); }, Precedence::kFirst)));
}
int FFTW(import_wisdom_from_filename)(const char* path) {
  return FinishImport(KeptWisdomFiles().Import(path, Precedence::kFirst));
}
int FFTW(import_wisdom_from_string)(const char* text) {
  QFT_LEAVE_TO_CALLER(import_wisdom_from_string, text);
  return FinishImport(IsSuccess(KeptWisdom().Import(TextReader(text), Precedence::kFirst)));
}
void FFTW(export_wisdom)(fftw_write_char_func write, void* data) {
  QFT_LEAVE_TO_CALLER(export_wisdom, write, data);
  for (const char character : ExportedText()) write(character, data);
}
void FFTW(export_wisdom_to_file)(FILE* file) {
  QFT_LEAVE_TO_CALLER(export_wisdom_to_file, file);
  std::fputs(ExportedText().c_str(), file);
}
int FFTW(export_wisdom_to_filename)(const char* path) {
  ImportFromRealFftw();
  return KeptWisdomFiles().Export(path) ? 1 : 0;
}
char* FFTW(export_wisdom_to_string)() {
  QFT_LEAVE_TO_CALLER(export_wisdom_to_string, );
  return CopyText(ExportedText());
}

// A program may copy these when it loads, so each is as long as in Debian's FFTW, or shorter,
// and none may ever grow.
const char FFTW(version)[] = "fftw-3.3.10-qft";
const char FFTW(cc)[] = "";
const char FFTW(codelet_optim)[] = "";
