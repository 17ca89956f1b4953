// Measures what the papers claim, as lines of tab-separated fields for scripts/papers.py.

#include <cstdio>

#include "papers/counting.h"
#include "papers/fixed_point_study.h"
#include "rival.h"

namespace qft::papers {

namespace {

constexpr std::pair<Baseline, const char*> kBaselines[] = {
    {Baseline::kRadix2, "radix-2"},
    {Baseline::kSplitRadix4Mul, "split-radix 4/2"},
    {Baseline::kSplitRadix3Mul, "split-radix 3/3"}};

void PrintCounts(const char* name, qft_kind kind, size_t n, Counts counts) {
  std::printf("count\t%s\t%s\t%zu\t%zu\t%zu\t%zu\n", name, qft_kind_name(kind), n,
              counts.multiplications, counts.additions, counts.halvings);
}

template <class T>
bench::Contender BaselineContender(Baseline baseline, const char* name,
                                   const bench::Workload& work) {
  const auto arrays =
      std::make_shared<bench::Arrays<T>>(work, Place(work, true), Place(work, false));
  const auto run = [=] {
    for (size_t signal = 0; signal < work.count; ++signal) {
      const auto y = BaselineDft<T>(
          baseline, reinterpret_cast<const Pair<T>*>(arrays->in.get()) + signal * work.n, work.n);
      std::ranges::copy(y, reinterpret_cast<Pair<T>*>(arrays->out.get()) + signal * work.n);
    }
  };
  return {.name = name, .run = run, .error = [=] { return arrays->Error(); }};
}

// The papers' measure: the relative L2 error of the complex DFT on uniform noise.
template <class T>
void PrintErrors(size_t n) {
  bench::Workload work{
      .kind = QFT_C2C_FORWARD, .n = n, .count = 16, .precision = detail::kPrecision<T>};
  bench::Contenders contenders = FftwOnTheSameLayout(work);
  for (int algorithm = QFT_ALGORITHM_AUTO; algorithm <= QFT_ALGORITHM_CLASSICAL; ++algorithm) {
    work.options.algorithm = static_cast<qft_algorithm>(algorithm);
    contenders.push_back(Ours(qft_algorithm_name(work.options.algorithm), work));
  }
  for (const auto& [baseline, name] : kBaselines)
    contenders.push_back(BaselineContender<T>(baseline, name, work));
  for (const bench::Contender& contender : contenders) {
    contender.run();
    std::printf("error\t%s\t%s\t%zu\t%g\n", contender.name.c_str(),
                sizeof(T) == 4 ? "float" : "double", n, contender.error());
  }
}

void PrintAll() {
  for (size_t n = 4; n <= 2048; n *= 2) {
    for (int number = QFT_ALGORITHM_AM1; number <= QFT_ALGORITHM_CLASSICAL; ++number) {
      const auto algorithm = static_cast<qft_algorithm>(number);
      for (const qft_kind kind : {QFT_C2C_FORWARD, QFT_R2C, QFT_DCT0, QFT_DST0})
        PrintCounts(qft_algorithm_name(algorithm), kind, n, CountQft(algorithm, kind, n));
    }
    for (const auto& [baseline, name] : kBaselines)
      PrintCounts(name, QFT_C2C_FORWARD, n, CountBaseline(baseline, n));
  }
  for (size_t n = 8; n <= 16384; n *= 2) {
    PrintErrors<float>(n);
    PrintErrors<double>(n);
  }
  for (const FixedPointResult& result : StudyFixedPoint()) {
    std::printf("fixed\tam%d\t%zu\t%.1f\t%.1f\n", result.variant, result.codelet_length,
                result.q15_db, result.q31_db);
  }
}

}  // namespace

}  // namespace qft::papers

int main() try {
  qft::papers::PrintAll();
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
