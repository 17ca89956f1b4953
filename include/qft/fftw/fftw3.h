/* The interface of libqft-fftw3, which stands in for FFTW 3 in float and double. Names, types and
 * values are those that FFTW's manual documents, so a program built with either header runs on it.
 * docs/fftw.md lists what it does and does not do. */

#ifndef QFT_FFTW_FFTW3_H_
#define QFT_FFTW_FFTW3_H_
#define FFTW3_H

#include <stddef.h>
#include <stdio.h>

#define FFTW_FORWARD (-1)
#define FFTW_BACKWARD 1
#define FFTW_NO_TIMELIMIT (-1.0)

/* Planning never touches the arrays, and any alignment will do. Only a c2r of several dimensions
 * overwrites its input, and not with FFTW_PRESERVE_INPUT. The rigour counts for wisdom alone. */
#define FFTW_MEASURE 0x0U
#define FFTW_DESTROY_INPUT 0x1U
#define FFTW_UNALIGNED 0x2U
#define FFTW_CONSERVE_MEMORY 0x4U
#define FFTW_EXHAUSTIVE 0x8U
#define FFTW_PRESERVE_INPUT 0x10U
#define FFTW_PATIENT 0x20U
#define FFTW_ESTIMATE 0x40U
#define FFTW_WISDOM_ONLY 0x200000U

/* These steer FFTW's search, and change nothing here. */
#define FFTW_ESTIMATE_PATIENT 0x80U
#define FFTW_BELIEVE_PCOST 0x100U
#define FFTW_NO_DFT_R2HC 0x200U
#define FFTW_NO_NONTHREADED 0x400U
#define FFTW_NO_BUFFERING 0x800U
#define FFTW_NO_INDIRECT_OP 0x1000U
#define FFTW_ALLOW_LARGE_GENERIC 0x2000U
#define FFTW_NO_RANK_SPLITS 0x4000U
#define FFTW_NO_VRANK_SPLITS 0x8000U
#define FFTW_NO_VRECURSE 0x10000U
#define FFTW_NO_SIMD 0x20000U
#define FFTW_NO_SLOW 0x40000U
#define FFTW_NO_FIXED_RADIX_LARGE_N 0x80000U
#define FFTW_ALLOW_PRUNING 0x100000U

/* NOLINTBEGIN(bugprone-macro-parentheses): the arguments are types and parts of names */

/* After <complex.h>, a C program's complex values are the language's own. */
#if defined(_Complex_I) && defined(complex) && defined(I) && !defined(__cplusplus) && \
    !defined(FFTW_NO_Complex)
#define QFT_FFTW_COMPLEX(Real, name) Real _Complex name
#define QFT_FFTW_QUAD_COMPLEX(name) _Complex float __attribute__((mode(TC))) name
#else
#define QFT_FFTW_COMPLEX(Real, name) Real name[2]
#define QFT_FFTW_QUAD_COMPLEX(name) __float128 name[2]
#endif

/* For fftw3-mpi.h, and source that is written once for several precisions. */
#define FFTW_EXTERN extern
#define FFTW_CDECL
#define FFTW_DEFINE_COMPLEX(Real, name) typedef QFT_FFTW_COMPLEX(Real, name)
#define FFTW_CONCAT(prefix, name) prefix##name
#define FFTW_MANGLE_FLOAT(name) FFTW_CONCAT(fftwf_, name)
#define FFTW_MANGLE_DOUBLE(name) FFTW_CONCAT(fftw_, name)
#define FFTW_MANGLE_LONG_DOUBLE(name) FFTW_CONCAT(fftwl_, name)
#define FFTW_MANGLE_QUAD(name) FFTW_CONCAT(fftwq_, name)

