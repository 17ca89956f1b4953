// The plans of transforms: along the rows of a batch, and over the axes of an array.

#include "transforms.h"

#include <nanobind/stl/tuple.h>

#include <utility>
#include <vector>

#include "loops/loops.h"

namespace qft::python {

LinePlan::LinePlan(int kind, bool wide, size_t n, int norm, Division division, Steps in, Steps out,
                   size_t typical_count, size_t input_length, int algorithm) {
  Options options = DividedAs(division);
  options.algorithm = static_cast<qft_algorithm>(algorithm);
  options.normalization = static_cast<qft_normalization>(norm);
  options.input = {in.first, in.second};
  options.output = {out.first, out.second};
  options.typical_count = typical_count;
  options.input_length = input_length;
  plan = MakeAndCount<decltype(plan)>(qft_plan_create, static_cast<qft_kind>(kind),
                                      PrecisionOf(wide), n, &options);
}

void LinePlan::Execute(nb::handle in, nb::handle out, size_t count) const {
  const Buffer from(in);
  const Buffer to(out);
  Run(to.Bytes(), qft_plan_workspace_bytes(plan.get()), [&](void* workspace) {
    return qft_execute(plan.get(), from.Data(), to.Data(), count, workspace);
  });
}

namespace {

struct ArrayPlan : Cached {
  ArrayPlan(int kind, bool wide, const std::vector<size_t>& shape, int norm, Division division,
            const std::vector<size_t>& axes, const std::vector<ptrdiff_t>& strides,
            bool overwrite) {
    Options options = DividedAs(division);
    options.normalization = static_cast<qft_normalization>(norm);
    const qft_nd_options nd_options{.axes = axes.data(),
                                    .axis_count = axes.size(),
                                    .input_strides = strides.data(),
                                    .overwrite_input = overwrite ? 1 : 0};
    plan = MakeAndCount<decltype(plan)>(qft_nd_plan_create, static_cast<qft_kind>(kind),
                                        PrecisionOf(wide), shape.size(), shape.data(), &nd_options,
                                        &options);
  }

  // The plan knows the size of its batch. The count is taken so that both plans are called alike.
  void Execute(nb::handle in, nb::handle out, size_t /*count*/) const {
    const Buffer from(in);
    const Buffer to(out);
    Run(to.Bytes(), qft_nd_plan_workspace_bytes(plan.get()), [&](void* workspace) {
      return qft_nd_execute(plan.get(), from.Data(), to.Data(), workspace);
    });
  }

  detail::Handle<qft_nd_plan, qft_nd_plan_destroy> plan;
};

using LoopTuple = std::tuple<ptrdiff_t, ptrdiff_t, ptrdiff_t>;  // a length and its two strides

// The loops that walk these axes, from the one with the smallest second stride outwards.
std::vector<LoopTuple> MergeAxes(const std::vector<LoopTuple>& axes) {
  std::vector<loops::Loop> given;
  given.reserve(axes.size());
  for (const auto& [n, in, out] : axes) given.push_back({.n = n, .strides = {in, out}});
  std::vector<LoopTuple> merged;
  for (const loops::Loop& loop : loops::MergeLoops(given, loops::kOut))
    merged.emplace_back(loop.n, loop.strides[loops::kIn], loop.strides[loops::kOut]);
  return merged;
}

}  // namespace

void BindTransforms(nb::module_& module) {
  nb::class_<LinePlan, Cached>(module, "LinePlan", nb::is_weak_referenceable())
      .def(nb::init<int, bool, size_t, int, Division, Steps, Steps, size_t, size_t, int>())
      .def("execute", &LinePlan::Execute);
  nb::class_<ArrayPlan, Cached>(module, "ArrayPlan")
      .def(nb::init<int, bool, const std::vector<size_t>&, int, Division,
                    const std::vector<size_t>&, const std::vector<ptrdiff_t>&, bool>())
      .def("execute", &ArrayPlan::Execute);
  module.def("merge_axes", MergeAxes);
  module.def("next_fast_length", qft_next_fast_length);
}

}  // namespace qft::python
