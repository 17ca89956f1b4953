// What a problem needs beyond a plain transform of rows. A strategy names those that it can fuse
// into its own loads and stores. Each of the others becomes a step of the source or the sink.

#pragma once

#include <string>
#include <vector>

#include "planner/problem.h"

namespace qft::internal {

using Needs = unsigned;

// The needs up to kZeros belong to the source, and those from there to kScatter to the sink.
enum Need : Needs {
  kGather = 1 << 0,  // from another layout
  kUnpack = 1 << 1,  // Nyquist, from the imaginary part of DC
  kDetrend = 1 << 2,
  kPreemphasis = 1 << 3,
  kInputGain = 1 << 4,
  kWindow = 1 << 5,
  kZeros = 1 << 6,
  kChosenBins = 1 << 7,
  kPack = 1 << 8,
  kPowers = 1 << 9,
  kCentre = 1 << 10,
  kOutputGain = 1 << 11,
  kLevels = 1 << 12,  // magnitudes or decibels, from powers
  kOverlapAdd = 1 << 13,
  kSum = 1 << 14,
  kScatter = 1 << 15,  // to another layout
  // No step can supply these.
  kNamedAlgorithm = 1 << 16,
  kNoWorkspace = 1 << 17,
  kIntegers = 1 << 18,
  kBitsOfLanes = 1 << 19,
};

inline constexpr Needs kAnyLayout = kGather | kScatter;
inline constexpr Needs kPackedBins = kUnpack | kPack;

Needs NeedsOf(const Problem& problem);

// The problems that a transform could be left with, between the job's source and sink.
std::vector<Problem> Remainders(const Problem& job);

// The needs that are left to steps, when the job runs a transform that solves `solved`.
Needs StepsAround(const Problem& job, const Problem& solved);

// The cost per signal of those steps.
double StepsCost(const Problem& job, const Problem& solved);

// Those steps as text: a line for the source and one for the sink, if it has any.
std::string DescribeSteps(const Problem& job, const Problem& solved);

}  // namespace qft::internal
