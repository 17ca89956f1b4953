/* Plans: batched Fourier transforms. docs/transforms.md gives the definitions and the promises. */

#ifndef QFT_PLAN_H_
#define QFT_PLAN_H_

#include "qft/base.h"

QFT_BEGIN_C

/* clang-format off */
typedef QFT_ENUM(qft_kind) {
  QFT_R2C = 0, /* n reals -> n / 2 + 1 bins, sign -1 */
  QFT_C2R = 1, /* n / 2 + 1 bins -> n reals, sign +1 */
  QFT_C2C_FORWARD = 2, /* sign -1 */
  QFT_C2C_BACKWARD = 3, /* sign +1 */
  /* The papers' transforms, for which n is the period: type I with every sample weighted 1. */
  QFT_DCT0 = 4, /* n / 2 + 1 reals in and out */
  QFT_DST0 = 5, /* n / 2 - 1 reals in and out */
  /* n reals in and out, scaled as FFTW's REDFT and RODFT kinds and scipy's dct and dst are. */
  QFT_DCT1 = 6, /* n >= 2 */
  QFT_DCT2 = 7,
  QFT_DCT3 = 8,
  QFT_DCT4 = 9,
  QFT_DST1 = 10,
  QFT_DST2 = 11,
  QFT_DST3 = 12,
  QFT_DST4 = 13,
  QFT_MDCT = 14, /* 2 n reals -> n, for even n; the caller applies the window */
  QFT_IMDCT = 15, /* n reals -> 2 n */
  /* r2c and c2r for even n, with n / 2 bins: the imaginary part of the first holds Nyquist. */
  QFT_R2C_PACKED = 16,
  QFT_C2R_PACKED = 17
} qft_kind;

/* docs/qft.md says which to choose. */
typedef QFT_ENUM(qft_algorithm) {
  /* Short QFTs joined by twiddles: the fastest and the most accurate. */
  QFT_ALGORITHM_AUTO = 0,
  /* The whole recursions, at powers of two. Variants 5 to 8 lose every digit at long lengths. */
  QFT_ALGORITHM_AM1 = 1,
  QFT_ALGORITHM_AM2 = 2,
  QFT_ALGORITHM_AM3 = 3,
  QFT_ALGORITHM_AM4 = 4,
  QFT_ALGORITHM_AM5 = 5,
  QFT_ALGORITHM_AM6 = 6,
  QFT_ALGORITHM_AM7 = 7,
  QFT_ALGORITHM_AM8 = 8,
  QFT_ALGORITHM_IMPROVED = QFT_ALGORITHM_AM4,
  QFT_ALGORITHM_CLASSICAL = 9,
  /* Burrus's direct sums, in n^2 steps, for n up to 65,536. */
  QFT_ALGORITHM_ANY_LENGTH = 10
} qft_algorithm;

/* Trades speed for memory in a named algorithm. */
typedef QFT_ENUM(qft_memory) {
  QFT_MEMORY_FAST = 0,
  QFT_MEMORY_NO_TABLE = 1, /* variants 1, 3, 5 and 7 compute their constants as they go */
  QFT_MEMORY_IN_PLACE = 2, /* the improved QFT works inside the buffer: `out` must equal `in` */
  QFT_MEMORY_IN_PLACE_SCRAMBLED = 3 /* in place and unsorted: see qft_plan_output_position */
} qft_memory;

/* The last three are numpy's `norm`: each names the direction that is divided by n. */
typedef QFT_ENUM(qft_normalization) {
  QFT_NORM_NONE = 0,
  QFT_NORM_BACKWARD = 1,
  QFT_NORM_ORTHO = 2, /* both directions are divided by sqrt(n) */
  QFT_NORM_FORWARD = 3
} qft_normalization;
/* clang-format on */

/* Element j of signal s is at [j * sample_stride + s * signal_distance]. Both count elements (an
 * interleaved complex value is one) and may be negative. A stride of 0 means 1; a distance of 0
 * means that each signal follows the one before. Audio with c interleaved channels is {c, 1}. */
