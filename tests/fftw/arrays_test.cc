// What FFTW's manual says of several dimensions and the guru interface. FFTW itself passes these.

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

// Dense, with every bin.
std::vector<ExactComplex> Transformed(const Guru& g, std::vector<ExactComplex> z) {
  size_t stride = z.size();
  for (size_t axis = 0; axis < g.dims.size(); ++axis) {
    const size_t n = g.dims[axis].n;
    stride /= n;
    for (size_t first = 0; std::cmp_greater_equal(axis, g.BatchRank()) && first < z.size();
         ++first) {
      if (first / stride % n != 0) continue;
      std::vector<ExactComplex> line(n);
      std::vector<Exact> reals(n);
      for (size_t j = 0; j < n; ++j) reals[j] = (line[j] = z[first + j * stride]).real();
      if (g.family == Family::kR2r) {
        std::ranges::copy(ExpectedR2r(g.kinds[axis - g.BatchRank()], reals), line.begin());
      } else {
        line = Dft(line, g.sign);
      }
      for (size_t j = 0; j < n; ++j) z[first + j * stride] = line[j];
    }
  }
  return z;
}

// Calls visit(dense index, part, scalar's offset) for all that one side stores.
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
  if (g.family == Family::kR2r) return FFTW(execute_r2r)(plan, in, out);
  if (g.family == Family::kR2c)
    return g.split ? FFTW(execute_split_dft_r2c)(plan, in, out, out + im)
                   : FFTW(execute_dft_r2c)(plan, in, AsComplex(out));
  if (g.family == Family::kC2r)
    return g.split ? FFTW(execute_split_dft_c2r)(plan, in, in + im, out)
                   : FFTW(execute_dft_c2r)(plan, AsComplex(in), out);
  return g.split ? FFTW(execute_split_dft)(plan, in, in + im, out, out + im)
                 : FFTW(execute_dft)(plan, AsComplex(in), AsComplex(out));
}

// The plan from make(in, out, offset of a split array's imaginary parts) must do what `g` says, on
// its own arrays and on new ones.
template <class T, class Make>
void ExpectGuru(Guru g, const Make& make) {
  size_t count = 1;
  ptrdiff_t room = 2;
  for (const fftw_iodim64& dim : g.dims) {
    count *= dim.n;
    room += 2 * dim.n * std::max(std::abs(dim.is), std::abs(dim.os));
  }
  const std::vector<T> noise = Noise<T>(2 * count, count);
  std::vector<ExactComplex> x(count);
  for (size_t i = 0; i < count; ++i)
    x[i] = {noise[i], g.family == Family::kDft ? noise[count + i] : 0};
  if (g.family == Family::kC2r) {
    x = Transformed(g, x);
    g.sign = FFTW_BACKWARD;
  }
  const std::vector<ExactComplex> y = Transformed(g, x);
  std::vector<T> memory(16 * room, 7);
  const ptrdiff_t to_out = g.in_place ? 0 : 4 * room;
  const auto plan = make(&memory[room], &memory[room + to_out], 2 * room);
  if (plan == nullptr && g.in_place && !IsDropIn()) return;  // FFTW declines some of these
  ASSERT_NE(plan, nullptr);
  for (T* const in : {&memory[room], &memory[9 * room]}) {
    const auto part_of = [](ExactComplex z, int part) { return part == 0 ? z.real() : z.imag(); };
    ForEachScalar(g, false, count, 2 * room, [&](size_t i, int part, ptrdiff_t at) {
      in[at] = static_cast<T>(part_of(x[i], part));
    });
    T* const out = in + to_out;
    in == &memory[room] ? FFTW(execute)(plan) : ExecuteOn(g, plan, in, out, 2 * room);
    std::vector<Exact> actual;
    std::vector<Exact> wanted;
    ForEachScalar(g, true, count, 2 * room, [&](size_t i, int part, ptrdiff_t at) {
      actual.push_back(std::exchange(out[at], 7));
      wanted.push_back(part_of(y[i], part));
    });
    EXPECT_LE(RelativeError(actual, wanted) / kRoundoff<T>, 16);
    if (!g.in_place) EXPECT_EQ(std::count(out - room, out + 3 * room, 7), 4 * room);
  }
  FFTW(destroy_plan)(plan);
}

