// One builder per Strategy, each in the file of its name.

#pragma once

#include "transforms/named/algorithm.h"
#include "transforms/transform.h"

namespace qft::internal {

template <class T>
TransformPtr<T> BuildWholeQft(const Recipe& recipe);
template <class T>
TransformPtr<T> BuildInPlaceQft(const Recipe& recipe);
template <class T>
TransformPtr<T> BuildFixedPoint(const Recipe& recipe);
template <class T>
TransformPtr<T> BuildOneTrip(const Recipe& recipe);
template <class T>
TransformPtr<T> BuildAcross(const Recipe& recipe);
template <class T>
TransformPtr<T> BuildRealAcross(const Recipe& recipe);
template <class T>
TransformPtr<T> BuildFolded(const Recipe& recipe);
template <class T>
TransformPtr<T> BuildRealFolded(const Recipe& recipe);
template <class T>
TransformPtr<T> BuildFourStep(const Recipe& recipe);
template <class T>
TransformPtr<T> BuildHalfLength(const Recipe& recipe);
template <class T>
TransformPtr<T> BuildOddReal(const Recipe& recipe);
template <class T>
TransformPtr<T> BuildChirpZ(const Recipe& recipe);
template <class T>
TransformPtr<T> BuildTrigonometric(const Recipe& recipe);
template <class T>
TransformPtr<T> BuildMdct(const Recipe& recipe);
template <class T>
TransformPtr<T> BuildFewBins(const Recipe& recipe);
template <class T>
TransformPtr<T> BuildSpread(const Recipe& recipe);
template <class T>
TransformPtr<T> BuildRealSpread(const Recipe& recipe);
template <class T>
TransformPtr<T> BuildCropped(const Recipe& recipe);
template <class T>
TransformPtr<T> BuildStaged(const Recipe& recipe);

}  // namespace qft::internal

// Defines Build<Name> for float and double from the class template Name.
#define QFT_DEFINE_BUILDER(Name)                                                       \
  template <class T>                                                                   \
  TransformPtr<T> Build##Name(const Recipe& recipe) {                                  \
    return std::make_unique<Name<T>>(recipe); /* NOLINT(bugprone-macro-parentheses) */ \
  }                                                                                    \
  template TransformPtr<float> Build##Name(const Recipe&);                             \
  template TransformPtr<double> Build##Name(const Recipe&)
