/* Transforms over several axes of a strided array, such as the two of an image.
 *
 * A plan is made for one shape, one set of strides and one choice of axes. It never changes, so
 * threads may share it if each has its own workspace. docs/arrays.md has examples. */

#ifndef QFT_ND_H_
#define QFT_ND_H_

#include "qft/plan.h"

/* The most axes that an array may have. */
#define QFT_MAX_RANK 64

QFT_BEGIN_C

/* Start from QFT_ND_OPTIONS_INIT. The plan copies the lists, so they need not outlive the call. */
typedef struct qft_nd_options {
  size_t size QFT_DEFAULT(sizeof(qft_nd_options));
  /* The axes to transform, each listed once. Null means all of them. The others make a batch. */
  const size_t* axes QFT_DEFAULT(nullptr);
  size_t axis_count QFT_DEFAULT(0);
  /* A DCT or DST may have its own kind for each transformed axis. Null gives all the plan's. */
  const qft_kind* kinds QFT_DEFAULT(nullptr);
  /* A stride for each axis of the array, in elements. Any may be negative, and one of the input's
   * may be 0. Null means a dense array whose last axis is the fastest. */
  const ptrdiff_t* input_strides QFT_DEFAULT(nullptr);
  const ptrdiff_t* output_strides QFT_DEFAULT(nullptr);
  /* Lets a c2r work in its input, so that the workspace needs no room for a copy of it. */
  int overwrite_input QFT_DEFAULT(0);
  int reserved QFT_DEFAULT(0);
} qft_nd_options;

#define QFT_ND_OPTIONS_INIT \
  { sizeof(qft_nd_options), NULL, 0, NULL, NULL, NULL, 0, 0 }

typedef struct qft_nd_plan qft_nd_plan;

/* The kind is r2c, c2r, c2c, or a DCT or DST of type 1 to 4. For r2c and c2r, `shape` is that of
 * the real array, and the complex one has n / 2 + 1 elements along the last of the transformed
 * axes. Either options pointer may be null. Of `options`, it takes isa, threads, parallel_for,
 * pool, flush_denormals, normalization, split_complex and in_place. */
QFT_API qft_status qft_nd_plan_create(qft_nd_plan** plan, qft_kind kind, qft_precision precision,
                                      size_t rank, const size_t* shape,
                                      const qft_nd_options* nd_options, const qft_options* options);

/* Accepts null. */
QFT_API void qft_nd_plan_destroy(qft_nd_plan* plan);

/* The workspace that one caller needs; never 0 for a plan. */
QFT_API size_t qft_nd_plan_workspace_bytes(const qft_nd_plan* plan);

/* The elements from the lowest to the highest that an array occupies. */
QFT_API size_t qft_nd_plan_input_extent(const qft_nd_plan* plan);
QFT_API size_t qft_nd_plan_output_extent(const qft_nd_plan* plan);

/* How many elements of the extent lie below element (0, 0, ...). That is 0 unless a stride is
 * negative. */
QFT_API size_t qft_nd_plan_input_origin(const qft_nd_plan* plan);
QFT_API size_t qft_nd_plan_output_origin(const qft_nd_plan* plan);

/* The recipe as text for people, which lasts as long as the plan. */
QFT_API const char* qft_nd_plan_describe(const qft_nd_plan* plan);

/* Transforms the array. The pointers are to element (0, 0, ...).
 *
 * `out` may equal `in` if the two arrays have the same strides in bytes. Along the halved axis of
 * an r2c or c2r those may differ, but each row's samples and bins must then be clear of all other
 * rows.
 */
QFT_API qft_status qft_nd_execute(const qft_nd_plan* plan, const void* in, void* out,
                                  void* workspace);

/* The same for a plan with split_complex. A real side uses its first pointer and ignores the
 * second. Only c2c works in place. */
QFT_API qft_status qft_nd_execute_split(const qft_nd_plan* plan, const void* in_re,
                                        const void* in_im, void* out_re, void* out_im,
                                        void* workspace);

QFT_END_C

#endif /* QFT_ND_H_ */
