// FFTW's planners in one precision.
//
// FFTW has three interfaces, each a special case of the next. The basic planners take only lengths,
// the `many` planners add a batch and strides, and the guru planners take a stride for each axis.
// PlanBasic, PlanMany and PlanGuru follow that chain, and the last states a GuruProblem. The macros
// below then define each interface for each family of transforms: dft, dft_r2c, dft_c2r and r2r.

#pragma once

#include <array>
#include <climits>
#include <cstdio>
#include <cstring>
#include <exception>
#include <initializer_list>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "fftw/precision-inl.h"

namespace {

// What a planner does along the axes.
struct Kinds {
  qft_kind of_all_axes;
  const fftw_r2r_kind* of_each_axis = nullptr;  // An r2r has these, which take precedence.
};

constexpr Kinds kR2c = {.of_all_axes = QFT_R2C};
constexpr Kinds kC2r = {.of_all_axes = QFT_C2R};

Kinds Dft(int sign) {
  return {.of_all_axes = sign == FFTW_FORWARD ? QFT_C2C_FORWARD : QFT_C2C_BACKWARD};
}

// An r2r of rank 0 has no kinds, and copies. So does a DCT-III of length 1.
Kinds R2r(const fftw_r2r_kind* kinds) { return {.of_all_axes = QFT_DCT3, .of_each_axis = kinds}; }

// How qft runs one of FFTW's real-to-real kinds.
struct R2rMeaning {
  fftw_r2r_kind fftw_kind;
  qft_kind kind;
  Arrangement arrangement = Arrangement::kPlain;
};

constexpr R2rMeaning kR2rMeanings[] = {
    {.fftw_kind = FFTW_R2HC, .kind = QFT_R2C, .arrangement = Arrangement::kHalfcomplex},
    {.fftw_kind = FFTW_HC2R, .kind = QFT_C2R, .arrangement = Arrangement::kHalfcomplex},
    {.fftw_kind = FFTW_DHT, .kind = QFT_R2C, .arrangement = Arrangement::kHartley},
    {.fftw_kind = FFTW_REDFT00, .kind = QFT_DCT1},
    {.fftw_kind = FFTW_REDFT10, .kind = QFT_DCT2},
    {.fftw_kind = FFTW_REDFT01, .kind = QFT_DCT3},
    {.fftw_kind = FFTW_REDFT11, .kind = QFT_DCT4},
    {.fftw_kind = FFTW_RODFT00, .kind = QFT_DST1},
    {.fftw_kind = FFTW_RODFT10, .kind = QFT_DST2},
    {.fftw_kind = FFTW_RODFT01, .kind = QFT_DST3},
    {.fftw_kind = FFTW_RODFT11, .kind = QFT_DST4}};

// Returns false if the kind is none of FFTW's. A C program can pass any integer, which C++ may not
// read as the enum, so the bytes are compared.
bool SetR2rKind(TransformedAxis& axis, const fftw_r2r_kind& given) {
  for (const R2rMeaning& meaning : kR2rMeanings) {
    if (std::memcmp(&given, &meaning.fftw_kind, sizeof(given)) != 0) continue;
    axis.kind = meaning.kind;
    axis.arrangement = meaning.arrangement;
    return true;
  }
  return false;
}

Rigour RigourOf(unsigned flags) {
  if ((flags & FFTW_ESTIMATE) != 0) return Rigour::kEstimate;
  if ((flags & FFTW_EXHAUSTIVE) != 0) return Rigour::kExhaustive;
  return (flags & FFTW_PATIENT) != 0 ? Rigour::kPatient : Rigour::kMeasure;
}

// Returns what make() does, or null if that throws. Programs seldom check a plan for null, so the
// cause of a refusal that FFTW would not have made is printed.
template <class Make>
PlanHandle NullOnRefusal(const Make& make) noexcept {
  try {
    return make();
  } catch (const std::exception& error) {
    std::fprintf(stderr, "qft-fftw3: cannot make a plan: %s\n", error.what());
    return nullptr;
  }
}

// The axes and the batch that a guru planner was given, whose strides count elements. There is no
// problem if the arguments are ones that FFTW also refuses.
template <class Dim>
std::optional<GuruProblem> StateProblem(Kinds kinds, int rank, const Dim* dims, int batch_rank,
                                        const Dim* batch, bool split) {
  if (rank < 0 || batch_rank < 0) return std::nullopt;

  // Rank 0 is a copy, which is a transform of length 1. Any other rank replaces that axis.
  const TransformedAxis lone_element = {Loop{.n = 1, .strides = {1, 1}}, kinds.of_all_axes};
  GuruProblem problem = {.axes = {lone_element}, .split = split};
  const ptrdiff_t in_scalars = problem.ScalarsPerElement(kIn);
  const ptrdiff_t out_scalars = problem.ScalarsPerElement(kOut);
  const auto loop_of = [&](const Dim& dim) {
    return Loop{
        .n = dim.n,
        .strides = {CheckedProduct(dim.is, in_scalars), CheckedProduct(dim.os, out_scalars)}};
  };
  if (rank > 0) problem.axes.clear();
  for (int i = 0; i < rank; ++i) {
    TransformedAxis axis = {loop_of(dims[i]), kinds.of_all_axes};
    if (axis.n < 1) return std::nullopt;
    if (kinds.of_each_axis != nullptr && !SetR2rKind(axis, kinds.of_each_axis[i]))
      return std::nullopt;
    problem.axes.push_back(axis);
  }

  constexpr int kRankOfEmptyBatch = INT_MAX;  // FFTW's "minus infinity"
  if (batch_rank == kRankOfEmptyBatch) {
    problem.batch.push_back({.n = 0, .strides = {0, 0}});
    return problem;
  }
  for (const Dim& dim : std::span(batch, static_cast<size_t>(batch_rank))) {
    problem.batch.push_back(loop_of(dim));
    if (dim.n < 0) return std::nullopt;
  }
  return problem;
}

// Makes the plan and records it in wisdom. With FFTW_WISDOM_ONLY, it must be in wisdom already.
PlanHandle PlanByWisdom(const GuruProblem& tidy, const UserArrays<Real>& arrays, bool in_place,
                        unsigned flags) {
  const uint64_t fingerprint = Fingerprint(tidy, in_place);
  const bool wisdom_only = (flags & FFTW_WISDOM_ONLY) != 0;
  if (wisdom_only && !KeptWisdom().Knows(fingerprint, RigourOf(flags))) return nullptr;
  auto plan = std::make_unique<FFTW(plan_s)>(tidy, arrays);
  if (!wisdom_only) KeptWisdom().Learn(fingerprint, RigourOf(flags));
  return plan.release();
}

template <class Dim>
PlanHandle PlanGuru(Kinds kinds, int rank, const Dim* dims, int batch_rank, const Dim* batch,
                    const UserArrays<Real>& arrays, unsigned flags, bool split = false) noexcept {
  return NullOnRefusal([&]() -> PlanHandle {
    std::optional<GuruProblem> problem = StateProblem(kinds, rank, dims, batch_rank, batch, split);
    if (!problem) return nullptr;
    const bool in_place = arrays[kIn][kRe] == arrays[kOut][kRe];
    problem->spares_input =
        kinds.of_all_axes == QFT_C2R && !in_place && (flags & FFTW_PRESERVE_INPUT) != 0;
    problem->threads = planner_threads;
    problem->uses_callers_loop =
        problem->threads > 1 && callers_loop<Real>.function.load() != nullptr;
    return PlanByWisdom(Tidied(*problem), arrays, in_place, flags);
  });
}

// One array of a `many` planner. Each member of the batch is a corner of a larger dense array.
struct EmbeddedArray {
  void* data;
  const int* embedding = nullptr;  // The larger array's shape. If it is null, a default applies.
  int stride = 1;                  // between the larger array's elements
  int distance = 0;                // between the members of the batch
};

// The default length of an embedding's last axis, for a transform of length n. The complex array of
// an r2c or c2r holds the bins. In place, the rows of the real one are padded to the same size.
ptrdiff_t DefaultRowLength(qft_kind kind, ptrdiff_t n, Side side, bool in_place) {
  if (kind != QFT_R2C && kind != QFT_C2R) return n;
  const ptrdiff_t bins = n / 2 + 1;
  const Side complex_side = kind == QFT_R2C ? kOut : kIn;
  if (side == complex_side) return bins;
  return in_place ? 2 * bins : n;
}

PlanHandle PlanMany(Kinds kinds, int rank, const int* n, int howmany, EmbeddedArray in,
                    EmbeddedArray out, unsigned flags) noexcept {
  return NullOnRefusal([&]() -> PlanHandle {
    if (rank < 0) return nullptr;
    const auto embedded_length = [&](Side side, int axis) -> ptrdiff_t {
      const int* const embedding = side == kIn ? in.embedding : out.embedding;
      if (embedding != nullptr) return embedding[axis];
      if (axis < rank - 1) return n[axis];
      return DefaultRowLength(kinds.of_all_axes, n[axis], side, in.data == out.data);
    };
    // From the last axis back, each stride steps over the whole of the axis after it.
    std::vector<fftw_iodim64> dims(static_cast<size_t>(rank));
    ptrdiff_t in_stride = in.stride;
    ptrdiff_t out_stride = out.stride;
    for (int axis = rank - 1; axis >= 0; --axis) {
      dims[static_cast<size_t>(axis)] = {.n = n[axis], .is = in_stride, .os = out_stride};
      if (axis == 0) break;
      in_stride = CheckedProduct(in_stride, embedded_length(kIn, axis));
      out_stride = CheckedProduct(out_stride, embedded_length(kOut, axis));
    }
    const fftw_iodim64 batch = {.n = howmany, .is = in.distance, .os = out.distance};
    return PlanGuru(kinds, rank, dims.data(), 1, &batch, UnsplitArrays(in.data, out.data), flags);
  });
}

PlanHandle PlanBasic(Kinds kinds, std::initializer_list<int> n, void* in, void* out,
                     unsigned flags) noexcept {
  return PlanMany(kinds, static_cast<int>(n.size()), n.begin(), 1, {.data = in}, {.data = out},
                  flags);
}

}  // namespace