typedef struct qft_layout {
  ptrdiff_t sample_stride QFT_DEFAULT(0);
  ptrdiff_t signal_distance QFT_DEFAULT(0);
} qft_layout;

/* The caller's own thread pool. It calls task(task_data, i) once for each i below `count`, on any
 * threads and in any order, and returns when all have finished. */
typedef void (*qft_task)(void* task_data, size_t index);
typedef void (*qft_parallel_for)(void* pool, qft_task task, void* task_data, size_t count);

/* Start from QFT_OPTIONS_INIT. */
typedef struct qft_options {
  size_t size QFT_DEFAULT(sizeof(qft_options));
  qft_algorithm algorithm QFT_DEFAULT(QFT_ALGORITHM_AUTO);
  qft_isa isa QFT_DEFAULT(QFT_ISA_AUTO);
  int threads QFT_DEFAULT(1); /* at most this many; 0 is every core */
  qft_normalization normalization QFT_DEFAULT(QFT_NORM_NONE);
  size_t typical_count QFT_DEFAULT(0); /* a hint: interleaved channels per call */
  qft_layout input QFT_DEFAULT({});
  qft_layout output QFT_DEFAULT({});
  int split_complex QFT_DEFAULT(0);   /* separate real and imaginary arrays: qft_execute_split */
  int in_place QFT_DEFAULT(0);        /* default distances leave each signal room for its result */
  int flush_denormals QFT_DEFAULT(0); /* denormals count as 0 for the length of a call */
  qft_memory memory QFT_DEFAULT(QFT_MEMORY_FAST);
  qft_parallel_for parallel_for QFT_DEFAULT(nullptr); /* replaces OpenMP if not null */
  void* pool QFT_DEFAULT(nullptr);                    /* parallel_for's first argument */
  /* Partial spectra, for r2c and c2c. */
  size_t input_length QFT_DEFAULT(0);      /* samples per signal, which zeros extend to n; 0 is n */
  size_t first_bin QFT_DEFAULT(0);         /* the output's bins run from here */
  size_t bin_count QFT_DEFAULT(0);         /* bins per signal in the output; 0 is all */
  const size_t* bins QFT_DEFAULT(nullptr); /* a list in place of that range, in any order; copied */
} qft_options;

#define QFT_OPTIONS_INIT                                                                           \
  {                                                                                                \
    sizeof(qft_options), QFT_ALGORITHM_AUTO, QFT_ISA_AUTO, 1, QFT_NORM_NONE, 0, {0, 0}, {0, 0}, 0, \
        0, 0, QFT_MEMORY_FAST, NULL, NULL, 0, 0, 0, NULL                                           \
  }

typedef struct qft_plan qft_plan;

/* Null options mean the defaults. On failure *plan is null, and qft_last_error() gives details. */
QFT_API qft_status qft_plan_create(qft_plan** plan, qft_kind kind, qft_precision precision,
                                   size_t n, const qft_options* options);

/* Accepts null. */
QFT_API void qft_plan_destroy(qft_plan* plan);

/* The bytes of workspace that one caller needs. They are the same for any count, and never 0. */
QFT_API size_t qft_plan_workspace_bytes(const qft_plan* plan);

/* Transforms `count` signals. `out` may equal `in` if each signal's result covers no other signal.
 */
QFT_API qft_status qft_execute(const qft_plan* plan, const void* in, void* out, size_t count,
                               void* workspace);

/* qft_execute for a plan with split_complex. A real side uses its first pointer and ignores the
 * second. */
QFT_API qft_status qft_execute_split(const qft_plan* plan, const void* in_re, const void* in_im,
                                     void* out_re, void* out_im, size_t count, void* workspace);

/* qft_execute for QFT_Q15 and QFT_Q31. The transform of signal s is its output times
 * 2^exponents[s].
 */
