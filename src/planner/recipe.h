// A recipe is a transform as plain data: cheap to make, compare and print. A strategy proposes
// recipes, and only the one that the planner chooses is built, with its tables and kernels.

#pragma once

#include <memory>
#include <optional>
#include <tuple>
#include <vector>

#include "planner/needs.h"
#include "planner/radices.h"

namespace qft::internal {

class Planner;
struct Strategy;
template <class T>
class Transform;

struct Recipe {
  const Strategy* strategy;
  Problem problem;              // as it was posed, except that it may read more zeros
  double cost;                  // per signal, in operations of its target
  size_t group;                 // the most signals in one run
  size_t lanes = 1;             // signals per vector
  Radices column_radices = {};  // down a tile, or down the columns of a folded signal
  Radices row_radices = {};     // along the rows of a folded signal
  std::vector<Recipe> parts = {};
  bool unbeaten = false;  // no later strategy need be asked
};

template <class T>
using TransformPtr = std::unique_ptr<const Transform<T>>;

template <class T>
using Builder = TransformPtr<T> (*)(const Recipe&);

struct Strategy {
  const char* name;
  Needs fuses;  // it is offered no problem that needs anything else
  // Gives the strategy's cheapest recipe for a problem, if it has one.
  std::optional<Recipe> (*propose)(const Problem&, const Planner&);
  std::tuple<Builder<float>, Builder<double>, Builder<int16_t>, Builder<int32_t>> builders;
};

inline void KeepCheaper(std::optional<Recipe>& best, std::optional<Recipe> other) {
  if (other && (!best || other->cost < best->cost)) best = std::move(other);
}

}  // namespace qft::internal
