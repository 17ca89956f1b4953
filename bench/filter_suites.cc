// The suites for the convolution of a batch of rows. A rival does it by overlap-save around its own
// r2c and c2r, with a vectorised product, at whichever length of transform is the fastest for it.
// On every side the plans are ready, and the filters are transformed in each call.

#include <bit>
#include <chrono>
#include <limits>

#include "loops.h"
#include "race.h"
#include "rival.h"

namespace qft::bench {

namespace {

struct Filtering {
  size_t rows, length, taps;
  size_t filters;  // 1, or one for each row

  size_t Outputs() const { return length + taps - 1; }
};

// The arrays of one side. The rivals share theirs.
struct FilterArrays {
  FilterArrays(const Filtering& of, std::shared_ptr<float[]> (*allocate)(size_t))
      : work(of),
        signals(allocate(of.rows * of.length)),
        filters(allocate(of.filters * of.taps)),
        out(allocate(of.rows * of.Outputs())) {
    std::ranges::copy(test::Noise<float>(of.rows * of.length, 1), signals.get());
    std::ranges::copy(test::Noise<float>(of.filters * of.taps, 2), filters.get());
  }

  // Of some values of the last row. It spoils them, so that the next contender must write them too.
  double Error() const {
    const float* const x = signals.get() + (work.rows - 1) * work.length;
    const float* const h = filters.get() + (work.filters - 1) * work.taps;
    float* const y = out.get() + (work.rows - 1) * work.Outputs();
    std::vector<test::Exact> actual;
    std::vector<test::Exact> expected;
    for (size_t i = 0; i < work.Outputs(); i += work.Outputs() / 500 + 1) {
      test::Exact& sum = expected.emplace_back();
      for (size_t j = i < work.length ? 0 : i - work.length + 1; j < work.taps && j <= i; ++j)
        sum += test::Exact{h[j]} * x[i - j];
      actual.push_back(std::exchange(y[i], 0));
    }
    return test::RelativeError(actual, expected) / test::kRoundoff<float>;
  }

  Filtering work;
  std::shared_ptr<float[]> signals, filters, out;
};

Contender OurFiltering(const Filtering& work) {
  const FilterArrays arrays(work, Malloc<float>);
  const auto plan = std::make_shared<ConvolutionPlan<float>>(
      work.length, work.taps, ConvolutionOptions(), Options{.isa = RaceIsa()});
  const auto run = [=, workspace = Malloc<char>(plan->WorkspaceBytes())] {
    detail::CheckCall(qft_convolution_execute(plan->Get(), arrays.signals.get(),
                                              arrays.filters.get(), work.filters, arrays.out.get(),
                                              work.rows, workspace.get()));
  };
  return {.name = "qft", .run = run, .error = [=] { return arrays.Error(); }};
}

class OverlapSave {
 public:
  OverlapSave(const Rival& rival, const FilterArrays& arrays, size_t n)
      : arrays_(arrays),
        n_(n),
        block_(Allocate<float>(n + 2)),
        bins_(Allocate<float>(n + 2)),
        filter_bins_(Allocate<float>(n + 2)) {
    const auto plan = [&](qft_kind kind, float* in, float* out) {
      const Workload one{.kind = kind, .n = n, .count = 1};
      return rival.plan_float({.kind = kind,
                               .n = n,
                               .count = 1,
                               .threads = 1,
                               .from = Place(one, true, true),
                               .to = Place(one, false, true),
                               .in = in,
                               .out = out,
                               .packed = true});
    };
    forward_ = plan(QFT_R2C, block_.get(), bins_.get());
    inverse_ = plan(QFT_C2R, bins_.get(), block_.get());
  }

  bool Exists() const { return forward_.run && inverse_.run; }

