// A plan as plain data. The planner designs it by fixed rules; Build turns it into a Transform.

#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "planner/problem.h"
#include "planner/radices.h"

namespace qft::internal {

// Each has a file in plan/strategies.
enum class Strategy {
  kWholeQft,       // the QFT recursion, one signal per lane
  kInPlaceQft,     // the same inside the caller's buffer
  kFixedPoint,     // block floating point, across signals
  kOneTrip,        // one codelet between two transposes, for short rows
  kAcross,         // QFT codelets joined by twiddles, one signal per pair of lanes
  kRealAcross,     // real QFT codelets joined by twiddles, one interleaved channel per lane
  kFolded,         // one complex signal as a batch of its columns
  kRealFolded,     // one real signal as a batch of its columns
  kFourStep,       // a complex one in two sweeps, if it is very long or has awkward factors
  kHalfLength,     // a real transform by a complex one of half the length
  kOddReal,        // a real transform by a complex one of the same, odd, length
  kChirpZ,         // any complex length by a convolution
  kTrigonometric,  // a DCT or DST by a Fourier transform
  kMdct,           // the MDCT by a DCT-IV
  kFewBins,        // QFT layers, then one sum per bin
  kSpread,         // the folded shape for input that is mostly zeros
  kRealSpread,     // the real folded shape for the same
  kCropped,        // a partial spectrum from a fuller one
  kStaged,         // copies to and from rows, around a strategy that needs them
};

struct Recipe {
  Strategy strategy;
  Problem problem;
  size_t group = 1;  // signals per step
  Radices first = {};
  Radices second = {};  // after the transpose of the folded shapes
  std::vector<Recipe> parts = {};
  double cost = 0;  // an estimate of the vector operations per signal
};

// `targets` are the allowed ones, the widest first; the problem's own is ignored.
Recipe Design(Problem problem, const std::vector<Target>& targets);

// Whether its lanes hold different signals, so that its groups are whole vectors.
bool RunsAcrossSignals(const Recipe& recipe);

// One line per step, indented by depth.
std::string Describe(const Recipe& recipe);

}  // namespace qft::internal
