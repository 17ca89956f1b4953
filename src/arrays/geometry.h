// The axes of a transform over an array, and where its elements lie.

#pragma once

#include <array>
#include <optional>
#include <vector>

#include "loops/loops.h"
#include "plan/layout.h"
#include "qft/nd.h"

namespace qft::internal {

// The arrays that a transform works on. A c2r that must spare its input takes a copy.
enum Place : size_t { kInput, kOutput, kCopy, kPlaces };

template <class Value>
using ByPlace = std::array<Value, kPlaces>;

struct ArrayAxis {
  size_t n;                      // in the real array, if there is one
  std::optional<qft_kind> kind;  // none along a batch
  ByPlace<ptrdiff_t> strides;    // in scalars

  bool IsHalved() const { return kind == QFT_R2C || kind == QFT_C2R; }
};

class Geometry {
 public:
  // Throws if the request is faulty.
  Geometry(qft_kind kind, size_t scalar_bytes, std::span<const size_t> shape,
           const qft_nd_options& nd_options, const qft_options& options);

  // Of the input or the output, in elements.
  size_t Extent(Place place) const { return extents_[place]; }
  size_t Origin(Place place) const { return origins_[place]; }
  ByteRange Range(Place place, const void* origin) const;

  bool IsEmpty() const { return extents_[kOutput] == 0; }
  bool AllowsInPlace() const { return allows_in_place_; }
  // Whether the two parts of a split array, with these origins, share no element.
  bool AreApart(Place place, const void* re, const void* im) const;

  size_t Length(const ArrayAxis& axis, Place place) const {
    return axis.IsHalved() && elements[place] != Element::kReal ? axis.n / 2 + 1 : axis.n;
  }
  size_t ScalarsPerElement(Place place) const {
    return elements[place] == Element::kInterleaved ? 2 : 1;
  }

  const size_t scalar_bytes;
  ByPlace<Element> elements;
  std::vector<ArrayAxis> axes;
  Place middle = kOutput;  // where the complex axes are transformed
  size_t copy_scalars = 0;

 private:
  using Progression = loops::Progression;

  void ChooseKinds(qft_kind kind, const qft_nd_options& nd_options);
  void SetStrides(Place place, const ptrdiff_t* given, bool padded);
  void PlaceMiddle(bool in_input);
  bool IsNested(Place place, Progression extra, bool but_halved = false) const;
  bool CanWorkInPlace() const;

  ByPlace<size_t> extents_ = {}, origins_ = {};
  bool allows_in_place_ = false;
};

}  // namespace qft::internal