  void Run(size_t rows) const {
    const Filtering& work = arrays_.work;
    // One transform that holds the whole result needs no overlap.
    const size_t overlap = n_ >= work.Outputs() ? 0 : work.taps - 1;
    for (size_t row = 0; row < rows; ++row) {
      if (row < work.filters) AnalyseFilter(arrays_.filters.get() + row * work.taps);
      for (size_t first = 0; first < work.Outputs(); first += n_ - overlap) {
        const size_t zeros = overlap - std::min(first, overlap);
        const size_t start = std::min(first + zeros - overlap, work.length);
        Analyse(zeros, arrays_.signals.get() + row * work.length + start, work.length - start);
        MultiplyBins(filter_bins_.get(), bins_.get(), n_, forward_.packs_nyquist);
        inverse_.run();
        std::copy_n(block_.get() + overlap, std::min(n_ - overlap, work.Outputs() - first),
                    arrays_.out.get() + row * work.Outputs() + first);
      }
    }
  }

 private:
  void Analyse(size_t zeros, const float* samples, size_t count) const {
    float* const after_zeros = std::fill_n(block_.get(), zeros, 0);
    std::fill(std::copy_n(samples, std::min(count, n_ - zeros), after_zeros), block_.get() + n_, 0);
    forward_.run();
  }

  void AnalyseFilter(const float* taps) const {
    Analyse(0, taps, arrays_.work.taps);
    const double gain = forward_.gain * forward_.gain * inverse_.gain * static_cast<double>(n_);
    Scale(bins_.get(), static_cast<float>(1 / gain), filter_bins_.get(), n_ + 2);
  }

  FilterArrays arrays_;
  size_t n_;
  std::shared_ptr<float[]> block_, bins_, filter_bins_;
  Planned<float> forward_, inverse_;
};

// The powers of two that leave a useful hop, and the shortest lengths that hold the whole result.
std::vector<size_t> LengthsToTry(const Filtering& work) {
  std::vector<size_t> lengths;
  for (size_t n = std::bit_ceil(2 * work.taps); n < work.Outputs() && lengths.size() < 7; n *= 2)
    lengths.push_back(n);
  if (work.Outputs() > 32 * work.taps + 4096) return lengths;
  for (const size_t odd : {1U, 3U, 5U, 9U})
    lengths.push_back(odd * std::bit_ceil((work.Outputs() + odd - 1) / odd));
  return lengths;
}

double LeastSeconds(const OverlapSave& loop, size_t rows) {
  double least = std::numeric_limits<double>::infinity();
  for (int attempt = 0; attempt < 9; ++attempt) {
    const auto start = std::chrono::steady_clock::now();
    loop.Run(rows);
    const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - start;
    least = std::min(least, taken.count());
  }
  return least;
}

Contenders FilteringContenders(const Filtering& work) {
  Contenders contenders = {OurFiltering(work)};
  const FilterArrays arrays(work, Allocate<float>);
  for (const Rival& rival : Rivals()) {
    std::shared_ptr<OverlapSave> best;
    double least = std::numeric_limits<double>::infinity();
    for (const size_t n : LengthsToTry(work)) {
      const auto loop = std::make_shared<OverlapSave>(rival, arrays, n);
      const double seconds = loop->Exists() ? LeastSeconds(*loop, 16) : least;
      if (seconds < least) best = loop;
      least = std::min(least, seconds);
    }
    if (best == nullptr) continue;
    contenders.push_back({.name = rival.name,
                          .run = [=] { best->Run(work.rows); },
                          .error = [=] { return arrays.Error(); }});
  }
  return contenders;
}

// A suite is named after its rows and their length, and a case after its taps.
bool AddFilterSuites() noexcept {
  if (ReleaseFolder() != nullptr) return false;
  const std::pair<size_t, size_t> batches[] = {
      {16, 1000}, {512, 1000}, {64, 16000}, {16, 100000}, {512, 100000}};
  for (const bool shares_filter : {true, false}) {
    for (const auto& [rows, length] : batches) {
      for (const size_t taps : {32U, 64U, 257U, 1024U, 4096U}) {
        const Filtering work{rows, length, taps, shares_filter ? 1 : rows};
        const std::string suite = std::string(shares_filter ? "filter_" : "filters_") +
                                  std::to_string(rows) + "x" + std::to_string(length);
        AddRace(suite + "/" + std::to_string(taps), rows,
                [work] { return FilteringContenders(work); });
      }
    }
  }
  return true;
}

const bool kAddedFilters = AddFilterSuites();

}  // namespace

}  // namespace qft::bench