#ifdef __cplusplus
extern "C" {
#endif

typedef enum fftw_r2r_kind_do_not_use_me {
  FFTW_R2HC,
  FFTW_HC2R,
  FFTW_DHT,
  FFTW_REDFT00,
  FFTW_REDFT01,
  FFTW_REDFT10,
  FFTW_REDFT11,
  FFTW_RODFT00,
  FFTW_RODFT01,
  FFTW_RODFT10,
  FFTW_RODFT11
} fftw_r2r_kind;

typedef struct fftw_iodim_do_not_use_me {
  int n, is, os;
} fftw_iodim;
typedef struct fftw_iodim64_do_not_use_me {
  ptrdiff_t n, is, os;
} fftw_iodim64;

typedef void (*fftw_write_char_func)(char, void*);
typedef int (*fftw_read_char_func)(void*);
typedef fftw_write_char_func fftw_write_char_func_do_not_use_me;
typedef fftw_read_char_func fftw_read_char_func_do_not_use_me;

/* clang-format off */

/* The types that every precision has under its own prefix P. */
#define QFT_FFTW_SHARE_TYPES(P) \
  typedef fftw_r2r_kind P##r2r_kind; \
  typedef fftw_iodim P##iodim; \
  typedef fftw_iodim64 P##iodim64; \
  typedef fftw_write_char_func P##write_char_func; \
  typedef fftw_read_char_func P##read_char_func;

/* Two lists of planners, for the prefix P and the real type R. Each calls F(P, name, (parameters))
 * for every planner. In spite of the second list's name, which is kept for source that uses it, all
 * of its planners work. */
#define QFT_FFTW_GURU_PLANNERS(F, P, R, guru, Dim) \
  F(P, guru##_dft, (int, const Dim*, int, const Dim*, P##complex*, P##complex*, int, unsigned)) \
  F(P, guru##_dft_r2c, (int, const Dim*, int, const Dim*, R*, P##complex*, unsigned)) \
  F(P, guru##_dft_c2r, (int, const Dim*, int, const Dim*, P##complex*, R*, unsigned)) \
  F(P, guru##_split_dft, (int, const Dim*, int, const Dim*, R*, R*, R*, R*, unsigned)) \
  F(P, guru##_split_dft_r2c, (int, const Dim*, int, const Dim*, R*, R*, R*, unsigned)) \
  F(P, guru##_split_dft_c2r, (int, const Dim*, int, const Dim*, R*, R*, R*, unsigned)) \
  F(P, guru##_r2r, (int, const Dim*, int, const Dim*, R*, R*, const fftw_r2r_kind*, unsigned))
#define QFT_FFTW_REFUSING_PLANNERS(F, P, R) \
  F(P, dft_2d, (int, int, P##complex*, P##complex*, int, unsigned)) \
  F(P, dft_3d, (int, int, int, P##complex*, P##complex*, int, unsigned)) \
  F(P, dft_r2c_2d, (int, int, R*, P##complex*, unsigned)) \
  F(P, dft_r2c_3d, (int, int, int, R*, P##complex*, unsigned)) \
  F(P, dft_c2r_2d, (int, int, P##complex*, R*, unsigned)) \
  F(P, dft_c2r_3d, (int, int, int, P##complex*, R*, unsigned)) \
  F(P, r2r_2d, (int, int, R*, R*, fftw_r2r_kind, fftw_r2r_kind, unsigned)) \
  F(P, r2r_3d, (int, int, int, R*, R*, fftw_r2r_kind, fftw_r2r_kind, fftw_r2r_kind, unsigned)) \
  QFT_FFTW_GURU_PLANNERS(F, P, R, guru, fftw_iodim) \
  QFT_FFTW_GURU_PLANNERS(F, P, R, guru64, fftw_iodim64)
#define QFT_FFTW_DECLARE_PLANNER(P, name, parameters) P##plan P##plan_##name parameters;

/* Declares the whole interface of one precision. In the `many` planners, each array is followed by
 * its embedding, its stride and its distance. */
#define QFT_FFTW_DECLARE(P, R) \
  typedef struct P##plan_s* P##plan; \
  P##plan P##plan_dft_1d(int n, P##complex* in, P##complex* out, int sign, unsigned flags); \
  P##plan P##plan_dft_r2c_1d(int n, R* in, P##complex* out, unsigned flags); \
  P##plan P##plan_dft_c2r_1d(int n, P##complex* in, R* out, unsigned flags); \
  P##plan P##plan_r2r_1d(int n, R* in, R* out, fftw_r2r_kind kind, unsigned flags); \
  P##plan P##plan_dft(int, const int*, P##complex*, P##complex*, int, unsigned); \
  P##plan P##plan_dft_r2c(int, const int*, R*, P##complex*, unsigned); \
  P##plan P##plan_dft_c2r(int, const int*, P##complex*, R*, unsigned); \
  P##plan P##plan_r2r(int, const int*, R*, R*, const fftw_r2r_kind*, unsigned); \
  P##plan P##plan_many_dft(int, const int*, int, P##complex*, const int*, int, int, \
                           P##complex*, const int*, int, int, int, unsigned); \
  P##plan P##plan_many_dft_r2c(int, const int*, int, R*, const int*, int, int, \
                               P##complex*, const int*, int, int, unsigned); \
  P##plan P##plan_many_dft_c2r(int, const int*, int, P##complex*, const int*, int, int, \
                               R*, const int*, int, int, unsigned); \
  P##plan P##plan_many_r2r(int, const int*, int, R*, const int*, int, int, \
                           R*, const int*, int, int, const fftw_r2r_kind*, unsigned); \
  QFT_FFTW_REFUSING_PLANNERS(QFT_FFTW_DECLARE_PLANNER, P, R) \
  P##plan P##copy_plan(P##plan); \
  void P##destroy_plan(P##plan); \
  void P##execute(P##plan); \
  void P##execute_dft(P##plan, P##complex*, P##complex*); \
  void P##execute_dft_r2c(P##plan, R*, P##complex*); \
  void P##execute_dft_c2r(P##plan, P##complex*, R*); \
  void P##execute_r2r(P##plan, R*, R*); \
  void P##execute_split_dft(P##plan, R*, R*, R*, R*); \
  void P##execute_split_dft_r2c(P##plan, R*, R*, R*); \
  void P##execute_split_dft_c2r(P##plan, R*, R*, R*); \
  void* P##malloc(size_t); \
  R* P##alloc_real(size_t); \
  P##complex* P##alloc_complex(size_t); \
  void P##free(void*); \
  int P##alignment_of(R*); \
  void P##cleanup(void); \
  void P##set_timelimit(double); \
  int P##init_threads(void); \
  void P##cleanup_threads(void); \
  void P##plan_with_nthreads(int); \
  int P##planner_nthreads(void); \
  void P##make_planner_thread_safe(void); \
  void P##threads_set_callback(void (*)(void* (*)(char*), char*, size_t, int, void*), void*); \
  void P##forget_wisdom(void); \
  int P##import_system_wisdom(void); \
  int P##import_wisdom(fftw_read_char_func, void*); \
  int P##import_wisdom_from_file(FILE*); \
  int P##import_wisdom_from_filename(const char*); \
  int P##import_wisdom_from_string(const char*); \
  void P##export_wisdom(fftw_write_char_func, void*); \
  void P##export_wisdom_to_file(FILE*); \
  int P##export_wisdom_to_filename(const char*); \
  char* P##export_wisdom_to_string(void); \
  void P##print_plan(P##plan); \
  void P##fprint_plan(P##plan, FILE*); \
  char* P##sprint_plan(P##plan); \
  void P##flops(P##plan, double*, double*, double*); \
  double P##cost(P##plan); \
  double P##estimate_cost(P##plan); \
  extern const char P##version[], P##cc[], P##codelet_optim[];

/* clang-format on */

typedef QFT_FFTW_COMPLEX(double, fftw_complex);
QFT_FFTW_DECLARE(fftw_, double)

typedef QFT_FFTW_COMPLEX(float, fftwf_complex);
QFT_FFTW_SHARE_TYPES(fftwf_)
QFT_FFTW_DECLARE(fftwf_, float)

/* Long double and quad precision are only declared. FFTW's libfftw3l and libfftw3q define them. */
typedef QFT_FFTW_COMPLEX(long double, fftwl_complex);
QFT_FFTW_SHARE_TYPES(fftwl_)
QFT_FFTW_DECLARE(fftwl_, long double)

#if defined(__SIZEOF_FLOAT128__) && defined(__GNUC__) && !defined(__clang__) && !defined(__CUDACC__)
typedef QFT_FFTW_QUAD_COMPLEX(fftwq_complex);
QFT_FFTW_SHARE_TYPES(fftwq_)
QFT_FFTW_DECLARE(fftwq_, __float128)
#endif

#ifdef __cplusplus
}
#endif

/* NOLINTEND(bugprone-macro-parentheses) */

#endif /* QFT_FFTW_FFTW3_H_ */
