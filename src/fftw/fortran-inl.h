// FFTW's legacy Fortran interface in one precision. Each routine calls the C function of its name.
//
// Fortran passes every argument by address, and a routine's result is its first argument. A Fortran
// array has its first index fastest, so lists of lengths are reversed on their way to C.
//
// The including file defines FORTRAN(name), and includes this file once for each way in which
// compilers spell the names. So only the helpers and the macros have an include guard.

#ifndef QFT_FFTW_FORTRAN_INL_H_
#define QFT_FFTW_FORTRAN_INL_H_

#include <algorithm>
#include <cstdio>
#include <cstring>
#include <vector>

#include "fftw/precision-inl.h"
#include "fftw/wisdom_api-inl.h"

namespace {

// The bytes are copied because T may be an enum, and a program can pass any integer.
template <class T = int>
std::vector<T> Reversed(const int* rank, const int* values) {
  std::vector<T> reversed(static_cast<size_t>(std::max(*rank, 0)));
  for (size_t i = 0; i < reversed.size(); ++i)
    std::memcpy(&reversed[i], values + reversed.size() - 1 - i, sizeof(int));
  return reversed;
}

// As FFTW's manual says, the kinds of a guru plan are reversed too, although its axes are not.
std::vector<fftw_r2r_kind> ReversedKinds(const int* rank, const int* kinds) {
  return Reversed<fftw_r2r_kind>(rank, kinds);
}

// Fortran gives the axes of a guru plan as three lists: the lengths, and the strides of each side.
std::vector<fftw_iodim> Dims(const int* rank, const int* n, const int* in, const int* out) {
  std::vector<fftw_iodim> dims(static_cast<size_t>(std::max(*rank, 0)));
  for (size_t i = 0; i < dims.size(); ++i) dims[i] = {.n = n[i], .is = in[i], .os = out[i]};
  return dims;
}

}  // namespace

// The arguments are types and parts of names.
// NOLINTBEGIN(bugprone-macro-parentheses)

// The guru planner of a family. `parameters` declares what lies between the axes and the flags, and
// the further arguments pass that on.
#define QFT_FORTRAN_GURU(family, parameters, ...)                                                \
  void FORTRAN(plan_guru_##family)(PlanHandle * plan, const int* rank, const int* n,             \
                                   const int* is, const int* os, const int* batch_rank,          \
                                   const int* batch_n, const int* batch_is, const int* batch_os, \
                                   QFT_UNWRAP parameters, const unsigned* flags) {               \
    *plan = FFTW(plan_guru_##family)(*rank, Dims(rank, n, is, os).data(), *batch_rank,           \
                                     Dims(batch_rank, batch_n, batch_is, batch_os).data(),       \
                                     __VA_ARGS__, *flags);                                       \
  }

