// The program behind scripts/recipes.sh.
//
//   qft_recipes time [PATTERN]  times the candidate recipes of typical problems, on each target of
//                               this processor, and prints them as tests/planner/timings.h says. A
//                               regular expression keeps to the problems whose headings it matches.
//   qft_recipes check FILE      lists the planner's choices that are far from the best in that
//   file.

#include <algorithm>
#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <memory>
#include <regex>

#include "plan/pipeline.h"
#include "planner/timings.h"
#include "recipes/candidates.h"
#include "workload.h"

namespace qft::internal {

namespace {

// After each stage's rounds, a candidate that takes more than so many times the best one's time
// leaves the race. The planner's choice always stays.
struct Stage {
  size_t rounds;
  double slowest_kept;
};
constexpr Stage kStages[] = {{3, 1.5}, {4, 1.25}, {12, 0}};
constexpr double kRoundSeconds = 1e-4;

double Median(std::vector<double> values) {
  std::ranges::sort(values);
  return values[values.size() / 2];
}

// A batch like those of the benchmark, in memory such as malloc gives.
template <class T>
class Rows {
 public:
  explicit Rows(const Problem& job)
      : job_(job), count_(job.n > 4096 ? 1 : std::max<size_t>(16384 / job.n, 16)) {
    std::fill_n(in_.get(), count_ * job.InputScalars(), T{1});
  }

  double SecondsPerCall(const Pipeline<T>& pipeline, size_t calls) {
    workspace_.resize(std::max(workspace_.size(), pipeline.WorkspaceScalars()));
    const Batch<T> batch(Signals<const T>::Rows(in_.get(), job_.InputScalars()),
                         Signals<T>::Rows(out_.get(), job_.OutputScalars()), count_);
    pipeline.Run(batch, workspace_.data());  // takes the caches back from the others
    const auto start = std::chrono::steady_clock::now();
    for (size_t i = 0; i < calls; ++i) pipeline.Run(batch, workspace_.data());
    const std::chrono::duration<double> took = std::chrono::steady_clock::now() - start;
    return took.count() / static_cast<double>(calls);
  }

 private:
  Problem job_;
  size_t count_;
  std::shared_ptr<T[]> in_ = bench::Malloc<T>(count_ * job_.InputScalars());
  std::shared_ptr<T[]> out_ = bench::Malloc<T>(count_ * job_.OutputScalars());
  Table<T> workspace_;
};

template <class T>
struct Runner {
  std::string recipe;
  Pipeline<T> pipeline;
  std::vector<double> ratios = {};  // in each round, its time over the first runner's
  bool has_left = false;
};

// The first runner goes before and after each of the others, so that a drift in the machine's speed
// cancels in their ratio.
template <class T>
void RunRound(Rows<T>& rows, size_t calls, std::vector<Runner<T>>& runners) {
  double before = rows.SecondsPerCall(runners.front().pipeline, calls);
  runners.front().ratios.push_back(1);
  for (Runner<T>& runner : std::span(runners).subspan(1)) {
    if (runner.has_left) continue;
    const double own = rows.SecondsPerCall(runner.pipeline, calls);
    const double after = rows.SecondsPerCall(runners.front().pipeline, calls);
    runner.ratios.push_back(2 * own / (before + after));
    before = after;
  }
}

template <class T>
Timings Race(const Problem& job, Rows<T>& rows) {
  std::vector<Runner<T>> runners;
  for (const Design& design : Candidates(job))
    runners.push_back({.recipe = RecipeText(design), .pipeline = Pipeline<T>(design)});
  const auto calls =
      static_cast<size_t>(kRoundSeconds / rows.SecondsPerCall(runners.front().pipeline, 1)) + 1;
  double best = 1;
  for (const Stage& stage : kStages) {
    for (size_t round = 0; round < stage.rounds; ++round) RunRound(rows, calls, runners);
    best = 1;
    for (const Runner<T>& runner : runners) {
      if (!runner.has_left) best = std::min(best, Median(runner.ratios));
    }
    for (Runner<T>& runner : runners)
      runner.has_left |= Median(runner.ratios) > best * stage.slowest_kept;
  }
  Timings timings;
  for (const Runner<T>& runner : runners) timings[runner.recipe] = Median(runner.ratios) / best;
  return timings;
}

// Where the arrays happen to lie moves a recipe's time by some percent. So this is the median of
// several races, each on arrays of its own.
template <class T>
Timings MedianOfRaces(const Problem& job) {
  constexpr size_t kRaces = 3;
  std::vector<Rows<T>> batches;
  std::map<std::string, std::vector<double>> times;
  while (batches.size() < kRaces) {
    for (const auto& [recipe, time] : Race(job, batches.emplace_back(job)))
      times[recipe].push_back(time);
  }
  Timings medians;
  for (const auto& [recipe, of_races] : times) medians[recipe] = Median(of_races);
  double best = HUGE_VAL;
  for (const auto& [recipe, time] : medians) best = std::min(best, time);
  for (auto& [recipe, time] : medians) time /= best;
  return medians;
}

std::vector<Problem> TypicalProblems(Target target) {
  std::vector<size_t> lengths = {45, 100, 143, 240, 400, 441, 480, 1000, 1920, 4800, 44100};
  for (size_t n = 128; n <= 1 << 18; n *= n < 1 << 14 ? 2 : 4) lengths.push_back(n);
  std::ranges::sort(lengths);
  if (std::getenv("QFT_QUICK") != nullptr) lengths.resize(2);
  std::vector<Problem> problems;
  for (const size_t scalar_bytes : {sizeof(float), sizeof(double)}) {
    for (const qft_kind kind : {QFT_R2C, QFT_C2C_FORWARD}) {
      for (const size_t n : lengths)
        problems.push_back({.kind = kind, .n = n, .scalar_bytes = scalar_bytes, .target = target});
    }
  }
  return problems;
}

void Time(const std::regex& wanted) {
  for (const Target target : {Target::kAvx512, Target::kAvx2, Target::kSse4, Target::kNeon}) {
    if (!IsAvailable(target)) continue;
    for (const Problem& job : TypicalProblems(target)) {
      if (!std::regex_search(Heading(job), wanted)) continue;
      const bool is_float = job.scalar_bytes == sizeof(float);
      std::puts(
          FormatTimings(job, is_float ? MedianOfRaces<float>(job) : MedianOfRaces<double>(job))
              .c_str());
    }
  }
}

void Check(const char* path) {
  constexpr double kFar = 1.05;
  const std::vector<Choice> choices = ChoicesIn(path);
  for (const Choice& choice : choices) {
    if (choice.time > kFar)
      std::printf("%.2f %s: %s\n", choice.time, choice.heading.c_str(), choice.recipe.c_str());
  }
  std::puts(Summary(choices).c_str());
}

}  // namespace

}  // namespace qft::internal

int main(int argc, char** argv) try {
  const std::string command = argc > 1 ? argv[1] : "";
  if (command == "time" && argc <= 3) {
    qft::internal::Time(std::regex(argc == 3 ? argv[2] : ""));
  } else if (command == "check" && argc == 3) {
    qft::internal::Check(argv[2]);
  } else {
    throw std::invalid_argument("usage: qft_recipes time [PATTERN], or qft_recipes check FILE");
  }
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
