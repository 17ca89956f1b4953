// The chirp-z transform, the analytic signal and resampling, against their definitions. Each seeded
// case draws its lengths, its options and its layouts from their whole ranges.

#include <atomic>
#include <numbers>

#include "filtering/arrays.h"

namespace qft::test {

namespace {

template <class T>
class SignalPlans : public testing::Test {};
TYPED_TEST_SUITE(SignalPlans, Precisions);

using ExactRow = std::vector<ExactComplex>;

template <class T>
ExactRow RowOf(const DenseArray<T>& rows, size_t row) {
  ExactRow values(rows.shape[1]);
  for (size_t i = 0; i < values.size(); ++i) {
    const T* const value = &rows.scalars[(row * values.size() + i) * rows.parts];
    values[i] = {value[0], rows.parts == 2 ? value[1] : 0};
  }
  return values;
}

// A batch of noise, and the ways in which a plan must take it.
template <class T>
class Trial {
 public:
  Trial(Dice& dice, size_t length, size_t in_parts, size_t out_length, size_t out_parts)
      : count_(dice.AnyScale(std::clamp<size_t>(8000 / (length + out_length), 1, 40))),
        in(DenseArray<T>::OfNoise({count_, length}, in_parts, dice.Below(1000))),
        out_shape_{count_, out_length},
        out_parts_(out_parts),
        in_strides_(AnyStrides(dice, in.shape)),
        out_strides_(AnyStrides(dice, out_shape_)),
        isa_(AvailableIsas()[dice.Below(AvailableIsas().size())]) {}

  // Runs the plan that create(&plan, &options) makes in any layout, and then on the last signal
  // alone and in place, which must change no bit.
  template <class Create>
  DenseArray<T> Run(const Create& create) const {
    PlacedArray<T> from(in.shape, in.parts, in_strides_, Fence::kAfter);
    PlacedArray<T> to(out_shape_, out_parts_, out_strides_, Fence::kMisaligned);
    from.FillAndProtect(in);
    const Options options{.isa = isa_,
                          .input = {in_strides_[1], in_strides_[0]},
                          .output = {out_strides_[1], out_strides_[0]}};
    Execute(create, options, from.Origin(), to.Origin(), count_);
    DenseArray<T> out = to.Take();

    const size_t out_scalars = out_shape_[1] * out_parts_;
    std::vector<T> row(in.scalars.end() - in.shape[1] * in.parts, in.scalars.end());
    row.resize(std::max(row.size(), out_scalars), NAN);
    Execute(create, {.isa = isa_}, row.data(), row.data(), 1);
    row.resize(out_scalars);
    EXPECT_TRUE(SameBits(row, std::vector<T>(out.scalars.end() - out_scalars, out.scalars.end())));
    return out;
  }

 private:
  template <class Create>
  static void Execute(const Create& create, const Options& options, const T* from, T* to,
                      size_t count) {
    qft_plan* plan = nullptr;
    ASSERT_EQ(create(&plan, &options), QFT_OK) << qft_last_error();
    const auto workspace = DirtyWorkspace(qft_plan_workspace_bytes(plan));
    EXPECT_EQ(qft_execute(plan, from, to, count, workspace.Values().data()), QFT_OK);
    qft_plan_destroy(plan);
  }

  size_t count_;

 public:
  const DenseArray<T> in;

