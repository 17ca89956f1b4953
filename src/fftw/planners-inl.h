// FFTW's planners in one precision. Each states a GuruProblem.

#include <climits>
#include <cstdio>

#include "fftw/precision-inl.h"

namespace {

// The kind of every axis, or for r2r a list of them.
struct Kinds {
  qft_kind all;
  const fftw_r2r_kind* each = nullptr;
};

Kinds Dft(int sign) { return {sign == FFTW_FORWARD ? QFT_C2C_FORWARD : QFT_C2C_BACKWARD}; }
Kinds R2r(const fftw_r2r_kind* kinds) { return {QFT_DCT3, kinds}; }

Rigour RigourOf(unsigned flags) {
  if ((flags & FFTW_ESTIMATE) != 0) return Rigour::kEstimate;
  if ((flags & FFTW_EXHAUSTIVE) != 0) return Rigour::kExhaustive;
  return (flags & FFTW_PATIENT) != 0 ? Rigour::kPatient : Rigour::kMeasure;
}

// False if the kind is none of FFTW's.
bool SetKind(TransformedAxis& axis, const fftw_r2r_kind& given) {
  constexpr qft_kind kKinds[] = {QFT_R2C,  QFT_C2R,  QFT_R2C,  QFT_DCT1, QFT_DCT3, QFT_DCT2,
                                 QFT_DCT4, QFT_DST1, QFT_DST3, QFT_DST2, QFT_DST4};
  unsigned kind = 0;
  std::memcpy(&kind, &given, sizeof(kind));
  if (kind >= std::size(kKinds)) return false;
  axis.kind = kKinds[kind];
  if (kind <= FFTW_DHT) axis.packing = kind == FFTW_DHT ? Packing::kHartley : Packing::kHalfcomplex;
  return true;
}

// Programs seldom check for NULL, so the library's refusals are explained.
template <class Make>
PlanHandle Explained(const Make& make) noexcept {
  try {
    return make();
  } catch (const std::exception& error) {
    std::fprintf(stderr, "qft-fftw3: cannot make a plan: %s\n", error.what());
    return nullptr;
  }
}

// The strides count elements. Rank 0 is a transform of length 1, which copies.
template <class Dim>
PlanHandle Guru(Kinds kinds, int rank, const Dim* dims, int batch_rank, const Dim* batch,
                const UserArrays<Real>& arrays, unsigned flags, bool split = false) noexcept {
  return Explained([&]() -> PlanHandle {
    if (rank < 0 || batch_rank < 0) return nullptr;
    const bool in_place = arrays[kIn][0] == arrays[kOut][0];
    GuruProblem problem{
        .axes = {{{1, {1, 1}}, kinds.all}}, .split = split, .threads = planner_threads};
    const auto loop = [in = problem.ScalarsPerElement(kIn),
                       out = problem.ScalarsPerElement(kOut)](const Dim& dim) {
      return Loop{dim.n, {CheckedProduct(dim.is, in), CheckedProduct(dim.os, out)}};
    };
    if (rank > 0) problem.axes.clear();
    for (int i = 0; i < rank; ++i) {
      TransformedAxis& axis = problem.axes.emplace_back(TransformedAxis{loop(dims[i]), kinds.all});
      if (axis.n < 1 || (kinds.each != nullptr && !SetKind(axis, kinds.each[i]))) return nullptr;
    }
    if (batch_rank == INT_MAX) problem.batch.push_back({0, {0, 0}});  // FFTW's minus infinity
    for (int i = 0; i < batch_rank && batch_rank != INT_MAX; ++i) {
      if (problem.batch.emplace_back(loop(batch[i])).n < 0) return nullptr;
    }
    problem.spares_input = kinds.all == QFT_C2R && !in_place && (flags & FFTW_PRESERVE_INPUT) != 0;
    problem.uses_callers_loop =
        problem.threads > 1 && callers_loop<Real>.function.load() != nullptr;
    problem = Tidied(problem);
    const uint64_t fingerprint = Fingerprint(problem, in_place);
    const bool wisdom_only = (flags & FFTW_WISDOM_ONLY) != 0;
    if (wisdom_only && !KeptWisdom().Knows(fingerprint, RigourOf(flags))) return nullptr;
    auto plan = std::make_unique<FFTW(plan_s)>(problem, arrays);
    if (!wisdom_only) KeptWisdom().Learn(fingerprint, RigourOf(flags));
    return plan.release();
  });
}

struct Embedded {
  void* data;
  const int* shape = nullptr;
  int stride = 1, distance = 0;
};

// Without a shape, the last axis of a real DFT has room for its bins, unless the array is the real
// one and out of place.
PlanHandle Many(Kinds kinds, int rank, const int* n, int howmany, Embedded in, Embedded out,
                unsigned flags) noexcept {
  return Explained([&]() -> PlanHandle {
    if (rank < 0) return nullptr;
    std::vector<fftw_iodim64> dims(static_cast<size_t>(rank));
    const auto length = [&](const Embedded& array, int axis) -> ptrdiff_t {
      if (array.shape != nullptr) return array.shape[axis];
      if (axis < rank - 1 || kinds.all > QFT_C2R) return n[axis];
      const ptrdiff_t bins = n[axis] / 2 + 1;
      return (&array == &out) == (kinds.all == QFT_R2C) ? bins
             : in.data == out.data                      ? 2 * bins
                                                        : n[axis];
    };
    fftw_iodim64 dim{0, in.stride, out.stride};
    for (int axis = rank; axis-- > 0;) {
      dim.n = n[axis];
      dims[static_cast<size_t>(axis)] = dim;
      if (axis > 0)
        dim = {0, CheckedProduct(dim.is, length(in, axis)),
               CheckedProduct(dim.os, length(out, axis))};
    }
    const fftw_iodim64 batch{howmany, in.distance, out.distance};
    return Guru(kinds, rank, dims.data(), 1, &batch, Whole(in.data, out.data), flags);
  });
}

PlanHandle Basic(Kinds kinds, std::initializer_list<int> n, void* in, void* out,
                 unsigned flags) noexcept {
  return Many(kinds, static_cast<int>(n.size()), n.begin(), 1, {in}, {out}, flags);
}

}  // namespace

