// Holds the planner's costs to measured times. For each processor in timings/, it looks up how much
// slower the planner's choice was than the fastest candidate. Nothing is timed here.

#include <gtest/gtest.h>

#include <filesystem>
#include <iostream>

#include "planner/timings.h"

namespace qft::internal {

namespace {

constexpr double kMostOnAverage = 1.03;
constexpr double kMostAtWorst = 1.12;

TEST(Costs, ChooseNearTheBestOnEveryProcessor) {
  size_t processors = 0;
  for (const auto& entry : std::filesystem::directory_iterator(QFT_TEST_TIMINGS)) {
    const std::string processor = entry.path().stem().string();
    const std::vector<Choice> choices = ChoicesIn(entry.path());
    for (const Choice& choice : choices)
      EXPECT_LE(choice.time, kMostAtWorst)
          << processor << ", " << choice.heading << ": " << choice.recipe;
    EXPECT_LE(MeanTime(choices), kMostOnAverage) << processor;
    std::cout << processor << ": " << Summary(choices) << '\n';
    ++processors;
  }
  EXPECT_GT(processors, 0U);
}

}  // namespace

}  // namespace qft::internal
