// Checks a request for an array, and works out its kinds and strides.

#include "arrays/geometry.h"

#include <algorithm>
#include <cstdint>

#include "base/failure.h"
#include "plan/request.h"

namespace qft::internal {

namespace {

bool IsTrigonometric(qft_kind kind) { return kind >= QFT_DCT1 && kind <= QFT_DST4; }

void RequireKindOfArray(qft_kind kind, const qft_options& options) {
  RequireKnown(kind, QFT_C2R_PACKED, "kind",
               "QFT_R2C, QFT_C2R, QFT_C2C_FORWARD or another qft_kind");
  Require(IsFourier(kind) || IsTrigonometric(kind), QFT_ERROR_UNSUPPORTED, qft_kind_name(kind),
          " has one dimension only; r2c, c2r, c2c, dct1 to dct4 and dst1 to dst4 have more");
  RequireSplitSuits(kind, options);
}

}  // namespace

QFT_COLD Geometry::Geometry(qft_kind kind, size_t bytes_per_scalar, std::span<const size_t> shape,
                            const qft_nd_options& nd_options, const qft_options& options)
    : scalar_bytes(bytes_per_scalar) {
  RequireKindOfArray(kind, options);
  elements[kInput] = ElementOf(HasComplexInput(kind), options);
  elements[kOutput] = ElementOf(HasComplexOutput(kind), options);
  elements[kCopy] = Element::kInterleaved;

  RequireAddressableShape(shape);
  for (const size_t n : shape) axes.push_back({.n = n, .kind = std::nullopt, .strides = {}});
  SetKinds(kind, nd_options);

  const bool in_place = options.in_place != 0;
  SetStrides(kInput, nd_options.input_strides, in_place);
  SetStrides(kOutput, nd_options.output_strides, in_place);
  arrays_[kOutput].RequireDistinctElements();
  allows_in_place_ = CanWorkInPlace();
  if (kind == QFT_C2R && !IsEmpty()) ChooseMiddle(in_place || nd_options.overwrite_input != 0);
}

QFT_COLD void Geometry::SetKinds(qft_kind kind, const qft_nd_options& nd_options) {
  const bool lists_axes = nd_options.axes != nullptr;
  RequireListed(nd_options.axes, nd_options.axis_count);
  const size_t count = lists_axes ? nd_options.axis_count : axes.size();
  const bool halves = kind == QFT_R2C || kind == QFT_C2R;
  Require(count <= axes.size() && (count > 0 || !halves), QFT_ERROR_INVALID_ARGUMENT,
          qft_kind_name(kind), " cannot take ", count, " axes of ", axes.size(), "; use ",
          halves ? 1 : 0, " up to the rank");

  for (size_t i = 0; i < count; ++i) {
    const size_t index = lists_axes ? nd_options.axes[i] : i;
    Require(index < axes.size() && !axes[index].kind, QFT_ERROR_INVALID_ARGUMENT, "axis ", index,
            " is out of range or repeated; use each of 0 to ", axes.size() - 1, " at most once");
    qft_kind axis_kind = kind;
    const bool is_last = i + 1 == count;
    if (halves && !is_last) axis_kind = kind == QFT_R2C ? QFT_C2C_FORWARD : QFT_C2C_BACKWARD;
    if (nd_options.kinds != nullptr) {
      axis_kind = nd_options.kinds[i];
      Require(IsTrigonometric(kind) && IsTrigonometric(axis_kind), QFT_ERROR_UNSUPPORTED, "axis ",
              index, " has kind ", axis_kind, " in a plan of kind ", kind,
              "; only QFT_DCT1 to QFT_DST4 may be mixed");
    }
    RequireLength(axes[index].n, "length");
    axes[index].kind = axis_kind;
  }
}

// If no strides are given, the array is dense with its last axis fastest. With `pads_real_rows`,
// the rows of a dense real array then have room for their bins.
QFT_COLD void Geometry::SetStrides(Place place, const ptrdiff_t* given, bool pads_real_rows) {
  std::vector<size_t> lengths(axes.size());
  std::vector<size_t> rooms(axes.size());
  for (size_t i = 0; i < axes.size(); ++i) {
    const ArrayAxis& axis = axes[i];
    const bool is_padded = pads_real_rows && axis.IsHalved() && elements[place] == Element::kReal;
    lengths[i] = Length(axis, place);
    rooms[i] = is_padded ? 2 * (axis.n / 2 + 1) : lengths[i];
  }
  const size_t element_scalars = ScalarsPerElement(place);
  arrays_[place] = StridedArray(lengths, given, element_scalars, rooms);
  for (size_t i = 0; i < axes.size(); ++i) {
    // A stride that is never applied is given the value that makes the fastest plan.
    axes[i].strides[place] =
        lengths[i] < 2 ? static_cast<ptrdiff_t>(element_scalars) : arrays_[place].Stride(i);
  }
}

// A c2r must sweep its complex axes before the halved one, and so needs a complex array to work in.
QFT_COLD void Geometry::ChooseMiddle(bool may_overwrite_input) {
  const auto needs_complex_sweep = [](const ArrayAxis& axis) {
    return axis.kind == QFT_C2C_BACKWARD && axis.n > 1;
  };
  if (std::ranges::none_of(axes, needs_complex_sweep)) return;
  if (may_overwrite_input) {
    Require(HasDistinctElements(kInput), QFT_ERROR_OVERLAP,
            "the input is to be overwritten, but its strides may make two elements meet");
    middle = kInput;
  } else {
    SetStridesOfCopy();
    middle = kCopy;
  }
}

// The copy is dense, and its axes lie in memory in the order of the output's.
QFT_COLD void Geometry::SetStridesOfCopy() {
  std::vector<ArrayAxis*> finest_first;
  finest_first.reserve(axes.size());
  for (ArrayAxis& axis : axes) finest_first.push_back(&axis);
  std::ranges::stable_sort(finest_first, {},
                           [](const ArrayAxis* axis) { return Magnitude(axis->strides[kOutput]); });
  copy_scalars = ScalarsPerElement(kCopy);
  for (ArrayAxis* axis : finest_first) {
    axis->strides[kCopy] = static_cast<ptrdiff_t>(copy_scalars);
    copy_scalars *= Length(*axis, kCopy);
  }
}

// A call on split arrays may come here, so it must not allocate.
bool Geometry::NestsWith(Place place, Axes which, loops::Progression further_axis) const {
  std::array<loops::Progression, QFT_MAX_RANK + 1> all{};
  size_t count = 0;
  all[count++] = further_axis;
  for (const ArrayAxis& axis : axes) {
    if (which == Axes::kAllButHalved && axis.IsHalved()) continue;
    all[count++] = {.count = Length(axis, place), .stride = Magnitude(axis.strides[place])};
  }
  return loops::AreNested({all.data(), count});
}

bool Geometry::HasDistinctElements(Place place) const {
  const loops::Progression within_element = {.count = ScalarsPerElement(place), .stride = 1};
  return NestsWith(place, Axes::kAll, within_element);
}

// Each signal must start at the same address on both sides. Along a halved axis its samples and
// its bins then differ, so the scalars that either of them cover must be clear of other signals.
bool Geometry::CanWorkInPlace() const {
  if (IsSplit(kInput) != IsSplit(kOutput)) return false;
  const auto moves_signals = [](const ArrayAxis& axis) {
    return !axis.IsHalved() && axis.n > 1 && axis.strides[kInput] != axis.strides[kOutput];
  };
  if (std::ranges::any_of(axes, moves_signals)) return false;
  const auto halved = std::ranges::find_if(axes, &ArrayAxis::IsHalved);
  if (halved == axes.end()) return true;

  ptrdiff_t begin = 0;
  ptrdiff_t end = 0;
  for (const Place place : {kInput, kOutput}) {
    const ptrdiff_t last_element =
        static_cast<ptrdiff_t>(Length(*halved, place) - 1) * halved->strides[place];
    const ptrdiff_t highest_element = std::max<ptrdiff_t>(last_element, 0);
    begin = std::min(begin, last_element);
    end = std::max(end, highest_element + static_cast<ptrdiff_t>(ScalarsPerElement(place)));
  }
  const loops::Progression within_signal = {.count = static_cast<size_t>(end - begin), .stride = 1};
  return NestsWith(kOutput, Axes::kAllButHalved, within_signal);
}

// Parts whose ranges overlap may still be interleaved. The step from one to the other is then like
// a further axis of length 2.
bool Geometry::ArePartsApart(Place place, const void* re, const void* im) const {
  if (!IsSplit(place) || !Range(place, re).Overlaps(Range(place, im))) return true;
  return NestsWith(place, Axes::kAll, {.count = 2, .stride = BytesBetween(re, im) / scalar_bytes});
}

}  // namespace qft::internal
