#include "arrays/geometry.h"

#include <algorithm>

#include "base/failure.h"

namespace qft::internal {

namespace {

// No sum of a few offsets or counts up to this size overflows, in bytes.
constexpr size_t kMostScalars = PTRDIFF_MAX / (sizeof(size_t) == 4 ? 32 : 128);

bool IsTrigonometric(qft_kind kind) { return kind >= QFT_DCT1 && kind <= QFT_DST4; }

Element ElementOf(bool complex, const qft_options& options) {
  return !complex                     ? Element::kReal
         : options.split_complex != 0 ? Element::kSplit
                                      : Element::kInterleaved;
}

size_t CheckedProduct(size_t a, size_t b) {
  Require(b == 0 || a <= kMostScalars / b, QFT_ERROR_OVERFLOW,
          "the array overflows; it may have, and span, up to ", kMostScalars, " scalars");
  return a * b;
}

}  // namespace

Geometry::Geometry(qft_kind kind, size_t bytes, std::span<const size_t> shape,
                   const qft_nd_options& nd_options, const qft_options& options)
    : scalar_bytes(bytes),
      elements{ElementOf(HasComplexInput(kind), options),
               ElementOf(HasComplexOutput(kind), options), Element::kInterleaved} {
  RequireKnown(kind, QFT_C2R_PACKED, "kind",
               "QFT_R2C, QFT_C2R, QFT_C2C_FORWARD or another qft_kind");
  Require(IsFourier(kind) || IsTrigonometric(kind), QFT_ERROR_UNSUPPORTED, qft_kind_name(kind),
          " has one dimension only; r2c, c2r, c2c, dct1 to dct4 and dst1 to dst4 have more");
  Require(options.split_complex == 0 || IsFourier(kind), QFT_ERROR_UNSUPPORTED,
          "split_complex needs a transform with a complex side");
  Require(options.in_place == 0 || options.split_complex == 0 || IsComplex(kind),
          QFT_ERROR_UNSUPPORTED, "in_place with split_complex is for c2c only");
  size_t count = 2;
  for (const size_t n : shape) {
    axes.push_back({n, std::nullopt, {}});
    count = CheckedProduct(count, std::max<size_t>(n, 1));
  }
  ChooseKinds(kind, nd_options);
  SetStrides(kInput, nd_options.input_strides, options.in_place != 0);
  SetStrides(kOutput, nd_options.output_strides, options.in_place != 0);
  Require(IsEmpty() || IsNested(kOutput, {ScalarsPerElement(kOutput), 1}), QFT_ERROR_OVERLAP,
          "the output's strides may make two elements meet; each must step over all that the "
          "smaller ones reach");
  allows_in_place_ = CanWorkInPlace();
  if (kind == QFT_C2R && !IsEmpty())
    PlaceMiddle(options.in_place != 0 || nd_options.overwrite_input != 0);
}

void Geometry::ChooseKinds(qft_kind kind, const qft_nd_options& nd_options) {
  Require(nd_options.axes != nullptr || nd_options.axis_count == 0, QFT_ERROR_NULL_POINTER,
          "axis_count is ", nd_options.axis_count, ", but the axes are null");
  const size_t count = nd_options.axes != nullptr ? nd_options.axis_count : axes.size();
  const bool halves = kind == QFT_R2C || kind == QFT_C2R;
  Require(count <= axes.size() && (count > 0 || !halves), QFT_ERROR_INVALID_ARGUMENT,
          qft_kind_name(kind), " cannot take ", count, " axes of ", axes.size(), "; use ",
          halves ? 1 : 0, " up to the rank");
  for (size_t i = 0; i < count; ++i) {
    const size_t index = nd_options.axes != nullptr ? nd_options.axes[i] : i;
    Require(index < axes.size() && !axes[index].kind, QFT_ERROR_INVALID_ARGUMENT, "axis ", index,
            " is out of range or repeated; use each of 0 to ", axes.size() - 1, " at most once");
    qft_kind own = kind;
    if (halves && i + 1 < count) own = kind == QFT_R2C ? QFT_C2C_FORWARD : QFT_C2C_BACKWARD;
    if (nd_options.kinds != nullptr) {
      own = nd_options.kinds[i];
      Require(IsTrigonometric(kind) && IsTrigonometric(own), QFT_ERROR_UNSUPPORTED, "axis ", index,
              " has kind ", own, " in a plan of kind ", kind,
              "; only QFT_DCT1 to QFT_DST4 may be mixed");
    }
    RequireLength(axes[index].n, "length");
    axes[index].kind = own;
  }
}

// With `padded`, dense real rows have room for their bins.
void Geometry::SetStrides(Place place, const ptrdiff_t* given, bool padded) {
  size_t dense = ScalarsPerElement(place);
  size_t span = 0;
  size_t below = 0;
  for (size_t i = axes.size(); i-- > 0;) {
    const size_t length = Length(axes[i], place);
    const size_t stride = length < 2 ? ScalarsPerElement(place)
                          : given != nullptr
                              ? CheckedProduct(Magnitude(given[i]), ScalarsPerElement(place))
                              : dense;
    const bool backwards = given != nullptr && given[i] < 0 && length > 1;
    axes[i].strides[place] = static_cast<ptrdiff_t>(stride) * (backwards ? -1 : 1);
    const size_t reach = CheckedProduct(stride, std::max<size_t>(length, 1) - 1);
    span = CheckedProduct(span + reach, 1);
    below += backwards ? reach : 0;
    dense = CheckedProduct(dense, padded && axes[i].IsHalved() && elements[place] == Element::kReal
                                      ? axes[i].n / 2 * 2 + 2
                                      : length);
  }
  extents_[place] = dense == 0 ? 0 : span / ScalarsPerElement(place) + 1;
  origins_[place] = dense == 0 ? 0 : below / ScalarsPerElement(place);
}

// The copy is dense, with its axes in the order of the output's.
void Geometry::PlaceMiddle(bool in_input) {
  const auto is_complex = [](const ArrayAxis& axis) {
    return axis.kind == QFT_C2C_BACKWARD && axis.n > 1;
  };
  if (std::ranges::none_of(axes, is_complex)) return;
  middle = in_input ? kInput : kCopy;
  Require(!in_input || IsNested(kInput, {ScalarsPerElement(kInput), 1}), QFT_ERROR_OVERLAP,
          "the input is to be overwritten, but its strides may make two elements meet");
  if (in_input) return;
  std::vector<ArrayAxis*> order;
  order.reserve(axes.size());
  for (ArrayAxis& axis : axes) order.push_back(&axis);
  std::ranges::stable_sort(order, {},
                           [](const ArrayAxis* axis) { return Magnitude(axis->strides[kOutput]); });
  copy_scalars = 2;
  for (ArrayAxis* axis : order) {
    axis->strides[kCopy] = static_cast<ptrdiff_t>(copy_scalars);
    copy_scalars *= Length(*axis, kCopy);
  }
}

// Whether each step clears all that the smaller ones reach, which shows that no two scalars meet.
bool Geometry::IsNested(Place place, Progression extra, bool but_halved) const {
  std::array<Progression, QFT_MAX_RANK + 1> steps{};
  size_t count = 0;
  steps[count++] = extra;
  for (const ArrayAxis& axis : axes) {
    if (!but_halved || !axis.IsHalved())
      steps[count++] = {Length(axis, place), Magnitude(axis.strides[place])};
  }
  return loops::AreNested({steps.data(), count});
}

bool Geometry::CanWorkInPlace() const {
  if ((elements[kInput] == Element::kSplit) != (elements[kOutput] == Element::kSplit)) return false;
  const ArrayAxis* halved = nullptr;
  for (const ArrayAxis& axis : axes) {
    if (axis.IsHalved()) halved = &axis;
    if (!axis.IsHalved() && axis.n > 1 && axis.strides[kInput] != axis.strides[kOutput])
      return false;
  }
  if (halved == nullptr) return true;
  ptrdiff_t lowest = 0;
  ptrdiff_t highest = 0;
  for (const Place place : {kInput, kOutput}) {
    const ptrdiff_t last =
        static_cast<ptrdiff_t>(Length(*halved, place) - 1) * halved->strides[place];
    lowest = std::min(lowest, last);
    highest = std::max(highest, std::max<ptrdiff_t>(last, 0) +
                                    static_cast<ptrdiff_t>(ScalarsPerElement(place)) - 1);
  }
  return IsNested(kOutput, {static_cast<size_t>(highest - lowest + 1), 1}, true);
}

ByteRange Geometry::Range(Place place, const void* origin) const {
  const size_t element_bytes = ScalarsPerElement(place) * scalar_bytes;
  const uintptr_t lowest = reinterpret_cast<uintptr_t>(origin) - origins_[place] * element_bytes;
  return {lowest, lowest + extents_[place] * element_bytes};
}

bool Geometry::AreApart(Place place, const void* re, const void* im) const {
  if (elements[place] != Element::kSplit || !Range(place, re).Overlaps(Range(place, im)))
    return true;
  const auto bytes =
      static_cast<ptrdiff_t>(reinterpret_cast<uintptr_t>(im) - reinterpret_cast<uintptr_t>(re));
  return IsNested(place, {2, Magnitude(bytes) / scalar_bytes});
}

}  // namespace qft::internal