// The arguments are types and parts of names.
// NOLINTBEGIN(bugprone-macro-parentheses)

// The planners of one family, which may have a further `parameter` before the flags.
#define QFT_GURU(name, Dim, In, Out, kinds, parameter, argument)                                \
  PlanHandle FFTW(name)(int rank, const Dim* dims, int batch_rank, const Dim* batch, In* in,    \
                        Out* out, QFT_OPEN parameter unsigned flags) {                          \
    QFT_LEAVE_TO_CALLER(name, rank, dims, batch_rank, batch, in, out, QFT_OPEN argument flags); \
    return Guru(kinds, rank, dims, batch_rank, batch, Whole(in, out), flags);                   \
  }
#define QFT_ANY_RANK(family, In, Out, kinds, parameter, argument)                                \
  PlanHandle FFTW(plan_##family)(int rank, const int* n, In* in, Out* out,                       \
                                 QFT_OPEN parameter unsigned flags) {                            \
    QFT_LEAVE_TO_CALLER(plan_##family, rank, n, in, out, QFT_OPEN argument flags);               \
    return Many(kinds, rank, n, 1, {in}, {out}, flags);                                          \
  }                                                                                              \
  PlanHandle FFTW(plan_many_##family)(                                                           \
      int rank, const int* n, int howmany, In* in, const int* inembed, int istride, int idist,   \
      Out* out, const int* onembed, int ostride, int odist, QFT_OPEN parameter unsigned flags) { \
    QFT_LEAVE_TO_CALLER(plan_many_##family, rank, n, howmany, in, inembed, istride, idist, out,  \
                        onembed, ostride, odist, QFT_OPEN argument flags);                       \
    return Many(kinds, rank, n, howmany, {in, inembed, istride, idist},                          \
                {out, onembed, ostride, odist}, flags);                                          \
  }                                                                                              \
  QFT_GURU(plan_guru_##family, fftw_iodim, In, Out, kinds, parameter, argument)                  \
  QFT_GURU(plan_guru64_##family, fftw_iodim64, In, Out, kinds, parameter, argument)
#define QFT_DFT(family, In, Out, kinds, parameter, argument)                               \
  QFT_ANY_RANK(family, In, Out, kinds, parameter, argument)                                \
  PlanHandle FFTW(plan_##family##_1d)(int n, In* in, Out* out,                             \
                                      QFT_OPEN parameter unsigned flags) {                 \
    QFT_LEAVE_TO_CALLER(plan_##family##_1d, n, in, out, QFT_OPEN argument flags);          \
    return Basic(kinds, {n}, in, out, flags);                                              \
  }                                                                                        \
  PlanHandle FFTW(plan_##family##_2d)(int n0, int n1, In* in, Out* out,                    \
                                      QFT_OPEN parameter unsigned flags) {                 \
    QFT_LEAVE_TO_CALLER(plan_##family##_2d, n0, n1, in, out, QFT_OPEN argument flags);     \
    return Basic(kinds, {n0, n1}, in, out, flags);                                         \
  }                                                                                        \
  PlanHandle FFTW(plan_##family##_3d)(int n0, int n1, int n2, In* in, Out* out,            \
                                      QFT_OPEN parameter unsigned flags) {                 \
    QFT_LEAVE_TO_CALLER(plan_##family##_3d, n0, n1, n2, in, out, QFT_OPEN argument flags); \
    return Basic(kinds, {n0, n1, n2}, in, out, flags);                                     \
  }
#define QFT_SPLIT(family, kind, parameters, arguments, ...)                                       \
  PlanHandle FFTW(plan_guru_split_##family)(int rank, const fftw_iodim* dims, int batch_rank,     \
                                            const fftw_iodim* batch, QFT_OPEN parameters,         \
                                            unsigned flags) {                                     \
    QFT_LEAVE_TO_CALLER(plan_guru_split_##family, rank, dims, batch_rank, batch,                  \
                        QFT_OPEN arguments, flags);                                               \
    return Guru({kind}, rank, dims, batch_rank, batch, {{__VA_ARGS__}}, flags, true);             \
  }                                                                                               \
  PlanHandle FFTW(plan_guru64_split_##family)(int rank, const fftw_iodim64* dims, int batch_rank, \
                                              const fftw_iodim64* batch, QFT_OPEN parameters,     \
                                              unsigned flags) {                                   \
    QFT_LEAVE_TO_CALLER(plan_guru64_split_##family, rank, dims, batch_rank, batch,                \
                        QFT_OPEN arguments, flags);                                               \
    return Guru({kind}, rank, dims, batch_rank, batch, {{__VA_ARGS__}}, flags, true);             \
  }

// NOLINTEND(bugprone-macro-parentheses)

QFT_DFT(dft, Complex, Complex, Dft(sign), (int sign, ), (sign, ))
QFT_DFT(dft_r2c, Real, Complex, {QFT_R2C}, (), ())
QFT_DFT(dft_c2r, Complex, Real, {QFT_C2R}, (), ())
QFT_ANY_RANK(r2r, Real, Real, R2r(kinds), (const fftw_r2r_kind* kinds, ), (kinds, ))
QFT_SPLIT(dft, QFT_C2C_FORWARD, (Real * ri, Real* ii, Real* ro, Real* io), (ri, ii, ro, io),
          {ri, ii}, {ro, io})
QFT_SPLIT(dft_r2c, QFT_R2C, (Real * in, Real* ro, Real* io), (in, ro, io), {in, in}, {ro, io})
QFT_SPLIT(dft_c2r, QFT_C2R, (Real * ri, Real* ii, Real* out), (ri, ii, out), {ri, ii}, {out, out})

PlanHandle FFTW(plan_r2r_1d)(int n, Real* in, Real* out, fftw_r2r_kind kind, unsigned flags) {
  QFT_LEAVE_TO_CALLER(plan_r2r_1d, n, in, out, kind, flags);
  return Basic(R2r(&kind), {n}, in, out, flags);
}

PlanHandle FFTW(plan_r2r_2d)(int n0, int n1, Real* in, Real* out, fftw_r2r_kind kind0,
                             fftw_r2r_kind kind1, unsigned flags) {
  QFT_LEAVE_TO_CALLER(plan_r2r_2d, n0, n1, in, out, kind0, kind1, flags);
  return Basic(R2r(std::array{kind0, kind1}.data()), {n0, n1}, in, out, flags);
}

PlanHandle FFTW(plan_r2r_3d)(int n0, int n1, int n2, Real* in, Real* out, fftw_r2r_kind kind0,
                             fftw_r2r_kind kind1, fftw_r2r_kind kind2, unsigned flags) {
  QFT_LEAVE_TO_CALLER(plan_r2r_3d, n0, n1, n2, in, out, kind0, kind1, kind2, flags);
  return Basic(R2r(std::array{kind0, kind1, kind2}.data()), {n0, n1, n2}, in, out, flags);
}