// The arguments are types and parts of names.
// NOLINTBEGIN(bugprone-macro-parentheses)

// In these macros, In and Out are the types of a family's elements, and `kinds` is an expression
// for its Kinds. Some families have a further parameter before the flags. `parameter` declares it
// and `argument` passes it on, each in parentheses and with a closing comma, as in (int sign, ).

// One guru planner, whose axes have the type Dim.
#define QFT_GURU(name, Dim, In, Out, kinds, parameter, argument)                                  \
  PlanHandle FFTW(name)(int rank, const Dim* dims, int batch_rank, const Dim* batch, In* in,      \
                        Out* out, QFT_UNWRAP parameter unsigned flags) {                          \
    QFT_LEAVE_TO_CALLER(name, rank, dims, batch_rank, batch, in, out, QFT_UNWRAP argument flags); \
    return PlanGuru(kinds, rank, dims, batch_rank, batch, UnsplitArrays(in, out), flags);         \
  }

// The planners that take a rank: the basic one, `many`, guru and guru64.
#define QFT_ANY_RANK(family, In, Out, kinds, parameter, argument)                                  \
  PlanHandle FFTW(plan_##family)(int rank, const int* n, In* in, Out* out,                         \
                                 QFT_UNWRAP parameter unsigned flags) {                            \
    QFT_LEAVE_TO_CALLER(plan_##family, rank, n, in, out, QFT_UNWRAP argument flags);               \
    return PlanMany(kinds, rank, n, 1, {.data = in}, {.data = out}, flags);                        \
  }                                                                                                \
  PlanHandle FFTW(plan_many_##family)(                                                             \
      int rank, const int* n, int howmany, In* in, const int* inembed, int istride, int idist,     \
      Out* out, const int* onembed, int ostride, int odist, QFT_UNWRAP parameter unsigned flags) { \
    QFT_LEAVE_TO_CALLER(plan_many_##family, rank, n, howmany, in, inembed, istride, idist, out,    \
                        onembed, ostride, odist, QFT_UNWRAP argument flags);                       \
    return PlanMany(kinds, rank, n, howmany,                                                       \
                    {.data = in, .embedding = inembed, .stride = istride, .distance = idist},      \
                    {.data = out, .embedding = onembed, .stride = ostride, .distance = odist},     \
                    flags);                                                                        \
  }                                                                                                \
  QFT_GURU(plan_guru_##family, fftw_iodim, In, Out, kinds, parameter, argument)                    \
  QFT_GURU(plan_guru64_##family, fftw_iodim64, In, Out, kinds, parameter, argument)

// Those, and the basic planners of one, two and three dimensions.
#define QFT_DFT(family, In, Out, kinds, parameter, argument)                                 \
  QFT_ANY_RANK(family, In, Out, kinds, parameter, argument)                                  \
  PlanHandle FFTW(plan_##family##_1d)(int n, In* in, Out* out,                               \
                                      QFT_UNWRAP parameter unsigned flags) {                 \
    QFT_LEAVE_TO_CALLER(plan_##family##_1d, n, in, out, QFT_UNWRAP argument flags);          \
    return PlanBasic(kinds, {n}, in, out, flags);                                            \
  }                                                                                          \
  PlanHandle FFTW(plan_##family##_2d)(int n0, int n1, In* in, Out* out,                      \
                                      QFT_UNWRAP parameter unsigned flags) {                 \
    QFT_LEAVE_TO_CALLER(plan_##family##_2d, n0, n1, in, out, QFT_UNWRAP argument flags);     \
    return PlanBasic(kinds, {n0, n1}, in, out, flags);                                       \
  }                                                                                          \
  PlanHandle FFTW(plan_##family##_3d)(int n0, int n1, int n2, In* in, Out* out,              \
                                      QFT_UNWRAP parameter unsigned flags) {                 \
    QFT_LEAVE_TO_CALLER(plan_##family##_3d, n0, n1, n2, in, out, QFT_UNWRAP argument flags); \
    return PlanBasic(kinds, {n0, n1, n2}, in, out, flags);                                   \
  }

// One guru planner for split arrays. `parameters` declares its pointers and `arguments` passes them
// on. `pairs` gives the two pointers of the input and the two of the output.
#define QFT_SPLIT_GURU(name, Dim, kinds, parameters, arguments, pairs)                     \
  PlanHandle FFTW(name)(int rank, const Dim* dims, int batch_rank, const Dim* batch,       \
                        QFT_UNWRAP parameters, unsigned flags) {                           \
    QFT_LEAVE_TO_CALLER(name, rank, dims, batch_rank, batch, QFT_UNWRAP arguments, flags); \
    const UserArrays<Real> arrays = {{QFT_UNWRAP pairs}};                                  \
    return PlanGuru(kinds, rank, dims, batch_rank, batch, arrays, flags, /*split=*/true);  \
  }

// Both guru planners for split arrays.
#define QFT_SPLIT(family, kinds, parameters, arguments, pairs)                              \
  QFT_SPLIT_GURU(plan_guru_split_##family, fftw_iodim, kinds, parameters, arguments, pairs) \
  QFT_SPLIT_GURU(plan_guru64_split_##family, fftw_iodim64, kinds, parameters, arguments, pairs)

// NOLINTEND(bugprone-macro-parentheses)

QFT_DFT(dft, Complex, Complex, Dft(sign), (int sign, ), (sign, ))
QFT_DFT(dft_r2c, Real, Complex, kR2c, (), ())
QFT_DFT(dft_c2r, Complex, Real, kC2r, (), ())
QFT_ANY_RANK(r2r, Real, Real, R2r(kinds), (const fftw_r2r_kind* kinds, ), (kinds, ))

// A split DFT has no sign. A program swaps the two parts of each array for the backward transform.
QFT_SPLIT(dft, Dft(FFTW_FORWARD), (Real * ri, Real* ii, Real* ro, Real* io), (ri, ii, ro, io),
          ({ri, ii}, {ro, io}))
QFT_SPLIT(dft_r2c, kR2c, (Real * in, Real* ro, Real* io), (in, ro, io), ({in, in}, {ro, io}))
QFT_SPLIT(dft_c2r, kC2r, (Real * ri, Real* ii, Real* out), (ri, ii, out), ({ri, ii}, {out, out}))

// These take a kind for each axis, and so do not fit QFT_DFT.

PlanHandle FFTW(plan_r2r_1d)(int n, Real* in, Real* out, fftw_r2r_kind kind, unsigned flags) {
  QFT_LEAVE_TO_CALLER(plan_r2r_1d, n, in, out, kind, flags);
  return PlanBasic(R2r(&kind), {n}, in, out, flags);
}

PlanHandle FFTW(plan_r2r_2d)(int n0, int n1, Real* in, Real* out, fftw_r2r_kind kind0,
                             fftw_r2r_kind kind1, unsigned flags) {
  QFT_LEAVE_TO_CALLER(plan_r2r_2d, n0, n1, in, out, kind0, kind1, flags);
  return PlanBasic(R2r(std::array{kind0, kind1}.data()), {n0, n1}, in, out, flags);
}

PlanHandle FFTW(plan_r2r_3d)(int n0, int n1, int n2, Real* in, Real* out, fftw_r2r_kind kind0,
                             fftw_r2r_kind kind1, fftw_r2r_kind kind2, unsigned flags) {
  QFT_LEAVE_TO_CALLER(plan_r2r_3d, n0, n1, n2, in, out, kind0, kind1, kind2, flags);
  return PlanBasic(R2r(std::array{kind0, kind1, kind2}.data()), {n0, n1, n2}, in, out, flags);
}
