// The checked form of a request to transform an array: its axes, and where its elements lie.
//
// A caller gives strides in elements, may leave them out, and names one kind for the whole array.
// The geometry turns that into one kind and one stride in scalars for each axis. It refuses arrays
// that overflow or whose output would overlap itself, and answers the questions of a call's checks.

#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "loops/loops.h"
#include "plan/strided_array.h"
#include "qft/nd.h"

namespace qft::internal {

// The arrays that a transform works on. A c2r of several axes that must spare its input also has a
// copy in the workspace, because its real output is too small to hold the complex values.
enum Place : size_t { kInput, kOutput, kCopy, kPlaces };

template <class Value>
using ByPlace = std::array<Value, kPlaces>;

struct ArrayAxis {
  size_t n;                      // For r2c and c2r, this is the length in the real array.
  std::optional<qft_kind> kind;  // An axis of the batch has none.
  ByPlace<ptrdiff_t> strides;    // in scalars

  // An r2c or c2r has one such axis, which has n / 2 + 1 bins. Its other axes are c2c.
  bool IsHalved() const { return kind == QFT_R2C || kind == QFT_C2R; }
};

class Geometry {
 public:
  // Throws if the request is faulty.
  Geometry(qft_kind kind, size_t bytes_per_scalar, std::span<const size_t> shape,
           const qft_nd_options& nd_options, const qft_options& options);

  // The elements from the lowest to the highest of the input or the output.
  size_t Extent(Place place) const { return arrays_[place].Extent(); }
  // How many of those lie below element (0, 0, ...).
  size_t Origin(Place place) const { return arrays_[place].Origin(); }
  // The bytes of that extent, if element (0, 0, ...) is at `origin`.
  ByteRange Range(Place place, const void* origin) const {
    return arrays_[place].Bytes(origin, scalar_bytes);
  }

  bool IsEmpty() const { return Extent(kOutput) == 0; }
  bool IsSplit(Place place) const { return elements[place] == Element::kSplit; }
  bool AllowsInPlace() const { return allows_in_place_; }
  // Whether the two parts of a split array, with these origins, share no element.
  bool ArePartsApart(Place place, const void* re, const void* im) const;

  size_t Length(const ArrayAxis& axis, Place place) const {
    return axis.IsHalved() && elements[place] != Element::kReal ? axis.n / 2 + 1 : axis.n;
  }
  size_t ScalarsPerElement(Place place) const {
    return elements[place] == Element::kInterleaved ? 2 : 1;
  }

  const size_t scalar_bytes;
  ByPlace<Element> elements;
  std::vector<ArrayAxis> axes;
  // The array that holds the values between one sweep and the next. Only for a c2r of several axes
  // is it not the output.
  Place middle = kOutput;
  size_t copy_scalars = 0;

 private:
  enum class Axes { kAll, kAllButHalved };

  void SetKinds(qft_kind kind, const qft_nd_options& nd_options);
  void SetStrides(Place place, const ptrdiff_t* given, bool pads_real_rows);
  void ChooseMiddle(bool may_overwrite_input);
  void SetStridesOfCopy();

  // Whether the axes nest together with one more, so that no two of their scalars meet.
  bool NestsWith(Place place, Axes which, loops::Progression further_axis) const;
  bool HasDistinctElements(Place place) const;
  bool CanWorkInPlace() const;

  ByPlace<StridedArray> arrays_;
  bool allows_in_place_ = false;
};

}  // namespace qft::internal