Guru RandomGuru(std::mt19937& random) {
  const auto below = [&](size_t n) { return static_cast<int>(random() % n); };
  Guru g{static_cast<Family>(below(4)), below(4), {}, below(2) == 0};
  g.split = g.family != Family::kR2r && below(3) == 0;
  g.sign = g.family == Family::kDft && !g.split && below(2) == 0 ? FFTW_BACKWARD : FFTW_FORWARD;
  g.dims.resize(g.rank + below(3));
  for (fftw_iodim64& dim : g.dims)
    dim.n = 1 + below(g.dims.size() < 3 ? 90 : 22 - 3 * g.dims.size());
  for (int i = 0; i < g.rank; ++i) {
    g.kinds.push_back(static_cast<fftw_r2r_kind>(below(2) == 0 ? below(3) : below(11)));
    if (g.kinds[i] == FFTW_REDFT00) ++g.dims[g.BatchRank() + i].n;
  }
  // In place, FFTW takes the caller's word that a real DFT's two layouts fit each other. And its
  // planner recurses without end on some negative strides.
  g.in_place &= IsDropIn() || g.IsComplex(true) == g.IsComplex(false);
  for (const bool out : {false, true}) {
    std::vector<size_t> order(g.dims.size());
    std::iota(order.rbegin(), order.rend(), 0);
    const bool plain = below(2) == 0;
    for (size_t i = 1; !plain && i < order.size(); ++i) std::swap(order[i], order[below(i + 1)]);
    ptrdiff_t stride = plain ? 1 : 1 + below(2);
    for (const size_t axis : order) {
      (out ? g.dims[axis].os : g.dims[axis].is) =
          !plain && below(4) == 0 && IsDropIn() ? -stride : stride;
      stride = stride * g.Length(axis, out) + (below(3) == 0 ? 2 : 0);
    }
  }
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
  for (const Guru& g : {Guru{Family::kDft, 2, {{2, 3, 3}, {3, 1, 2}}},
                        Guru{Family::kR2c, 2, {{3, 16, 12}, {2, 4, 3}, {4, 1, 2}}}})
    ExpectGuru<TypeParam>(g, [&](auto... arrays) { return PlanGuru(g, arrays...); });
}

TYPED_TEST(FftwArrays, BasicPlannersOfTwoAndThreeDimensions) {
  using T = TypeParam;
  constexpr unsigned kFlags = FFTW_ESTIMATE | FFTW_UNALIGNED;
  for (const std::array<int, 3>& n :
       {std::array{1, 6, 9}, {1, 1, 8}, {1, 8, 1}, {3, 1, 4}, {4, 5, 6}}) {
    for (const bool in_place : {false, true}) {
      const auto check = [&](Family family, ptrdiff_t in_row, ptrdiff_t out_row, auto two,
                             auto three) {
        Guru g{family,
               3,
               {{n[0], n[1] * in_row, n[1] * out_row}, {n[1], in_row, out_row}, {n[2], 1, 1}},
               in_place};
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
  const Guru g{Family::kR2c, 2, {{2, 1, 70}, {5, 18, 12}, {6, 2, 3}}};
  ExpectGuru<T>(g, [&](T* in, T* out, ptrdiff_t) {
    return FFTW(plan_many_dft_r2c)(2, n, 2, in, embedding, 2, 1, AsComplex(out), nullptr, 3, 70,
                                   kFlags);
  });
  const fftw_iodim dims[] = {{2, 1, 70}, {5, 18, 12}, {6, 2, 3}};
  ExpectGuru<T>(g, [&](T* in, T* out, ptrdiff_t) {
    return FFTW(plan_guru_dft_r2c)(2, dims + 1, 1, dims, in, AsComplex(out), kFlags);
  });
}

}  // namespace

}  // namespace qft::test
