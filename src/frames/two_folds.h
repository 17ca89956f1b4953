// The strategy that I/Q frames take as rows, if they can go in lanes too. It is not in the
// planner's table, because no other job has a use for it, and a program without spectra need not
// link it.

#pragma once

#include "planner/recipe.h"

namespace qft::internal {

extern const Strategy kTwoFolds;

}  // namespace qft::internal