 private:
  Shape out_shape_;
  size_t out_parts_;
  Strides in_strides_, out_strides_;
  qft_isa isa_;
};

// In units of roundoff, relative to the input's typical value.
template <class T, class Definition>
double ErrorOfRows(const DenseArray<T>& in, const DenseArray<T>& out, const Definition& define) {
  Exact squares = 0;
  for (size_t row = 0; row < in.shape[0]; ++row) {
    const ExactRow expected = define(RowOf(in, row));
    const ExactRow actual = RowOf(out, row);
    for (size_t i = 0; i < actual.size(); ++i)
      squares += std::norm(actual[i] - (out.parts == 2 ? expected[i] : expected[i].real()));
  }
  const auto values = static_cast<Exact>(ElementCount(out.shape) * in.parts);
  return static_cast<double>(std::sqrt(3 * squares / values)) / kRoundoff<T>;
}

// Two transforms and a product. Where the expected values are only doubles, they err as much.
template <class T>
double RoundTripLimit(size_t length, size_t new_length, size_t outputs) {
  const double limit = ErrorLimit(length) + ErrorLimit(new_length) + 2;
  return limit * (outputs < 64 ? 3 : 1) * (sizeof(Exact) == sizeof(T) ? 2 : 1);
}

constexpr size_t kLongestSignal = kSlowBuild ? 600 : 10000;
constexpr uint64_t kSignalSeeds = kSlowBuild ? 40 : 200;

TYPED_TEST(SignalPlans, TheAnalyticSignalHasNoNegativeFrequencies) {
  using T = TypeParam;
  for (uint64_t seed = 0; seed < kSignalSeeds; ++seed) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    const size_t n = dice.AnyScale(kLongestSignal);
    const Trial<T> trial(dice, n, 1, n, 2);
    const DenseArray<T> out = trial.Run([&](qft_plan** plan, const Options* options) {
      return qft_plan_create_analytic(plan, kPrecisionOf<T>, n, options);
    });
    const auto define = [&](const ExactRow& x) {
      ExactRow bins = Dft(x, -1);
      for (size_t k = 0; k < n; ++k) {
        const int gain = k == 0 || 2 * k == n ? 1 : 2 * static_cast<int>(2 * k < n);
        bins[k] *= Exact(gain) / static_cast<Exact>(n);
      }
      return Dft(bins, 1);
    };
    EXPECT_LE(ErrorOfRows(trial.in, out, define), RoundTripLimit<T>(n, n, ElementCount(out.shape)));
    for (size_t i = 0; i < trial.in.scalars.size(); ++i)
      ASSERT_EQ(out.scalars[2 * i], trial.in.scalars[i]);
  }
}

// The new samples of the sum of sinusoids through the old ones, without the frequencies that either
// length cannot hold. An input's bin at Nyquist stands for a cosine.
ExactRow Resampled(const ExactRow& x, size_t new_length, const std::vector<double>& gains) {
  const auto n = std::ssize(x);
  const auto m = static_cast<ptrdiff_t>(new_length);
  const ExactRow bins = Dft(x, -1);
  ExactRow new_bins(new_length);
  for (ptrdiff_t frequency = -std::min(n, m) / 2; frequency <= std::min(n, m) / 2; ++frequency) {
    const size_t bin = (frequency + n) % n;
    const Exact share = 2 * std::abs(frequency) == n ? 0.5 : 1;
    const Exact gain = gains.empty() ? 1 : gains[bin];
    new_bins[(frequency + m) % m] += bins[bin] * share * gain / static_cast<Exact>(n);
  }
  return Dft(new_bins, 1);
}

TYPED_TEST(SignalPlans, ResamplingKeepsTheFrequenciesThatBothLengthsHold) {
  using T = TypeParam;
  for (uint64_t seed = 0; seed < kSignalSeeds; ++seed) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    const size_t n = dice.AnyScale(kLongestSignal);
    const size_t m = dice.Below(8) == 0 ? n : dice.AnyScale(kLongestSignal);
    const size_t parts = 1 + dice.Below(2);
    const std::vector<double> gains = Noise<double>(dice.Below(2) * n, seed);
    const qft_resample_options own{.is_complex = static_cast<int>(parts) - 1,
                                   .bin_gains = gains.empty() ? nullptr : gains.data()};
    const Trial<T> trial(dice, n, parts, m, parts);
    const DenseArray<T> out = trial.Run([&](qft_plan** plan, const Options* options) {
      return qft_plan_create_resample(plan, kPrecisionOf<T>, n, m, &own, options);
    });
    const auto define = [&](const ExactRow& x) { return Resampled(x, m, gains); };
    EXPECT_LE(ErrorOfRows(trial.in, out, define),
              RoundTripLimit<T>(n, m, out.shape[0] * std::min(n, m)));
  }
}

// The angles of the test are whole numbers of these parts of a turn, so that it can reduce them.
constexpr int64_t kPartsOfTurn = 1 << 20;