QFT_API qft_status qft_execute_fixed(const qft_plan* plan, const void* in, void* out,
                                     int32_t* exponents, size_t count, void* workspace);

/* A prepared call: a plan bound to buffers that have been checked once, for short transforms that
 * run again and again. The plan and the buffers must outlive it, and one thread runs it at a time.
 */
typedef struct qft_call qft_call;

/* These three take the arguments of qft_execute, qft_execute_split and qft_execute_fixed, and
 * return the status that those would. They allocate, and touch no buffer. On failure *call is null,
 * and qft_last_error() gives details. */
QFT_API qft_status qft_call_create(qft_call** call, const qft_plan* plan, const void* in, void* out,
                                   size_t count, void* workspace);
QFT_API qft_status qft_call_create_split(qft_call** call, const qft_plan* plan, const void* in_re,
                                         const void* in_im, void* out_re, void* out_im,
                                         size_t count, void* workspace);
QFT_API qft_status qft_call_create_fixed(qft_call** call, const qft_plan* plan, const void* in,
                                         void* out, int32_t* exponents, size_t count,
                                         void* workspace);

/* Transforms what the input holds now, to the same bits as qft_execute. Null does nothing. */
QFT_API void qft_call_run(const qft_call* call);

/* Accepts null. */
QFT_API void qft_call_destroy(qft_call* call);

/* Flags for qft_multiply_spectra, to be joined by |. */
#define QFT_PRODUCT_ACCUMULATE 1u /* the products are added to `out` */
#define QFT_PRODUCT_CONJUGATE 2u  /* `b` is conjugated, as for a correlation */
#define QFT_PRODUCT_SHARED 4u     /* `b` is one spectrum, for all those of `a` */

/* out = scale * a * b, bin by bin, for `count` spectra in the layout of the plan's bins: its
 * output, or for c2r its input. They must be rows of interleaved floating-point bins in natural
 * order. Unless they are packed, DC and Nyquist count as complex values like the others. `out` may
 * equal `a`, or a `b` that is not shared. It runs on the caller's thread, and is real-time safe. */
QFT_API qft_status qft_multiply_spectra(const qft_plan* plan, const void* a, const void* b,
                                        void* out, size_t count, double scale, unsigned flags);

/* The typical relative L2 error on noise. Near 1 or above, no digit of the result is right. */
QFT_API double qft_plan_expected_error(const qft_plan* plan);

/* The real constants that the plan of a whole QFT keeps in a table; 0 for any other plan. */
QFT_API size_t qft_plan_stored_constants(const qft_plan* plan);

/* Where a signal's output scalar `index` is left, counting a complex value as two scalars. That is
 * `index` itself unless the order is scrambled, and SIZE_MAX if there is no such scalar. */
QFT_API size_t qft_plan_output_position(const qft_plan* plan, size_t index);

/* The elements from the lowest to the highest that `count` signals occupy; SIZE_MAX on overflow. */
QFT_API size_t qft_plan_input_extent(const qft_plan* plan, size_t count);
QFT_API size_t qft_plan_output_extent(const qft_plan* plan, size_t count);

/* The instruction set that the plan runs on. */
QFT_API qft_isa qft_plan_isa(const qft_plan* plan);

/* The recipe as text for people, which lasts as long as the plan. Its wording may change. */
QFT_API const char* qft_plan_describe(const qft_plan* plan);

/* The least length from n on that transforms at full speed; 0 if n is beyond QFT_MAX_LENGTH. */
QFT_API size_t qft_next_fast_length(size_t n);

/* "r2c", "dct0" and so on; null for an unknown value. */
QFT_API const char* qft_kind_name(qft_kind kind);

/* "auto", "am4" and so on; null for an unknown value. */
QFT_API const char* qft_algorithm_name(qft_algorithm algorithm);

QFT_END_C

#endif /* QFT_PLAN_H_ */
