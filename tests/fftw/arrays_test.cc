// Holds plans of several dimensions, and the guru interface, to what FFTW's manual says.
//
// Each case is a Guru, which describes a transform and the strides of its arrays. Whichever planner
// makes the plan, its result must be the oracle's. FFTW itself passes these tests too.

#include <numeric>
#include <random>

#include "fftw/support.h"

namespace qft::test {

namespace {

template <class T>
class FftwArrays : public testing::Test {};
TYPED_TEST_SUITE(FftwArrays, Precisions);

enum class Family { kDft, kR2c, kC2r, kR2r };

struct Guru {
  Family family;
  int rank;
  std::vector<fftw_iodim64> dims;  // the batch, and then `rank` axes
  bool in_place = false, split = false;
  std::vector<fftw_r2r_kind> kinds = {};
  int sign = FFTW_FORWARD;

  int BatchRank() const { return static_cast<int>(dims.size()) - rank; }
  bool IsComplex(bool out) const {
    return family == Family::kDft || family == (out ? Family::kR2c : Family::kC2r);
  }
  ptrdiff_t Length(size_t axis, bool out) const {
    const bool halved = rank > 0 && axis + 1 == dims.size() && IsComplex(out) && !IsComplex(!out);
    return halved ? dims[axis].n / 2 + 1 : dims[axis].n;
  }
};

std::vector<ExactComplex> TransformLine(const Guru& g, size_t axis,
                                        const std::vector<ExactComplex>& line) {
  if (g.family != Family::kR2r) return Dft(line, g.sign);
  std::vector<Exact> reals(line.size());
  for (size_t j = 0; j < line.size(); ++j) reals[j] = line[j].real();
  reals = ExpectedR2r(g.kinds[axis - g.BatchRank()], reals);
  return {reals.begin(), reals.end()};
}

// The transform of a dense array. The result is dense too, and has every bin even for real input.
std::vector<ExactComplex> Transformed(const Guru& g, std::vector<ExactComplex> z) {
  size_t stride = z.size();
  for (size_t axis = 0; axis < g.dims.size(); ++axis) {
    const size_t n = g.dims[axis].n;
    stride /= n;
    if (std::cmp_less(axis, g.BatchRank())) continue;
    for (size_t first = 0; first < z.size(); ++first) {
      const bool starts_a_line = first / stride % n == 0;
      if (!starts_a_line) continue;
      std::vector<ExactComplex> line(n);
      for (size_t j = 0; j < n; ++j) line[j] = z[first + j * stride];
      line = TransformLine(g, axis, line);
      for (size_t j = 0; j < n; ++j) z[first + j * stride] = line[j];
    }
  }
  return z;
}

// Calls visit(index, part, offset) for each scalar that one side stores. The index is the element's
// in a dense array of `count`. A split array has its imaginary parts `imaginary` scalars further
// on.
template <class Visit>
void ForEachScalar(const Guru& g, bool out, size_t count, ptrdiff_t imaginary, const Visit& visit) {
  const bool interleaved = g.IsComplex(out) && !g.split;
  for (size_t index = 0; index < count; ++index) {
    ptrdiff_t offset = 0;
    bool stored = true;
    for (size_t axis = g.dims.size(), rest = index; axis-- > 0; rest /= g.dims[axis].n) {
      const auto at = static_cast<ptrdiff_t>(rest % g.dims[axis].n);
      stored &= at < g.Length(axis, out);
      offset += at * (out ? g.dims[axis].os : g.dims[axis].is) * (interleaved ? 2 : 1);
    }
    if (stored) visit(index, 0, offset);
    if (stored && g.IsComplex(out)) visit(index, 1, offset + (interleaved ? 1 : imaginary));
  }
}

template <class T>
auto PlanGuru(const Guru& g, T* in, T* out, ptrdiff_t im) {
  const auto plan = [&](auto planner, auto... arrays) {
    return planner(g.rank, g.dims.data() + g.BatchRank(), g.BatchRank(), g.dims.data(), arrays...,
                   FFTW_ESTIMATE | FFTW_UNALIGNED);
  };
  if (g.family == Family::kR2r) return plan(FFTW(plan_guru64_r2r), in, out, g.kinds.data());
  if (g.family == Family::kR2c)
    return g.split ? plan(FFTW(plan_guru64_split_dft_r2c), in, out, out + im)
                   : plan(FFTW(plan_guru64_dft_r2c), in, AsComplex(out));
  if (g.family == Family::kC2r)
    return g.split ? plan(FFTW(plan_guru64_split_dft_c2r), in, in + im, out)
                   : plan(FFTW(plan_guru64_dft_c2r), AsComplex(in), out);
  return g.split ? plan(FFTW(plan_guru64_split_dft), in, in + im, out, out + im)
                 : plan(FFTW(plan_guru64_dft), AsComplex(in), AsComplex(out), g.sign);
}

template <class T, class Plan>
void ExecuteOn(const Guru& g, Plan plan, T* in, T* out, ptrdiff_t im) {
  switch (g.family) {
    case Family::kR2r:
      return FFTW(execute_r2r)(plan, in, out);
    case Family::kR2c:
      if (g.split) return FFTW(execute_split_dft_r2c)(plan, in, out, out + im);
      return FFTW(execute_dft_r2c)(plan, in, AsComplex(out));
    case Family::kC2r:
      if (g.split) return FFTW(execute_split_dft_c2r)(plan, in, in + im, out);
      return FFTW(execute_dft_c2r)(plan, AsComplex(in), out);
    case Family::kDft:
      if (g.split) return FFTW(execute_split_dft)(plan, in, in + im, out, out + im);
      return FFTW(execute_dft)(plan, AsComplex(in), AsComplex(out));
  }
}

// The plan from make(in, out, offset of a split array's imaginary parts) must do what `g` says, on
// its own arrays and on new ones.
template <class T, class Make>
void ExpectGuru(Guru g, const Make& make) {
  size_t count = 1;
  ptrdiff_t room = 2;  // the most scalars that an array reaches, either way from its origin
  for (const fftw_iodim64& dim : g.dims) {
    count *= dim.n;
    room += 2 * dim.n * std::max(std::abs(dim.is), std::abs(dim.os));
  }
  const std::vector<T> noise = Noise<T>(2 * count, count);
  std::vector<ExactComplex> x(count);
  for (size_t i = 0; i < count; ++i)
    x[i] = {noise[i], g.family == Family::kDft ? noise[count + i] : 0};
  if (g.family == Family::kC2r) {  // Its input must be the spectrum of a real array.
    x = Transformed(g, x);
    g.sign = FFTW_BACKWARD;
  }
  const std::vector<ExactComplex> y = Transformed(g, x);

  // The memory holds two pairs of arrays. Each array has two parts, with room on both sides of
  // each.
  constexpr T kUntouched = 7;
  const ptrdiff_t part_scalars = 2 * room;
  const ptrdiff_t array_scalars = 2 * part_scalars;
  std::vector<T> memory(4 * array_scalars, kUntouched);
  T* const planned_in = &memory[room];
  T* const new_in = planned_in + 2 * array_scalars;
  const ptrdiff_t to_out = g.in_place ? 0 : array_scalars;
  const auto plan = make(planned_in, planned_in + to_out, part_scalars);
  if (plan == nullptr && g.in_place && !IsDropIn()) return;  // FFTW declines some of these
  ASSERT_NE(plan, nullptr);

  for (T* const in : {planned_in, new_in}) {
    const auto part_of = [](ExactComplex z, int part) { return part == 0 ? z.real() : z.imag(); };
    ForEachScalar(g, false, count, part_scalars, [&](size_t i, int part, ptrdiff_t at) {
      in[at] = static_cast<T>(part_of(x[i], part));
    });
    T* const out = in + to_out;
    if (in == planned_in) {
      FFTW(execute)(plan);
    } else {
      ExecuteOn(g, plan, in, out, part_scalars);
    }
    std::vector<Exact> actual;
    std::vector<Exact> wanted;
    ForEachScalar(g, true, count, part_scalars, [&](size_t i, int part, ptrdiff_t at) {
      actual.push_back(std::exchange(out[at], kUntouched));
      wanted.push_back(part_of(y[i], part));
    });
    EXPECT_LE(RelativeError(actual, wanted) / kRoundoff<T>, 16);
    if (!g.in_place)
      EXPECT_EQ(std::count(out - room, out - room + array_scalars, kUntouched), array_scalars);
  }
  FFTW(destroy_plan)(plan);
}

int Below(size_t n, std::mt19937& random) { return static_cast<int>(random() % n); }

// Half of the sides keep their axes in order. The others shuffle them, and may skip elements or run
// backwards. FFTW is spared the last, because its planner recurses without end on some of those.
void DrawStrides(Guru& g, bool out, std::mt19937& random) {
  std::vector<size_t> finest_first(g.dims.size());
  std::iota(finest_first.rbegin(), finest_first.rend(), 0);
  const bool plain = Below(2, random) == 0;
  for (size_t i = 1; !plain && i < finest_first.size(); ++i)
    std::swap(finest_first[i], finest_first[Below(i + 1, random)]);

  ptrdiff_t stride = plain ? 1 : 1 + Below(2, random);
  for (const size_t axis : finest_first) {
    const bool runs_backwards = !plain && Below(4, random) == 0 && IsDropIn();
    ptrdiff_t& of_side = out ? g.dims[axis].os : g.dims[axis].is;
    of_side = runs_backwards ? -stride : stride;
    const ptrdiff_t padding = Below(3, random) == 0 ? 2 : 0;
    stride = stride * g.Length(axis, out) + padding;
  }
}

Guru RandomGuru(std::mt19937& random) {
  const auto below = [&](size_t n) { return Below(n, random); };
  Guru g{.family = static_cast<Family>(below(4)),
         .rank = below(4),
         .dims = {},
         .in_place = below(2) == 0};
  g.split = g.family != Family::kR2r && below(3) == 0;
  g.sign = g.family == Family::kDft && !g.split && below(2) == 0 ? FFTW_BACKWARD : FFTW_FORWARD;
  g.dims.resize(g.rank + below(3));
  // The more axes there are, the shorter they must be for the oracle to stay quick.
  const size_t longest = g.dims.size() < 3 ? 90 : 22 - 3 * g.dims.size();
  for (fftw_iodim64& dim : g.dims) dim.n = 1 + below(longest);
  for (int i = 0; i < g.rank; ++i) {
    // Half of the draws are among the halfcomplex and Hartley kinds, which need rounds of their
    // own.
    const int last_kind = below(2) == 0 ? FFTW_DHT : FFTW_RODFT11;
    g.kinds.push_back(static_cast<fftw_r2r_kind>(below(last_kind + 1)));
    if (g.kinds[i] == FFTW_REDFT00) ++g.dims[g.BatchRank() + i].n;  // It has no length 1.
  }
  // In place, FFTW takes the caller's word that a real DFT's two layouts fit each other.
  g.in_place &= IsDropIn() || g.IsComplex(true) == g.IsComplex(false);
  for (const bool out : {false, true}) DrawStrides(g, out, random);
  return g;
}

TYPED_TEST(FftwArrays, RandomGuruPlans) {
  for (int seed = 0; seed < (kSlowBuild ? 300 : 1500); ++seed) {
    SCOPED_TRACE(seed);
    std::mt19937 random(seed);
    const Guru g = RandomGuru(random);
    ExpectGuru<TypeParam>(g, [&](auto... arrays) { return PlanGuru(g, arrays...); });
  }
}

TYPED_TEST(FftwArrays, StridesThatDoNotNest) {
  for (const Guru& g :
       {Guru{.family = Family::kDft,
       .rank = 2,
       .dims = {{.n = 2, .is = 3, .os = 3}, {.n = 3, .is = 1, .os = 2}}},
        Guru{.family = Family::kR2c,
        .rank = 2,
        .dims = {
            {.n = 3, .is = 16, .os = 12}, {.n = 2, .is = 4, .os = 3}, {.n = 4, .is = 1, .os = 2}}}})
    ExpectGuru<TypeParam>(g, [&](auto... arrays) { return PlanGuru(g, arrays...); });
}

TYPED_TEST(FftwArrays, BasicPlannersOfTwoAndThreeDimensions) {
  using T = TypeParam;
  constexpr unsigned kFlags = FFTW_ESTIMATE | FFTW_UNALIGNED;
  for (const std::array<int, 3>& n :
       {std::array{1, 6, 9}, {1, 1, 8}, {1, 8, 1}, {3, 1, 4}, {4, 5, 6}}) {
    for (const bool in_place : {false, true}) {
      // A shape whose first length is 1 goes to the planner of two dimensions.
      const auto check = [&](Family family, ptrdiff_t in_row, ptrdiff_t out_row, auto two,
                             auto three) {
        Guru g{.family = family,
               .rank = 3,
               .dims = {{.n = n[0], .is = n[1] * in_row, .os = n[1] * out_row},
                        {.n = n[1], .is = in_row, .os = out_row},
                        {.n = n[2], .is = 1, .os = 1}},
               .in_place = in_place};
        g.kinds = {FFTW_DHT, FFTW_RODFT10, FFTW_R2HC};
        ExpectGuru<T>(
            g, [&](T* in, T* out, ptrdiff_t) { return n[0] == 1 ? two(in, out) : three(in, out); });
      };
      const int bins = n[2] / 2 + 1;
      const int reals = in_place ? 2 * bins : n[2];
      check(
          Family::kDft, n[2], n[2],
          [&](T* in, T* out) {
            return FFTW(plan_dft_2d)(n[1], n[2], AsComplex(in), AsComplex(out), -1, kFlags);
          },
          [&](T* in, T* out) {
            return FFTW(plan_dft_3d)(n[0], n[1], n[2], AsComplex(in), AsComplex(out), -1, kFlags);
          });
      check(
          Family::kR2c, reals, bins,
          [&](T* in, T* out) {
            return FFTW(plan_dft_r2c_2d)(n[1], n[2], in, AsComplex(out), kFlags);
          },
          [&](T* in, T* out) {
            return FFTW(plan_dft_r2c_3d)(n[0], n[1], n[2], in, AsComplex(out), kFlags);
          });
      check(
          Family::kC2r, bins, reals,
          [&](T* in, T* out) {
            return FFTW(plan_dft_c2r_2d)(n[1], n[2], AsComplex(in), out, kFlags);
          },
          [&](T* in, T* out) {
            return FFTW(plan_dft_c2r_3d)(n[0], n[1], n[2], AsComplex(in), out, kFlags);
          });
      check(
          Family::kR2r, n[2], n[2],
          [&](T* in, T* out) {
            return FFTW(plan_r2r_2d)(n[1], n[2], in, out, FFTW_RODFT10, FFTW_R2HC, kFlags);
          },
          [&](T* in, T* out) {
            return FFTW(plan_r2r_3d)(n[0], n[1], n[2], in, out, FFTW_DHT, FFTW_RODFT10, FFTW_R2HC,
                                     kFlags);
          });
    }
  }
}

TYPED_TEST(FftwArrays, EmbeddingsAndTheNarrowGuru) {
  using T = TypeParam;
  constexpr unsigned kFlags = FFTW_ESTIMATE | FFTW_UNALIGNED;
  const int n[] = {5, 6};
  const int embedding[] = {7, 9};
  const Guru g{
      .family = Family::kR2c,
      .rank = 2,
      .dims = {
          {.n = 2, .is = 1, .os = 70}, {.n = 5, .is = 18, .os = 12}, {.n = 6, .is = 2, .os = 3}}};
  ExpectGuru<T>(g, [&](T* in, T* out, ptrdiff_t) {
    return FFTW(plan_many_dft_r2c)(2, n, 2, in, embedding, 2, 1, AsComplex(out), nullptr, 3, 70,
                                   kFlags);
  });
  const fftw_iodim dims[] = {
      {.n = 2, .is = 1, .os = 70}, {.n = 5, .is = 18, .os = 12}, {.n = 6, .is = 2, .os = 3}};
  ExpectGuru<T>(g, [&](T* in, T* out, ptrdiff_t) {
    return FFTW(plan_guru_dft_r2c)(2, dims + 1, 1, dims, in, AsComplex(out), kFlags);
  });
}

}  // namespace

}  // namespace qft::test