TYPED_TEST(SignalPlans, TheChirpZTransformIsTheSumOfPowersOnAnySpiral) {
  using T = TypeParam;
  for (uint64_t seed = 0; seed < kSignalSeeds; ++seed) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    const size_t n = dice.AnyScale(kLongestSignal);
    const size_t m = dice.AnyScale(kLongestSignal);
    const auto any_angle = [&] {
      return static_cast<int64_t>(dice.Below(8 * kPartsOfTurn)) - 4 * kPartsOfTurn;
    };
    // The largest power is up to e^32, on the unit circle or off it. These quotients are exact.
    const auto any_growth = [&](size_t steps) {
      const double exponent = dice.Below(2) == 0 ? 0 : static_cast<double>(dice.Below(33)) - 16;
      return exponent / static_cast<double>(std::bit_ceil(steps));
    };
    const int64_t start = any_angle();
    const int64_t step = any_angle();
    const CztOptions own{.is_complex = static_cast<int>(dice.Below(2)),
                         .start = static_cast<double>(start) / kPartsOfTurn,
                         .span = static_cast<double>(step) / kPartsOfTurn * static_cast<double>(m),
                         .log_radius = any_growth(n),
                         .log_radius_step = any_growth(n * m)};
    const Trial<T> trial(dice, n, 1 + own.is_complex, m, 2);
    const DenseArray<T> out = trial.Run([&](qft_plan** plan, const Options* options) {
      return qft_plan_create_czt(plan, kPrecisionOf<T>, n, m, &own, options);
    });

    // Each point's error is relative to the terms of its own sum.
    const ExactRow x = RowOf(trial.in, 0);
    const ExactRow actual = RowOf(out, 0);
    const size_t checked = std::min<size_t>(m, 16);
    Exact squares = 0;
    for (size_t i = 0; i < checked; ++i) {
      const size_t k = i == 0 ? 0 : i * (m - 1) / (checked - 1);
      const Exact log_radius = own.log_radius + static_cast<Exact>(k) * own.log_radius_step;
      const int64_t angle = (start + step * static_cast<int64_t>(k)) % kPartsOfTurn;
      std::complex<long double> sum = 0;
      Exact terms = 0;
      for (size_t j = 0; j < n; ++j) {
        const auto part = static_cast<long double>(angle * static_cast<int64_t>(j) % kPartsOfTurn);
        const long double size = std::exp(-log_radius * static_cast<long double>(j));
        sum += std::complex<long double>(x[j]) *
               std::polar(size, -2 * std::numbers::pi_v<long double> * part / kPartsOfTurn);
        terms += static_cast<Exact>(size * size * trial.in.parts / 3);
      }
      squares += std::norm(actual[k] - ExactComplex(sum)) / terms;
    }
    // On a spiral, Horner's rule rounds once more for each piece of the samples.
    const double pieces = static_cast<double>(n) * std::sqrt(std::abs(own.log_radius_step) / 2);
    const double limit = own.log_radius_step != 0 ? 16 + pieces : 8;
    const double of_oracle = sizeof(long double) == sizeof(T) ? std::sqrt(n) + 8 : 0;
    EXPECT_LE(std::sqrt(squares / checked) / kRoundoff<T>,
              limit * (checked < 16 ? 2 : 1) + of_oracle)
        << n << " to " << m;
  }
}

// There a chirp's angle is some 2^50 turns. The last sample's power is a whole number of thirds of
// one.
TEST(SignalPlan, TheChirpZTransformKeepsItsAnglesAtTheLongestLength) {
  if (kSlowBuild || sizeof(size_t) < 8) GTEST_SKIP() << "too large for this build";
  std::vector<float> impulse(size_t{1} << 26);
  impulse[impulse.size() - 2] = 1;  // whose place is 2 more than a multiple of 3
  const CztPlan<float> plan(impulse.size(), 3);
  std::vector<std::complex<float>> bins(3);
  Workspace workspace = plan.MakeWorkspace();
  ASSERT_EQ(plan.Execute(impulse, bins, 1, workspace), QFT_OK);
  for (int k = 0; k < 3; ++k) {
    const std::complex<double> expected = std::polar(1.0, -4 * std::numbers::pi * k / 3);
    EXPECT_LE(std::abs(std::complex<double>(bins[k]) - expected) / kRoundoff<float>, 16) << k;
  }
}

TYPED_TEST(SignalPlans, TheDefaultChirpZTransformIsTheDftAndThreadsChangeNoBit) {
  using T = TypeParam;
  constexpr size_t kLength = kSlowBuild ? 10007 : 100003;
  constexpr size_t kCount = kSlowBuild ? 16 : 4;
  const auto signals = DenseArray<T>::OfNoise({kCount, kLength}, 1, 1);
  std::atomic<size_t> tasks = 0;
  const auto transform = [&](int threads) {
    const CztPlan<T> plan(kLength, kLength, {},
                          {.threads = threads, .parallel_for = ThreadPerTask, .pool = &tasks});
    std::vector<std::complex<T>> bins(plan.OutputSize(kCount));
    Workspace workspace = plan.MakeWorkspace();
    EXPECT_EQ(plan.Execute(signals.scalars, bins, kCount, workspace), QFT_OK);
    return bins;
  };
  const auto bins = transform(1);
  EXPECT_TRUE(SameBits(bins, transform(2)));
  EXPECT_GT(tasks, 0U);
  const ExactRow expected = Dft(RowOf(signals, 0), -1);
  Exact squares = 0;
  for (size_t k = 0; k < kLength; ++k) squares += std::norm(ExactComplex(bins[k]) - expected[k]);
  EXPECT_LE(std::sqrt(3 * squares) / kLength / kRoundoff<T>, 8);
}

}  // namespace

}  // namespace qft::test
