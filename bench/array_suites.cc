// The suites for transforms over all the axes of a dense array, out of place. A reference transform
// of a large array would take too long, so the input is an array whose spectrum is known.

#include <numeric>

#include "loops.h"
#include "race.h"
#include "rival.h"

namespace qft::bench {

namespace {

using test::Exact;
using test::ExactComplex;
using Sizes = std::vector<size_t>;

size_t ElementsOf(const Sizes& shape) {
  return std::accumulate(shape.begin(), shape.end(), size_t{1}, std::multiplies());
}

// An array whose samples are a product of one noise signal along each axis. Its bins are then the
// product of those signals' transforms.
class SeparableArray {
 public:
  SeparableArray(qft_kind kind, const Sizes& shape) : real_(kind <= QFT_C2R), shape_(shape) {
    for (const size_t n : shape) {
      const std::vector<float> noise = test::Noise<float>(2 * n, n + samples_.size());
      std::vector<ExactComplex>& samples = samples_.emplace_back();
      for (size_t i = 0; i < n; ++i)
        samples.emplace_back(noise[2 * i], real_ ? 0 : noise[2 * i + 1]);
      bins_.push_back(test::Dft(samples, -1));
    }
  }

  size_t Scalars(bool bins) const { return ElementsOf(shape_) / shape_.back() * RowScalars(bins); }

  Exact At(bool bins, size_t scalar) const {
    const auto& factors = bins ? bins_ : samples_;
    const size_t parts = real_ && !bins ? 1 : 2;
    ExactComplex value = factors.back()[scalar % RowScalars(bins) / parts];
    size_t row = scalar / RowScalars(bins);
    for (size_t axis = shape_.size() - 1; axis-- > 0;) {
      value *= factors[axis][row % shape_[axis]];
      row /= shape_[axis];
    }
    return scalar % parts == 0 ? value.real() : value.imag();
  }

 private:
  size_t RowScalars(bool bins) const {
    if (!real_) return 2 * shape_.back();
    return bins ? 2 * (shape_.back() / 2 + 1) : shape_.back();
  }

  bool real_;
  Sizes shape_;
  std::vector<std::vector<ExactComplex>> samples_, bins_;
};

template <class T>
std::function<void()> OurArrayPlan(const ArrayRequest<T>& request) {
  const Options options{.isa = RaceIsa()};
  const std::shared_ptr<qft_nd_plan> plan =
      detail::Make<detail::Handle<qft_nd_plan, qft_nd_plan_destroy>>(
          qft_nd_plan_create, request.kind, detail::kPrecision<T>, request.shape.size(),
          request.shape.data(), nullptr, &options);
  return [=, workspace = Malloc<char>(qft_nd_plan_workspace_bytes(plan.get()))] {
    detail::CheckCall(qft_nd_execute(plan.get(), request.in, request.out, workspace.get()));
  };
}

template <class T>
Contenders ArrayContenders(qft_kind kind, const Sizes& shape) {
  const auto array = std::make_shared<SeparableArray>(kind, shape);
  const bool backward = kind == QFT_C2R;
  const auto input = std::make_shared<std::vector<T>>(array->Scalars(backward));
  for (size_t i = 0; i < input->size(); ++i) (*input)[i] = static_cast<T>(array->At(backward, i));
  const size_t outputs = array->Scalars(!backward);
  Contenders contenders;
  const auto add = [&](const std::string& name, auto allocate, const auto& plan) {
    const auto in = allocate(input->size());
    const auto out = allocate(outputs);
    const Planned<T> planned =
        plan(ArrayRequest<T>{.kind = kind, .shape = shape, .in = in.get(), .out = out.get()});
    if (!planned.run) return;
    const auto fill = [=] { std::ranges::copy(*input, in.get()); };
    const auto error = [=] {
      std::vector<Exact> actual;
      std::vector<Exact> expected;
      for (size_t i = 0; i < outputs; i += outputs / 10007 + 1) {
        actual.push_back(out.get()[i]);
        expected.push_back(array->At(!backward, i) *
                           (backward ? static_cast<Exact>(ElementsOf(shape)) : 1));
      }
      return test::RelativeError(actual, expected) / test::kRoundoff<T>;
    };
    fill();
    contenders.push_back({.name = name, .run = [in, run = planned.run] { run(); }, .error = error});
    if (planned.destroys_input) contenders.back().reset = fill;
  };
  add("qft", Malloc<T>,
      [](const ArrayRequest<T>& request) { return Planned<T>{OurArrayPlan(request)}; });
  for (const Rival& rival : Rivals()) {
    if (const auto plan = Pick<T>(rival.plan_float_array, rival.plan_double_array))
      add(rival.name, Allocate<T>, plan);
  }
  return contenders;
}

// A case is named after its last axis.
bool AddArraySuites() noexcept {
  if (ReleaseFolder() != nullptr) return false;
  std::vector<Sizes> shapes = {{1080, 1920}};
  for (size_t n = 4096; n >= 16; n /= 2) shapes.insert(shapes.begin(), {n, n});
  for (size_t n = 16; n <= 256; n *= 2) shapes.push_back({n, n, n});
  for (const auto& [kind, name] :
       {std::pair{QFT_R2C, "r2c"}, {QFT_C2R, "c2r"}, {QFT_C2C_FORWARD, "c2c"}}) {
    for (const Sizes& shape : shapes) {
      const std::string suite = std::string(name) + "_" + std::to_string(shape.size()) + "d";
      const auto named = [&](const char* more) {
        return suite + more + std::to_string(shape.back());
      };
      AddRace(named("/"), 1, [kind = kind, shape] { return ArrayContenders<float>(kind, shape); });
      AddRace(named("_double/"), 1,
              [kind = kind, shape] { return ArrayContenders<double>(kind, shape); });
    }
  }
  return true;
}

const bool kAddedArrays = AddArraySuites();

}  // namespace

}  // namespace qft::bench
