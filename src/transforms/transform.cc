#include "transforms/transform.h"

#include "transforms/strategies.h"

namespace qft::internal {

template <class T>
TransformPtr<T> Build(const Recipe& recipe) {
  switch (recipe.strategy) {
    case Strategy::kWholeQft:
      return BuildWholeQft<T>(recipe);
    case Strategy::kInPlaceQft:
      return BuildInPlaceQft<T>(recipe);
    case Strategy::kOneTrip:
      return BuildOneTrip<T>(recipe);
    case Strategy::kAcross:
      return BuildAcross<T>(recipe);
    case Strategy::kRealAcross:
      return BuildRealAcross<T>(recipe);
    case Strategy::kFolded:
      return BuildFolded<T>(recipe);
    case Strategy::kRealFolded:
      return BuildRealFolded<T>(recipe);
    case Strategy::kFourStep:
      return BuildFourStep<T>(recipe);
    case Strategy::kHalfLength:
      return BuildHalfLength<T>(recipe);
    case Strategy::kOddReal:
      return BuildOddReal<T>(recipe);
    case Strategy::kChirpZ:
      return BuildChirpZ<T>(recipe);
    case Strategy::kTrigonometric:
      return BuildTrigonometric<T>(recipe);
    case Strategy::kMdct:
      return BuildMdct<T>(recipe);
    case Strategy::kFewBins:
      return BuildFewBins<T>(recipe);
    case Strategy::kSpread:
      return BuildSpread<T>(recipe);
    case Strategy::kRealSpread:
      return BuildRealSpread<T>(recipe);
    case Strategy::kCropped:
      return BuildCropped<T>(recipe);
    case Strategy::kFixedPoint:  // has its own scalar types
    case Strategy::kStaged:
      break;
  }
  return BuildStaged<T>(recipe);
}

template TransformPtr<float> Build(const Recipe&);
template TransformPtr<double> Build(const Recipe&);

}  // namespace qft::internal
