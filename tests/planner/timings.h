// The format of the files in timings/, each of which has the measured times of candidate recipes on
// one processor. scripts/recipes.sh writes such a file, and costs_test.cc reads them all.
//
// A paragraph is one problem. Its heading is followed by a line for each recipe, with its time over
// the fastest one's. Lines that begin with # are comments.
//
//   c2c-forward 1024 float avx2
//   1.00 in strips, QFTs of 16 x 8, then 8
//   1.09 folded, QFTs of 8, then 16 x 8

#pragma once

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <fstream>
#include <iomanip>
#include <map>
#include <regex>
#include <sstream>
#include <string>
#include <vector>

#include "base/failure.h"
#include "transforms/strategies.h"

namespace qft::internal {

using Timings = std::map<std::string, double>;  // by RecipeText

// A slower recipe is left out of the file, to keep that short.
inline constexpr double kSlowestListed = 1.2;

inline std::string Heading(const Problem& job) {
  return Text(qft_kind_name(job.kind), " ", job.n,
              job.scalar_bytes == sizeof(float) ? " float " : " double ",
              qft_isa_name(IsaOf(job.target)));
}

// The inverse of Heading.
inline Problem ProblemOf(const std::string& heading) {
  using enum Target;
  const size_t n = std::stoul(heading.substr(heading.find(' ')));
  for (const qft_kind kind : {QFT_R2C, QFT_C2R, QFT_C2C_FORWARD}) {
    for (const size_t scalar_bytes : {sizeof(float), sizeof(double)}) {
      for (const Target target : {kScalar, kSse4, kAvx2, kAvx512, kNeon}) {
        const Problem job{.kind = kind, .n = n, .scalar_bytes = scalar_bytes, .target = target};
        if (Heading(job) == heading) return job;
      }
    }
  }
  throw std::invalid_argument("'" + heading + "' names no problem");
}

// A design's description on one line, without what its heading says. The timings are of batches, so
// the way that a tile has for a lone row is left out too.
inline std::string RecipeText(Design design) {
  if (design.recipe.strategy == &kAcross) design.recipe.parts.clear();
  const std::string lines = Describe(design);
  const size_t start = lines.find(": ") + 2;
  static const std::regex kLineBreak("\n *");
  return std::regex_replace(lines.substr(start, lines.size() - start - 1), kLineBreak, "; ");
}

inline std::string FormatTimings(const Problem& job, const Timings& timings) {
  std::multimap<double, std::string> by_time;
  for (const auto& [recipe, time] : timings) by_time.emplace(time, recipe);
  std::ostringstream text;
  text << Heading(job) << '\n' << std::fixed << std::setprecision(2);
  for (const auto& [time, recipe] : by_time) {
    if (time <= kSlowestListed) text << time << ' ' << recipe << '\n';
  }
  return text.str();
}

// The timings of each heading.
inline std::map<std::string, Timings> ParseTimings(std::istream& file) {
  std::map<std::string, Timings> problems;
  std::string heading;
  for (std::string line; std::getline(file, line);) {
    if (line.empty() || line.front() == '#') continue;
    if (std::isdigit(static_cast<unsigned char>(line.front())) == 0) {
      heading = line;
    } else {
      problems[heading][line.substr(line.find(' ') + 1)] = std::stod(line);
    }
  }
  return problems;
}

// Today's planner's recipe for a problem, and its measured time over the fastest candidate's.
struct Choice {
  std::string heading, recipe;
  double time;
};

// The choice for each problem in a file of timings.
inline std::vector<Choice> ChoicesIn(const std::filesystem::path& path) {
  std::ifstream file(path);
  std::vector<Choice> choices;
  for (const auto& [heading, timings] : ParseTimings(file)) {
    const Problem job = ProblemOf(heading);
    const std::string recipe = RecipeText(Planner(kStrategies, {job.target}).Choose(job));
    // A recipe that is not listed was slower than all that are, or has never been timed.
    const double time = timings.contains(recipe) ? timings.at(recipe) : kSlowestListed;
    choices.push_back({.heading = heading, .recipe = recipe, .time = time});
  }
  if (choices.empty()) throw std::invalid_argument("there are no timings in " + path.string());
  return choices;
}

inline double MeanTime(const std::vector<Choice>& choices) {
  double sum_of_logs = 0;
  for (const Choice& choice : choices) sum_of_logs += std::log(choice.time);
  return std::exp(sum_of_logs / static_cast<double>(choices.size()));
}

inline std::string Summary(const std::vector<Choice>& choices) {
  const double worst = std::ranges::max(choices, {}, &Choice::time).time;
  std::ostringstream text;
  text << std::fixed << std::setprecision(1) << "On " << choices.size()
       << " problems, the planner's choice is " << 100 * (MeanTime(choices) - 1)
       << "% slower than the best, and at worst " << std::lround(100 * (worst - 1)) << "%.";
  return text.str();
}

}  // namespace qft::internal
