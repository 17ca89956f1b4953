// Holds transforms over arrays to their definition, for seeded shapes, axes and strides.
//
// The expected result is the oracle's one-dimensional transform along each axis in turn, on a dense
// array. Each plan runs between fences, with NaN in every gap, so a stray read or write shows.

#include <gmock/gmock.h>

#include <atomic>
#include <cmath>
#include <numeric>
#include <random>

#include "support/harness.h"

namespace qft::test {

namespace {

template <class T>
class NdArrays : public testing::Test {};
TYPED_TEST_SUITE(NdArrays, Precisions);

using Sizes = std::vector<size_t>;
using Strides = std::vector<ptrdiff_t>;

size_t Volume(const Sizes& shape) {
  return std::accumulate(shape.begin(), shape.end(), size_t{1}, std::multiplies());
}

struct NdCase {
  qft_kind kind;
  Sizes shape, axes;
  std::vector<qft_kind> kinds = {};
  Strides in_strides = {}, out_strides = {};
  Options options = {};
  bool same_buffer = false, overwrite = false;

  // The shape of a side, whose last transformed axis is halved if it has the bins of real signals.
  Sizes ShapeOf(bool complex) const {
    Sizes own = shape;
    if (complex && kind <= QFT_C2R) own[axes.back()] = own[axes.back()] / 2 + 1;
    return own;
  }
};

// Transforms a dense array along one axis, and updates its shape.
std::vector<Exact> AlongAxis(qft_kind kind, size_t n, size_t axis, Sizes& shape,
                             const std::vector<Exact>& values) {
  const size_t in_parts = HasComplexInput(kind) ? 2 : 1;
  const size_t out_parts = HasComplexOutput(kind) ? 2 : 1;
  const size_t stride = Volume({shape.begin() + static_cast<ptrdiff_t>(axis) + 1, shape.end()});
  const size_t lines = Volume(shape) / shape[axis];
  const size_t in_length = shape[axis];
  const size_t out_length = OutputScalars(kind, n) / out_parts;
  shape[axis] = out_length;

  std::vector<Exact> result(Volume(shape) * out_parts);
  for (size_t line = 0; line < lines; ++line) {
    // Where scalar i of this line lies, in an array of that length along the axis.
    const auto place_of = [&](size_t i, size_t length, size_t parts) {
      const size_t first_element = line / stride * length * stride + line % stride;
      const size_t element = first_element + i / parts * stride;
      return element * parts + i % parts;
    };
    std::vector<Exact> row(in_length * in_parts);
    for (size_t i = 0; i < row.size(); ++i) row[i] = values[place_of(i, in_length, in_parts)];
    row = ExpectedOutput(kind, n, row);
    for (size_t i = 0; i < row.size(); ++i) result[place_of(i, out_length, out_parts)] = row[i];
  }
  return result;
}

// An r2c starts with its halved axis, which is the last in the list, and a c2r ends with it.
std::vector<Exact> ExpectedArray(const NdCase& c, std::vector<Exact> values) {
  Sizes shape = c.ShapeOf(HasComplexInput(c.kind));
  for (size_t step = 0; step < c.axes.size(); ++step) {
    const size_t i = c.kind == QFT_R2C ? c.axes.size() - 1 - step : step;
    qft_kind kind = c.kinds.empty() ? c.kind : c.kinds[i];
    if (kind <= QFT_C2R && i + 1 < c.axes.size())
      kind = kind == QFT_R2C ? QFT_C2C_FORWARD : QFT_C2C_BACKWARD;
    values = AlongAxis(kind, c.shape[c.axes[i]], c.axes[i], shape, values);
  }
  return values;
}

// The memory of one side, between fences and with NaN in every gap. The imaginary parts of a split
// array follow its real parts.
template <class T>
struct FencedArray {
  FencedArray(const Sizes& shape, const Strides& strides, bool complex, bool split,
              size_t least_scalars = 0) {
    const size_t step = complex && !split ? 2 : 1;
    size_t extent = step;
    for (size_t i = 0; i < shape.size(); ++i) {
      extent += (shape[i] - 1) * std::abs(strides[i]) * step;
      if (strides[i] < 0) origin += (shape[i] - 1) * -strides[i] * step;
    }
    second = split && complex ? extent : 1;
    for (size_t index = 0; index < Volume(shape); ++index) {
      ptrdiff_t offset = 0;
      for (size_t i = shape.size(), rest = index; i-- > 0; rest /= shape[i])
        offset += static_cast<ptrdiff_t>(rest % shape[i]) * strides[i];
      places.push_back(origin + offset * step);
      if (complex) places.push_back(places.back() + second);
    }
    memory.emplace(std::max(split && complex ? 2 * extent : extent, least_scalars),
                   extent % 3 == 0 ? Fence::kBefore : Fence::kAfter, NAN);
  }

