// Holds plans of one dimension, wisdom and threads to what FFTW's manual says.
//
// Each transform is tried in several layouts of the `many` planners, on the arrays that it was
// planned with and on new ones. FFTW itself passes these tests too.

#include <atomic>
#include <sstream>
#include <thread>

#include "fftw/support.h"

namespace qft::test {

namespace {

template <class T>
class FftwManual : public testing::Test {};
TYPED_TEST_SUITE(FftwManual, Precisions);

// The arguments of a `many` planner of one dimension, by FFTW's names.
struct Many {
  int n, howmany;
  int istride = 1, idist = 0;
  int ostride = 1, odist = 0;
  bool in_place = false;
};

Many InterleavedChannels(int n, int channels, bool in_place) {
  return {.n = n,
          .howmany = channels,
          .istride = channels,
          .idist = 1,
          .ostride = channels,
          .odist = 1,
          .in_place = in_place};
}

// Plans on one pair of arrays, and executes on that pair and then on a second one. An input signal
// has `in_scalars`, and the elements of the two sides have `in_parts` and `out_parts`.
template <class T, class MakePlan, class ExecuteOn, class Expected>
void ExpectMany(Many m, size_t in_parts, size_t in_scalars, size_t out_parts, const MakePlan& make,
                const ExecuteOn& execute_on, const Expected& expected) {
  constexpr ptrdiff_t kRoom = 8192;  // on each side of the origin
  for (const bool new_arrays : {false, true}) {
    std::vector<T> memory(8 * kRoom);
    T* const planned_in = &memory[kRoom];
    T* const planned_out = m.in_place ? planned_in : &memory[3 * kRoom];
    const auto plan = make(planned_in, planned_out);
    // FFTW may refuse an in-place plan that would have to transpose; the drop-in never does.
    if (plan == nullptr && m.in_place && m.istride != 1 && !IsDropIn()) return;
    ASSERT_NE(plan, nullptr) << m.n << " x " << m.howmany << ", strides " << m.istride << " "
                             << m.ostride;
    T* const in = planned_in + (new_arrays ? 4 * kRoom : 0);
    T* const out = planned_out + (new_arrays ? 4 * kRoom : 0);
    const auto at = [](ptrdiff_t signal, ptrdiff_t i, ptrdiff_t parts, int stride, int distance) {
      const ptrdiff_t element = signal * distance + i / parts * stride;
      return element * parts + i % parts;
    };
    Rows<T> signals;
    for (int s = 0; s < m.howmany; ++s) {
      signals.push_back(Noise<T>(in_scalars, m.idist == 0 ? 0 : s));
      for (size_t i = 0; i < in_scalars; ++i)
        in[at(s, i, in_parts, m.istride, m.idist)] = signals[s][i];
    }
    if (new_arrays) {
      execute_on(plan, in, out);
    } else {
      FFTW(execute)(plan);
    }
    for (int s = 0; s < m.howmany; ++s) {
      const std::vector<Exact> wanted = expected(Widen(signals[s]));
      std::vector<Exact> actual;
      actual.reserve(wanted.size());
      for (size_t i = 0; i < wanted.size(); ++i)
        actual.push_back(out[at(s, i, out_parts, m.ostride, m.odist)]);
      EXPECT_LE(RelativeError(actual, wanted) / kRoundoff<T>, 16)
          << m.n << " x " << m.howmany << ", strides " << m.istride << " " << m.ostride
          << ", in place " << m.in_place;
    }
    FFTW(destroy_plan)(plan);
  }
}

std::vector<Many> OutOfPlaceLayouts(int n) {
  const Many lone_row = {.n = n, .howmany = 1};
  const Many padded_rows = {.n = n, .howmany = 3, .idist = n, .odist = n + 2};
  const Many backwards = {
      .n = n, .howmany = 2, .istride = -2, .idist = 1, .ostride = 3, .odist = -1};
  const Many repeated_input = {.n = n, .howmany = 3, .idist = 0, .odist = n};
  const Many empty_batch = {.n = n, .howmany = 0, .idist = n, .odist = n};
  return {lone_row,  padded_rows,    InterleavedChannels(n, 5, false),
          backwards, repeated_input, empty_batch};
}

TYPED_TEST(FftwManual, ComplexPlans) {
  using T = TypeParam;
  for (const int n : {1, 12, 131, 256}) {
    std::vector<Many> layouts = OutOfPlaceLayouts(n);
    layouts.push_back({.n = n, .howmany = 3, .idist = n, .odist = n, .in_place = true});
    layouts.push_back(InterleavedChannels(n, 4, true));
    // This one transposes channels into rows.
    layouts.push_back(
        {.n = n, .howmany = 4, .istride = 4, .idist = 1, .odist = n, .in_place = true});
    for (const Many& m : layouts) {
      for (const int sign : {FFTW_FORWARD, FFTW_BACKWARD}) {
        const int embed = 2 * n;
        ExpectMany<T>(
            m, 2, size_t{2} * n, 2,
            [&](T* in, T* out) {
              return FFTW(plan_many_dft)(1, &n, m.howmany, AsComplex(in), &embed, m.istride,
                                         m.idist, AsComplex(out), nullptr, m.ostride, m.odist, sign,
                                         FFTW_ESTIMATE);
            },
            [](auto plan, T* in, T* out) {
              FFTW(execute_dft)(plan, AsComplex(in), AsComplex(out));
            },
            [&](const auto& x) {
              return ExpectedOutput(sign == FFTW_FORWARD ? QFT_C2C_FORWARD : QFT_C2C_BACKWARD, n,
                                    x);
            });
      }
    }
  }
}

TYPED_TEST(FftwManual, RealPlansAndTheirPaddingInPlace) {
  using T = TypeParam;
  constexpr unsigned kFlags = FFTW_ESTIMATE | FFTW_PRESERVE_INPUT | FFTW_UNALIGNED;
  for (const int n : {1, 2, 15, 256}) {
    const int bins = n / 2 + 1;
    std::vector<Many> layouts = OutOfPlaceLayouts(n);
    layouts.push_back({.n = n, .howmany = 1, .in_place = true});
    layouts.push_back({.n = n, .howmany = 3, .idist = 2 * bins, .odist = bins, .in_place = true});
    layouts.push_back(InterleavedChannels(n, 3, true));
    for (Many m : layouts) {
      ExpectMany<T>(
          m, 1, n, 2,
          [&](T* in, T* out) {
            return FFTW(plan_many_dft_r2c)(1, &n, m.howmany, in, nullptr, m.istride, m.idist,
                                           AsComplex(out), nullptr, m.ostride, m.odist, kFlags);
          },
          [](auto plan, T* in, T* out) {
            FFTW(execute_dft_r2c)
            (plan, in, AsComplex(out));
          },
          [&](const auto& x) { return ExpectedOutput(QFT_R2C, n, x); });
      if (m.in_place) std::swap(m.idist, m.odist);
      ExpectMany<T>(
          m, 2, size_t{2} * bins, 1,
          [&](T* in, T* out) {
            return FFTW(plan_many_dft_c2r)(1, &n, m.howmany, AsComplex(in), nullptr, m.istride,
                                           m.idist, out, nullptr, m.ostride, m.odist, kFlags);
          },
          [](auto plan, T* in, T* out) {
            FFTW(execute_dft_c2r)
            (plan, AsComplex(in), out);
          },
          [&](const auto& x) { return ExpectedOutput(QFT_C2R, n, x); });
    }
  }
}

TYPED_TEST(FftwManual, EveryRealToRealKind) {
  using T = TypeParam;
  for (const int n : {2, 9, 64}) {
    std::vector<Many> layouts = OutOfPlaceLayouts(n);
    layouts.push_back({.n = n, .howmany = 40, .idist = n, .odist = n, .in_place = true});
    for (int number = FFTW_R2HC; number <= FFTW_RODFT11; ++number) {
      const auto kind = static_cast<fftw_r2r_kind>(number);
      for (const Many& m : layouts) {
        ExpectMany<T>(
            m, 1, n, 1,
            [&](T* in, T* out) {
              return FFTW(plan_many_r2r)(1, &n, m.howmany, in, nullptr, m.istride, m.idist, out,
                                         nullptr, m.ostride, m.odist, &kind,
                                         FFTW_ESTIMATE | FFTW_PRESERVE_INPUT);
            },
            FFTW(execute_r2r), [&](const auto& x) { return ExpectedR2r(kind, x); });
      }
    }
  }
}

TEST(FftwBasics, BasicPlansRankZeroAndBadSizes) {
  double* const x = fftw_alloc_real(8);
  fftw_complex* const y = fftw_alloc_complex(8);
  EXPECT_EQ(fftw_alignment_of(x), 0);
  // In turn, these transform x, copy DC twice, transform the bins back, and take a DHT of that.
  const std::vector<fftw_plan> plans = {
      fftw_plan_dft_r2c_1d(4, x, y, FFTW_MEASURE),
      fftw_plan_dft(0, nullptr, y, y + 4, FFTW_FORWARD, FFTW_ESTIMATE),
      fftw_plan_dft_1d(1, y + 4, y + 5, FFTW_BACKWARD, FFTW_PATIENT),
      fftw_plan_dft_c2r_1d(4, y, x + 4, FFTW_DESTROY_INPUT),
      fftw_plan_r2r_1d(4, x + 4, x, FFTW_DHT, FFTW_EXHAUSTIVE)};
  std::ranges::copy(std::vector{1.0, 2.0, 3.0, 4.0}, x);
  for (fftw_plan plan : plans) {
    fftw_execute(plan);
    fftw_destroy_plan(plan);
  }
  EXPECT_EQ(y[5][0], 10);
  EXPECT_EQ(std::vector(x, x + 4), (std::vector{40.0, -16.0, -8.0, 0.0}));
  EXPECT_EQ(fftw_plan_dft_r2c_1d(0, x, y, FFTW_ESTIMATE), nullptr);
  fftw_forget_wisdom();
  EXPECT_EQ(fftw_plan_dft_r2c_1d(4, x, y, FFTW_WISDOM_ONLY), nullptr);
  fftw_destroy_plan(nullptr);
  fftw_free(y);
  fftw_free(x);
  fftw_cleanup();
}

TEST(FftwThreads, OnePlanRunsOnSeveralAtOnce) {
  std::vector<float> x(1024);
  std::vector<float> y(1024);
  for (const fftw_r2r_kind kind : {FFTW_R2HC, FFTW_REDFT10}) {
    fftwf_plan plan =
        fftwf_plan_r2r_1d(1024, x.data(), y.data(), kind, FFTW_ESTIMATE | FFTW_UNALIGNED);
    std::vector<std::thread> threads(6);
    for (size_t t = 0; t < threads.size(); ++t) {
      threads[t] = std::thread([=] {
        auto in = Noise<float>(1024, t);
        const auto expected = ExpectedR2r(kind, Widen(in));
        std::vector<float> out(1024);
        for (int i = 0; i < (kSlowBuild ? 20 : 500); ++i) {
          fftwf_execute_r2r(plan, in.data(), out.data());
          ASSERT_LT(RelativeError(Widen(out), expected), 1e-6);
        }
      });
    }
    for (std::thread& thread : threads) thread.join();
    fftwf_destroy_plan(plan);
  }
}

TEST(FftwBasics, WisdomOnlyNeedsTheSameProblemWithAsMuchRigour) {
  std::vector<double> x(96);
  const auto plans = [&](int n, unsigned flags) {
    fftw_plan plan = fftw_plan_r2r_2d(n, 8, x.data(), x.data(), FFTW_REDFT10, FFTW_DHT, flags);
    fftw_destroy_plan(plan);
    return plan != nullptr;
  };
  fftw_forget_wisdom();
  EXPECT_FALSE(plans(12, FFTW_WISDOM_ONLY));
  EXPECT_TRUE(plans(12, FFTW_MEASURE));
  EXPECT_TRUE(plans(12, FFTW_WISDOM_ONLY));
  EXPECT_FALSE(plans(12, FFTW_WISDOM_ONLY | FFTW_PATIENT));
  EXPECT_FALSE(plans(10, FFTW_WISDOM_ONLY));
  std::string text;
  fftw_export_wisdom([](char c, void* to) { *static_cast<std::string*>(to) += c; }, &text);
  std::istringstream stream(text);
  for (const bool by_callback : {false, true}) {
    fftw_forget_wisdom();
    EXPECT_FALSE(plans(12, FFTW_WISDOM_ONLY));
    const auto read = [](void* from) { return static_cast<std::istream*>(from)->get(); };
    EXPECT_TRUE(by_callback ? fftw_import_wisdom(read, &stream)
                            : fftw_import_wisdom_from_string(text.c_str()));
    EXPECT_TRUE(plans(12, FFTW_WISDOM_ONLY));
    EXPECT_FALSE(plans(10, FFTW_WISDOM_ONLY));
  }
}

TEST(FftwThreads, PlansUseTheCallersLoopWhetherItCameBeforeThemOrAfter) {
  constexpr int kN = 1024;
  std::vector<float> x(size_t{256} * kN, 1);
  std::vector<float> y(size_t{256} * (kN + 2));
  ASSERT_NE(fftwf_init_threads(), 0);
  fftwf_plan_with_nthreads(2);
  EXPECT_EQ(fftwf_planner_nthreads(), 2);
  for (const bool before : {true, false}) {
    std::atomic<int> jobs = 0;
    const auto loop = [](void* (*work)(char*), char* data, size_t size, int count, void* counter) {
      for (char* job = data; job < data + size * count; job += size) work(job);
      *static_cast<std::atomic<int>*>(counter) += count;
    };
    if (before) fftwf_threads_set_callback(loop, &jobs);
    fftwf_plan plan =
        fftwf_plan_many_dft_r2c(1, &kN, 256, x.data(), nullptr, 1, kN, AsComplex(y.data()), nullptr,
                                1, kN / 2 + 1, FFTW_ESTIMATE);
    fftwf_threads_set_callback(loop, &jobs);
    std::ranges::fill(y, 0);
    fftwf_execute(plan);
    EXPECT_EQ(y[size_t{255} * (kN + 2)], kN);
    EXPECT_GE(jobs, 2) << before;
    fftwf_destroy_plan(plan);
    fftwf_threads_set_callback(nullptr, nullptr);
  }
  fftwf_cleanup_threads();
}

}  // namespace

}  // namespace qft::test