// The basic and the `many` planner that take a rank, and the routine that executes on new arrays.
// `parameter` and `argument` are as in planners-inl.h.
#define QFT_FORTRAN_ANY_RANK(family, In, Out, parameter, argument)                                \
  void FORTRAN(plan_##family)(PlanHandle * plan, const int* rank, const int* n, In* in, Out* out, \
                              QFT_UNWRAP parameter const unsigned* flags) {                       \
    *plan = FFTW(plan_##family)(*rank, Reversed(rank, n).data(), in, out,                         \
                                QFT_UNWRAP argument * flags);                                     \
  }                                                                                               \
  void FORTRAN(plan_many_##family)(                                                               \
      PlanHandle * plan, const int* rank, const int* n, const int* howmany, In* in,               \
      const int* inembed, const int* istride, const int* idist, Out* out, const int* onembed,     \
      const int* ostride, const int* odist, QFT_UNWRAP parameter const unsigned* flags) {         \
    *plan = FFTW(plan_many_##family)(*rank, Reversed(rank, n).data(), *howmany, in,               \
                                     Reversed(rank, inembed).data(), *istride, *idist, out,       \
                                     Reversed(rank, onembed).data(), *ostride, *odist,            \
                                     QFT_UNWRAP argument * flags);                                \
  }                                                                                               \
  void FORTRAN(execute_##family)(const PlanHandle* plan, In* in, Out* out) {                      \
    FFTW(execute_##family)(*plan, in, out);                                                       \
  }

// Those, and the basic planners of one, two and three dimensions.
#define QFT_FORTRAN_DFT(family, In, Out, parameter, argument)                                      \
  QFT_FORTRAN_ANY_RANK(family, In, Out, parameter, argument)                                       \
  void FORTRAN(plan_##family##_1d)(PlanHandle * plan, const int* n, In* in, Out* out,              \
                                   QFT_UNWRAP parameter const unsigned* flags) {                   \
    *plan = FFTW(plan_##family##_1d)(*n, in, out, QFT_UNWRAP argument * flags);                    \
  }                                                                                                \
  void FORTRAN(plan_##family##_2d)(PlanHandle * plan, const int* n0, const int* n1, In* in,        \
                                   Out* out, QFT_UNWRAP parameter const unsigned* flags) {         \
    *plan = FFTW(plan_##family##_2d)(*n1, *n0, in, out, QFT_UNWRAP argument * flags);              \
  }                                                                                                \
  void FORTRAN(plan_##family##_3d)(PlanHandle * plan, const int* n0, const int* n1, const int* n2, \
                                   In* in, Out* out, QFT_UNWRAP parameter const unsigned* flags) { \
    *plan = FFTW(plan_##family##_3d)(*n2, *n1, *n0, in, out, QFT_UNWRAP argument * flags);         \
  }

// The guru planner for split arrays, and the routine that executes on new ones.
#define QFT_FORTRAN_SPLIT(family, parameters, ...)                                      \
  QFT_FORTRAN_GURU(split_##family, parameters, __VA_ARGS__)                             \
  void FORTRAN(execute_split_##family)(const PlanHandle* plan, QFT_UNWRAP parameters) { \
    FFTW(execute_split_##family)(*plan, __VA_ARGS__);                                   \
  }

// NOLINTEND(bugprone-macro-parentheses)

#endif  // QFT_FFTW_FORTRAN_INL_H_

extern "C" {

// Planners

QFT_FORTRAN_DFT(dft, Complex, Complex, (const int* sign, ), (*sign, ))
QFT_FORTRAN_DFT(dft_r2c, Real, Complex, (), ())
QFT_FORTRAN_DFT(dft_c2r, Complex, Real, (), ())
QFT_FORTRAN_ANY_RANK(r2r, Real, Real, (const int* kinds, ), (ReversedKinds(rank, kinds).data(), ))
QFT_FORTRAN_GURU(dft, (Complex * in, Complex* out, const int* sign), in, out, *sign)
QFT_FORTRAN_GURU(dft_r2c, (Real * in, Complex* out), in, out)
QFT_FORTRAN_GURU(dft_c2r, (Complex * in, Real* out), in, out)
QFT_FORTRAN_GURU(r2r, (Real * in, Real* out, const int* kinds), in, out,
                 ReversedKinds(rank, kinds).data())
QFT_FORTRAN_SPLIT(dft, (Real * ri, Real* ii, Real* ro, Real* io), ri, ii, ro, io)
QFT_FORTRAN_SPLIT(dft_r2c, (Real * in, Real* ro, Real* io), in, ro, io)
QFT_FORTRAN_SPLIT(dft_c2r, (Real * ri, Real* ii, Real* out), ri, ii, out)

void FORTRAN(plan_r2r_1d)(PlanHandle* plan, const int* n, Real* in, Real* out,
                          const fftw_r2r_kind* kind, const unsigned* flags) {
  *plan = FFTW(plan_r2r_1d)(*n, in, out, *kind, *flags);
}
void FORTRAN(plan_r2r_2d)(PlanHandle* plan, const int* n0, const int* n1, Real* in, Real* out,
                          const fftw_r2r_kind* kind0, const fftw_r2r_kind* kind1,
                          const unsigned* flags) {
  *plan = FFTW(plan_r2r_2d)(*n1, *n0, in, out, *kind1, *kind0, *flags);
}
void FORTRAN(plan_r2r_3d)(PlanHandle* plan, const int* n0, const int* n1, const int* n2, Real* in,
                          Real* out, const fftw_r2r_kind* kind0, const fftw_r2r_kind* kind1,
                          const fftw_r2r_kind* kind2, const unsigned* flags) {
  *plan = FFTW(plan_r2r_3d)(*n2, *n1, *n0, in, out, *kind2, *kind1, *kind0, *flags);
}

// Plans

void FORTRAN(execute)(const PlanHandle* plan) { FFTW(execute)(*plan); }
void FORTRAN(copy_plan)(PlanHandle* copy, const PlanHandle* plan) {
  *copy = FFTW(copy_plan)(*plan);
}
void FORTRAN(destroy_plan)(const PlanHandle* plan) { FFTW(destroy_plan)(*plan); }
void FORTRAN(print_plan)(const PlanHandle* plan) {
  FFTW(print_plan)(*plan);
  std::fflush(stdout);
}
void FORTRAN(flops)(const PlanHandle* plan, double* additions, double* products, double* fused) {
  FFTW(flops)(*plan, additions, products, fused);
}
void FORTRAN(cost)(double* cost, const PlanHandle* plan) { *cost = FFTW(cost)(*plan); }
void FORTRAN(estimate_cost)(double* cost, const PlanHandle* plan) {
  *cost = FFTW(estimate_cost)(*plan);
}

// The planner's settings

void FORTRAN(cleanup)() { FFTW(cleanup)(); }
void FORTRAN(set_timelimit)(const double* seconds) { FFTW(set_timelimit)(*seconds); }
void FORTRAN(init_threads)(int* success) { *success = FFTW(init_threads)(); }
void FORTRAN(cleanup_threads)() { FFTW(cleanup_threads)(); }
void FORTRAN(plan_with_nthreads)(const int* threads) { FFTW(plan_with_nthreads)(*threads); }
void FORTRAN(planner_nthreads)(int* threads) { *threads = FFTW(planner_nthreads)(); }

// Wisdom

void FORTRAN(forget_wisdom)() { FFTW(forget_wisdom)(); }
void FORTRAN(import_system_wisdom)(int* success) { *success = FFTW(import_system_wisdom)(); }
void FORTRAN(import_wisdom)(int* success, void (*read)(int*, void*), void* data) {
  *success = KeptWisdom().ImportAnnounced(CallbackReader([=] {
    int character = EOF;
    read(&character, data);
    return character < 0 ? EOF : character;
  }));
}
// A Fortran routine that takes a character is also told its length, after the other arguments.
void FORTRAN(export_wisdom)(void (*write)(char*, void*, size_t), void* data) {
  for (char character : ExportedText()) write(&character, data, 1);
}

}  // extern "C"

#undef FORTRAN