  size_t origin = 0;  // the place of element (0, 0, ...)
  size_t second;      // from a real part to its imaginary part
  Sizes places;       // of each scalar, in the order of a dense array
  std::optional<Fenced<T>> memory;
};

// Takes and returns dense scalars. It fails the test if anything but the output is written.
template <class T>
std::vector<T> RunNd(const NdCase& c, const std::vector<T>& input) {
  const size_t none = 0;
  const qft_nd_options nd{.axes = c.axes.empty() ? &none : c.axes.data(),
                          .axis_count = c.axes.size(),
                          .kinds = c.kinds.empty() ? nullptr : c.kinds.data(),
                          .input_strides = c.in_strides.data(),
                          .output_strides = c.out_strides.data(),
                          .overwrite_input = c.overwrite};
  const auto plan = detail::Make<detail::Handle<qft_nd_plan, qft_nd_plan_destroy>>(
      qft_nd_plan_create, c.kind, detail::kPrecision<T>, c.shape.size(), c.shape.data(), &nd,
      &c.options);
  const bool split = c.options.split_complex != 0;
  const FencedArray<T> out(c.ShapeOf(HasComplexOutput(c.kind)), c.out_strides,
                           HasComplexOutput(c.kind), split);
  const FencedArray<T> in(c.ShapeOf(HasComplexInput(c.kind)), c.in_strides, HasComplexInput(c.kind),
                          split, c.same_buffer ? out.memory->Values().size() : 0);
  T* const from = in.memory->Values().data();
  T* const to = c.same_buffer ? from : out.memory->Values().data();
  for (size_t i = 0; i < input.size(); ++i) from[in.places[i]] = input[i];
  if (!c.same_buffer && !c.overwrite) in.memory->MakeReadOnly();
  const Fenced<std::byte> workspace(qft_nd_plan_workspace_bytes(plan.get()), Fence::kAfter,
                                    std::byte{0xFF});
  T* const in_re = from + in.origin;
  T* const out_re = to + out.origin;
  void* const scratch = workspace.Values().data();
  if (split) {
    EXPECT_EQ(qft_nd_execute_split(plan.get(), in_re, in_re + in.second, out_re,
                                   out_re + out.second, scratch),
              QFT_OK);
  } else {
    EXPECT_EQ(qft_nd_execute(plan.get(), in_re, out_re, scratch), QFT_OK);
  }
  std::vector<T> result;
  for (const size_t place : out.places) result.push_back(std::exchange(to[place], NAN));
  EXPECT_TRUE(std::ranges::all_of(out.memory->All(), [](T value) { return std::isnan(value); }));
  return result;
}

// The strides of a dense array. If `untidy` is given, it puts the axes in any order, leaves gaps,
// and makes some axes run backwards.
Strides StridesFor(const Sizes& shape, std::mt19937* untidy = nullptr) {
  Sizes order(shape.size());
  std::iota(order.rbegin(), order.rend(), 0);
  for (size_t i = 1; untidy != nullptr && i < order.size(); ++i)
    std::swap(order[i], order[(*untidy)() % (i + 1)]);
  Strides strides(shape.size());
  for (ptrdiff_t next = 1; const size_t axis : order) {
    if (untidy != nullptr && (*untidy)() % 4 == 0) ++next;
    strides[axis] = untidy != nullptr && (*untidy)() % 4 == 0 ? -next : next;
    next *= static_cast<ptrdiff_t>(shape[axis]);
  }
  return strides;
}

NdCase Dense(qft_kind kind, const Sizes& shape, const Sizes& axes) {
  NdCase c{.kind = kind, .shape = shape, .axes = axes};
  c.in_strides = StridesFor(c.ShapeOf(HasComplexInput(kind)));
  c.out_strides = StridesFor(c.ShapeOf(HasComplexOutput(kind)));
  return c;
}

qft_kind DrawDctOrDst(std::mt19937& random) {
  return static_cast<qft_kind>(QFT_DCT1 + random() % 8);
}

// Draws up to five axes. Three in four are transformed, and are not always listed in order.
void DrawAxes(NdCase& c, size_t most_elements, std::mt19937& random) {
  constexpr size_t kLengths[] = {1, 1, 2, 3, 4, 5, 8, 9, 12, 16, 17, 30, 32, 64, 131};
  const size_t rank = 1 + random() % 5;
  for (size_t axis = 0; axis < rank; ++axis) {
    const size_t n = kLengths[random() % std::size(kLengths)];
    c.shape.push_back(n * Volume(c.shape) <= most_elements ? n : 2);
    const bool must_be_halved = c.kind <= QFT_C2R && c.axes.empty() && axis + 1 == rank;
    if (random() % 4 == 0 && !must_be_halved) continue;
    const bool is_listed_first = random() % 3 == 0;
    c.axes.insert(is_listed_first ? c.axes.begin() : c.axes.end(), axis);
  }
}

// Gives both sides strides that fit one buffer. An r2c or c2r gets padded dense rows, which it can
// have only if it is not split and halves its last axis.
void MakeInPlaceIfPossible(NdCase& c) {
  if (c.kind > QFT_C2R) {
    c.same_buffer = true;
    c.in_strides = c.out_strides;
  } else if (c.options.split_complex == 0 && c.axes.back() + 1 == c.shape.size()) {
    c.same_buffer = true;
    const Strides of_bins = StridesFor(c.ShapeOf(true));
    Strides of_reals = of_bins;
    for (size_t i = 0; i + 1 < of_reals.size(); ++i) of_reals[i] *= 2;
    c.in_strides = c.kind == QFT_R2C ? of_reals : of_bins;
    c.out_strides = c.kind == QFT_R2C ? of_bins : of_reals;
  }
}

NdCase RandomCase(uint32_t seed) {
  std::mt19937 random(seed);
  NdCase c{.kind = seed % 5 == 4 ? DrawDctOrDst(random) : kFourierKinds[seed % 5],
           .shape = {},
           .axes = {}};
  // One case in seven may be large enough to be cut into pieces.
  DrawAxes(c, seed % 7 == 0 ? 40000 : 2000, random);
  if (c.kind >= QFT_DCT1) {
    for (const size_t axis : c.axes)  // A DCT-I has no length 1.
      c.kinds.push_back(c.shape[axis] == 1 ? QFT_DST2 : DrawDctOrDst(random));
  }
  c.options.split_complex = c.kind < QFT_DCT1 && random() % 4 == 0;
  c.overwrite = random() % 3 == 0;
  const auto draw_strides = [&](bool complex) {
    const bool is_untidy = random() % 2 == 0;
    return StridesFor(c.ShapeOf(complex), is_untidy ? &random : nullptr);
  };
  c.in_strides = draw_strides(HasComplexInput(c.kind));
  c.out_strides = draw_strides(HasComplexOutput(c.kind));
  if (random() % 3 == 0) MakeInPlaceIfPossible(c);
  return c;
}

template <class T>
std::vector<T> NoiseFor(const NdCase& c) {
  const bool complex = HasComplexInput(c.kind);
  return Noise<T>(Volume(c.ShapeOf(complex)) * (complex ? 2 : 1), Volume(c.shape));
}

// The axes' errors add as squares. A small array has too few values for its error to average out,
// and is allowed twice as much.
double NdErrorLimit(const NdCase& c) {
  double squares = 0;
  for (size_t i = 0; i < c.axes.size(); ++i) {
    const qft_kind kind = c.kinds.empty() ? c.kind : c.kinds[i];
    const double limit = ErrorLimit(kind, std::max<size_t>(c.shape[c.axes[i]], 2));
    squares += limit * limit;
  }
  return std::sqrt(squares) * (Volume(c.shape) <= 64 ? 2 : 1);
}

template <class T>
void ExpectNdDefinition(NdCase c) {
  const std::vector<T> input = NoiseFor<T>(c);
  const std::vector<Exact> expected = ExpectedArray(c, Widen(input));
  for (const qft_isa isa : AvailableIsas()) {
    c.options.isa = isa;
    EXPECT_LE(RelativeError(Widen(RunNd(c, input)), expected) / kRoundoff<T>, NdErrorLimit(c))
        << qft_isa_name(isa);
  }
}

TYPED_TEST(NdArrays, RandomShapesAxesAndStrides) {
  for (uint32_t seed = 0; seed < (kSlowBuild ? 120 : 1000); ++seed) {
    const NdCase c = RandomCase(seed);
    SCOPED_TRACE(testing::Message() << "seed " << seed << ", kind " << c.kind << ", "
                                    << testing::PrintToString(c.shape));
    ExpectNdDefinition<TypeParam>(c);
  }
}

TYPED_TEST(NdArrays, ArraysThatAreTakenInPieces) {
  for (const qft_kind kind : {QFT_R2C, QFT_C2R, QFT_C2C_FORWARD, QFT_DCT2}) {
    ExpectNdDefinition<TypeParam>(Dense(kind, {601, 8, 8}, {1, 2}));
    if (kSlowBuild) continue;
    ExpectNdDefinition<TypeParam>(Dense(kind, {2, 35, 32, 36}, {1, 2, 3}));
    ExpectNdDefinition<TypeParam>(Dense(kind, {120, 160, 3}, {0, 1}));
    ExpectNdDefinition<TypeParam>(Dense(kind, {512, 256}, {0, 1}));
  }
}

TEST(NdArray, ThreadsShareOneTransformAndChangeNoBit) {
  for (NdCase c :
       {Dense(QFT_R2C, {600, 512}, {0, 1}), Dense(QFT_C2R, {48, 64, 96}, {0, 1, 2}),
        Dense(QFT_C2C_BACKWARD, {2, 512, 400}, {1, 2}), Dense(QFT_DCT2, {5000, 8, 8}, {1, 2})}) {
    const std::vector<float> input = NoiseFor<float>(c);
    const std::vector<float> alone = RunNd(c, input);
    std::atomic<size_t> tasks = 0;
    c.options = {.threads = 3, .parallel_for = ThreadPerTask, .pool = &tasks};
    EXPECT_TRUE(SameBits(RunNd(c, input), alone));
    EXPECT_GE(tasks, 3);
  }
}

TEST(NdArray, AMemberOfABatchHasItsBitsWhereverItLies) {
  const NdCase c = Dense(QFT_R2C, {301, 12, 20}, {1, 2});
  constexpr ptrdiff_t kInScalars = ptrdiff_t{12} * 20;
  constexpr ptrdiff_t kOutScalars = ptrdiff_t{12} * 11 * 2;
  std::vector<float> input(Volume(c.shape), NAN);
  const std::vector<float> image = Noise<float>(kInScalars, 1);
  for (const ptrdiff_t member : {0, 150, 300})
    std::ranges::copy(image, input.begin() + member * kInScalars);
  const std::vector<float> out = RunNd(c, input);
  for (const ptrdiff_t member : {150, 300}) {
    EXPECT_TRUE(
        std::equal(out.begin(), out.begin() + kOutScalars, out.begin() + member * kOutScalars));
  }
}

TEST(NdArray, RoundTripsInPlaceWithEachNormalization) {
  // The array has 30 samples of 3, so DC is 90 before it is scaled.
  for (const auto& [norm, dc] : {std::pair{QFT_NORM_BACKWARD, 90.0},
                                 {QFT_NORM_ORTHO, 90 / std::sqrt(30)},
                                 {QFT_NORM_FORWARD, 3.0}}) {
    const NdPlan<double, QFT_R2C> forward({6, 1, 5}, {}, {.normalization = norm, .in_place = 1});
    const NdPlan<double, QFT_C2R> backward({6, 1, 5}, {}, {.normalization = norm, .in_place = 1});
    std::vector<std::complex<double>> bins(forward.OutputSize());
    const std::span<double> reals(reinterpret_cast<double*>(bins.data()), 36);
    std::ranges::fill(reals, 3);
    Workspace workspace(forward.WorkspaceBytes() + backward.WorkspaceBytes());
    ASSERT_EQ(forward.Execute(reals, bins, workspace), QFT_OK);
    EXPECT_NEAR(bins[0].real(), dc, 1e-13);
    std::vector<double> elsewhere(36);
    EXPECT_EQ(backward.Execute(bins, elsewhere, workspace), QFT_ERROR_WRONG_CALL);
    ASSERT_EQ(backward.Execute(bins, reals, workspace), QFT_OK);
    EXPECT_NEAR(reals[34], 3, 1e-14);
  }
}

TEST(NdArray, AnInputMayRepeatAndASpanStartsAtTheLowestAddress) {
  const NdPlan<float, QFT_R2C> plan({3, 2}, {.input_strides = {0, -1}, .output_strides = {-2, 1}});
  const std::vector<float> in = {1, 5};
  std::vector<std::complex<float>> out(plan.OutputSize());
  Workspace workspace = plan.MakeWorkspace();
  ASSERT_EQ(plan.Execute(in, out, workspace), QFT_OK);
  EXPECT_EQ(out, (std::vector<std::complex<float>>{0, 0, 0, 0, 18, 12}));
}

TEST(NdArray, TheWorkspaceIsASmallPartOfALargeArray) {
  for (const Sizes& shape : {Sizes{4096, 4096}, Sizes{1080, 1920}, Sizes{256, 256, 256}}) {
    const size_t limit = Volume(shape) * sizeof(float) / 16;  // of the real array
    EXPECT_LT((NdPlan<float, QFT_C2C_FORWARD>(shape).WorkspaceBytes()), 2 * limit);
    EXPECT_LT((NdPlan<float, QFT_R2C>(shape).WorkspaceBytes()), limit);
    EXPECT_LT((NdPlan<float, QFT_C2R>(shape, {.overwrite_input = true}).WorkspaceBytes()), limit);
  }
}

TEST(NdArray, BadRequestsNameTheirCause) {
  const auto refuses = [](const char* cause, const Sizes& shape, const NdOptions& nd,
                          const Options& options = {}) {
    EXPECT_THAT(([&] { return NdPlan<float, QFT_C2R>(shape, nd, options); }),
                testing::ThrowsMessage<Error>(testing::HasSubstr(cause)));
  };
  refuses("length 0", {4, 0}, {});
  refuses("rank 65", Sizes(65, 1), {});
  refuses("overflows", Sizes(4, 1 << 20), {});
  refuses("overflows", {4, 4}, {.input_strides = {PTRDIFF_MIN, 1}});
  refuses("0 axes", {4, 4}, {.axes = Sizes{}});
  refuses("axis 2", {4, 4}, {.axes = Sizes{2}});
  refuses("axis 1 is out of range or repeated", {4, 4}, {.axes = Sizes{1, 1}});
  refuses("may be mixed", {4, 4}, {.kinds = {QFT_DCT2, QFT_DST2}});
  refuses("needs 2", {4, 4}, {.output_strides = {1}});
  refuses("two elements meet", {4, 4}, {.output_strides = {3, 1}});
  refuses("to be overwritten", {4, 4}, {.input_strides = {0, 1}, .overwrite_input = true});
  refuses("takes only", {4, 4}, {}, {.bin_count = 2});
  EXPECT_THROW((NdPlan<float, QFT_MDCT>({4, 4})), Error);
  EXPECT_THROW((NdPlan<float, QFT_DCT1>({4, 1})), Error);
}

TEST(NdArray, BadCallsWriteNothing) {
  const NdPlan<float, QFT_C2C_FORWARD> transposing({4, 4}, {.output_strides = {1, 4}});
  const NdPlan<float, QFT_C2C_FORWARD> split(
      {4, 4}, {.input_strides = {8, 2}, .output_strides = {8, 2}}, {.split_complex = 1});
  std::vector<float> data(100, 7);
  float* const x = data.data();
  Workspace workspace(transposing.WorkspaceBytes() + split.WorkspaceBytes());
  void* const room = workspace.data();
  EXPECT_EQ(qft_nd_execute(transposing.Get(), x, x, room), QFT_ERROR_OVERLAP);
  EXPECT_EQ(qft_nd_execute(transposing.Get(), x, x + 31, room), QFT_ERROR_OVERLAP);
  EXPECT_EQ(qft_nd_execute(transposing.Get(), x, x + 32, x + 60), QFT_ERROR_OVERLAP);
  EXPECT_EQ(qft_nd_execute(transposing.Get(), nullptr, x, room), QFT_ERROR_NULL_POINTER);
  EXPECT_EQ(qft_nd_execute(transposing.Get(), x, reinterpret_cast<char*>(x + 40) + 1, room),
            QFT_ERROR_MISALIGNED);
  EXPECT_EQ(qft_nd_execute(split.Get(), x, x + 32, room), QFT_ERROR_WRONG_CALL);
  EXPECT_EQ(qft_nd_execute_split(split.Get(), x, x + 1, x + 40, x + 42, room), QFT_ERROR_OVERLAP);
  EXPECT_EQ(transposing.Execute({}, {}, workspace), QFT_ERROR_BUFFER_SIZE);
  EXPECT_THAT(data, testing::Each(7));
  EXPECT_EQ(qft_nd_execute_split(split.Get(), x + 1, x, x + 1, x, room), QFT_OK);
  EXPECT_EQ(x[0], 112);
  const NdPlan<float, QFT_C2R> empty({0, 4, 4}, {.axes = Sizes{1, 2}});
  EXPECT_EQ(qft_nd_execute(empty.Get(), nullptr, nullptr, nullptr), QFT_OK);
}

}  // namespace

}  // namespace qft::test
