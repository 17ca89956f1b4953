// Makes a plan from a request, and checks the buffers of a call against the plan's layouts.

#include "plan/plan.h"

#include <algorithm>

#include "base/failure.h"
#include "plan/pipeline.h"
#include "plan/request.h"
#include "transforms/named/algorithm.h"

namespace qft::internal {

namespace {

enum class CallSide { kIn, kOut };

// Throws if a signal of that side is too large to address.
Layout LayoutOfSide(const Problem& job, const qft_options& options, CallSide side) {
  const bool is_input = side == CallSide::kIn;
  const bool is_complex = is_input ? HasComplexInput(job.kind) : HasComplexOutput(job.kind);
  const size_t element_scalars = is_complex ? 2 : 1;
  const size_t signal_scalars = is_input ? job.InputScalars() : job.OutputScalars();

  // In place, the default distance leaves room for the longer of the two sides. If either side is
  // complex, that room is a whole number of complex values.
  size_t room_scalars = signal_scalars;
  if (options.in_place != 0 || job.WorksInBuffer()) {
    room_scalars =
        RoundUp(std::max(job.InputScalars(), job.OutputScalars()), IsFourier(job.kind) ? 2 : 1);
  }
  const Layout layout(is_input ? options.input : options.output, signal_scalars / element_scalars,
                      room_scalars / element_scalars, ElementOf(is_complex, options),
                      job.scalar_bytes);
  layout.RequireAddressable(is_input ? "input" : "output");
  return layout;
}

// Tells the job how its signals can be reached, and how many of them a call is likely to have.
void ApplyLayouts(Problem& job, const Layout& in, const Layout& out) {
  job.source.access = in.HowToAccess();
  job.sink.access = out.HowToAccess();
  job.typical_count = out.Channels() != 0 ? out.Channels() : in.Channels();
  const auto is_stereo = [](const Layout& side) {
    return side.Stride() == 2 && side.Distance() == 1 && !side.IsSplit();
  };
  job.is_stereo = is_stereo(in) && is_stereo(out);

  const bool sides_are_alike =
      HasComplexInput(job.kind) == HasComplexOutput(job.kind) && in.Stride() == out.Stride();
  Require(!job.WorksInBuffer() || job.IsRows() || sides_are_alike, QFT_ERROR_UNSUPPORTED,
          "the in-place QFT needs one stride on both sides, which for r2c and c2r is 1");
}

template <class T>
class TypedPlan final : public qft_plan {
 public:
  TypedPlan(const Design& design, const Layout& in, const Layout& out, const qft_options& options,
            std::string recipe_text, TransformPtr<T> transform = nullptr)
      : qft_plan(design, in, out, options, std::move(recipe_text)),
        pipeline_(design, std::move(transform)) {
    workers.Reserve(pipeline_.WorkspaceScalars() * sizeof(T));
    stored_constants = pipeline_.Inner()->StoredConstants();
    if (workers.AreIdleOn(pipeline_.MostBareSignals() * job.n)) {
      one_signal = pipeline_.ForOneSignal();
      most_direct_signals_ = pipeline_.MostBareSignals();
    }
    const bool takes_plain_calls = !job.fixed_point && options.split_complex == 0;
    if (takes_plain_calls && !job.WorksInBuffer())
      quick_check = QuickCheck(input, output, sizeof(T), workers.WorkspaceBytes());
  }

  void RunPlain(const void* in, void* out, size_t count, void* workspace) const noexcept override {
    if constexpr (std::is_floating_point_v<T>) {  // Fixed point takes no plain call.
      if (count > most_direct_signals_) return Run(UnsplitBuffers(in, out, count, workspace));
      pipeline_.Inner()->Run({input.View<const T>(in), output.View<T>(out), count},
                             workers.Share<T>(workspace, 0));
    }
  }

  QFT_NOINLINE void Run(const Buffers& buffers) const noexcept override {
    const auto in = input.View<const T>(buffers.in.first, buffers.in.second);
    const auto out = output.View<T>(buffers.out.first, buffers.out.second);
    pipeline_.Run(workers, Batch<T>(in, out, buffers.count, Ahead(), buffers.exponents),
                  buffers.workspace);
  }

 private:
  Pipeline<T> pipeline_;
  size_t most_direct_signals_ = 0;  // that need neither the workers nor the pipeline's loop
};

}  // namespace

// To the pipeline, it is a complex transform that reads and writes only so many scalars.
template <class T>
QFT_COLD std::unique_ptr<qft_plan> PlanOfRows(RowTransform<T> rows, RowSide input, RowSide output,
                                              const qft_options& options) {
  const auto layout_of = [&](RowSide side, qft_layout given, const char* name) {
    const Layout layout(given, side.length, side.length, ElementOf(side.is_complex, options),
                        sizeof(T));
    layout.RequireAddressable(name);
    return layout;
  };
  const Layout in = layout_of(input, options.input, "input");
  const Layout out = layout_of(output, options.output, "output");
  const Problem solved{.kind = QFT_C2C_FORWARD,
                       .n = std::max(input.length, output.length),
                       .scalar_bytes = sizeof(T),
                       .target = WidestTarget<T>(options),
                       .source = {.scalars = input.Scalars()},
                       .sink = {.other_scalars = output.Scalars()}};
  Design design{.job = solved,
                .recipe = {.strategy = nullptr, .problem = solved, .cost = 0, .group = rows.group}};
  ApplyLayouts(design.job, in, out);
  return std::make_unique<TypedPlan<T>>(design, in, out, options, std::move(rows.description),
                                        std::move(rows.transform));
}

template std::unique_ptr<qft_plan> PlanOfRows(RowTransform<float>, RowSide, RowSide,
                                              const qft_options&);
#if QFT_DOUBLE
template std::unique_ptr<qft_plan> PlanOfRows(RowTransform<double>, RowSide, RowSide,
                                              const qft_options&);
#endif

}  // namespace qft::internal

using namespace qft::internal;

std::unique_ptr<qft_plan> qft_plan::Create(qft_kind kind, qft_precision precision, size_t n,
                                           const qft_options& options) {
  Problem job = Pose(kind, precision, n, options);
  const Layout in = LayoutOfSide(job, options, CallSide::kIn);
  const Layout out = LayoutOfSide(job, options, CallSide::kOut);
  RequireSplitSuits(job.kind, options);
  ApplyLayouts(job, in, out);
  const Design design = DesignChecked(job, options);

  const auto create = [&]<class T>(T /*type*/) -> std::unique_ptr<qft_plan> {
    return std::make_unique<TypedPlan<T>>(design, in, out, options, Describe(design));
  };
#if QFT_FIXED_POINT
  if (job.fixed_point) return precision == QFT_Q15 ? create(int16_t()) : create(int32_t());
#endif
  return WithReal<std::unique_ptr<qft_plan>>(precision, create);
}

qft_plan::qft_plan(const Design& design, const Layout& in, const Layout& out,
                   const qft_options& options, std::string recipe_text)
    : input(in),
      output(out),
      job(design.job),
      isa(IsaOf(design.recipe.problem.target)),
      description(std::move(recipe_text) + DescribeError(job)),
      workers(options) {}

EntryPoint qft_plan::RightEntryPoint() const noexcept {
  if (job.fixed_point) return EntryPoint::kFixed;
  return input.IsSplit() || output.IsSplit() ? EntryPoint::kSplit : EntryPoint::kPlain;
}

bool qft_plan::BuffersCollide(const Buffers& buffers) const noexcept {
  const auto& [in, out, count, workspace, exponents] = buffers;
  const ByteRange workspace_range = ByteRange::Of(workspace, workers.WorkspaceBytes());
  const ByteRange exponents_range =
      ByteRange::Of(exponents, job.fixed_point ? count * sizeof(int32_t) : 0);
  const bool in_place = in.first == out.first && in.second == out.second;

  // Each array must be clear of the workspace and the exponents, and the input of the output.
  for (const ByteRange read : {input.Range(in.first, count), input.Range(in.second, count)}) {
    for (const ByteRange written :
         {output.Range(out.first, count), output.Range(out.second, count)}) {
      if (!AreApart(read, workspace_range, exponents_range) ||
          !AreApart(written, workspace_range, exponents_range) ||
          (!in_place && read.Overlaps(written)))
        return true;
    }
  }

  // No element of the output may be written twice.
  if (count > output.MostDisjointSignals()) return true;
  if (output.IsSplit() && output.MayCollide(out.first, out.second, count)) return true;
  if (!in_place) return false;

  // In place, no signal's result may land on the input of another.
  if (input.IsSplit() != output.IsSplit()) return true;
  if (input.IsSplit() && !input.HasStrideOf(output)) return true;
  return !input.AllowsInPlace(output, count);
}

qft_status qft_plan::Check(EntryPoint entry, Buffers& buffers) const noexcept {
  if (entry != RightEntryPoint()) return QFT_ERROR_WRONG_CALL;
  auto& [in, out, count, workspace, exponents] = buffers;
  if (!input.IsSplit()) in.second = in.first;
  if (!output.IsSplit()) out.second = out.first;
  if (count == 0) return QFT_OK;

  if (workspace == nullptr) return QFT_ERROR_NULL_POINTER;
  if (const qft_status status =
          CheckPointers({in.first, in.second, out.first, out.second}, job.scalar_bytes))
    return status;
  if (count > input.MostSignals() || count > output.MostSignals()) return QFT_ERROR_OVERFLOW;
  if (job.fixed_point) {
    if (const qft_status status = CheckPointers({exponents}, sizeof(int32_t))) return status;
  }
  if (BuffersCollide(buffers)) return QFT_ERROR_OVERLAP;
  if (job.WorksInBuffer() && in.first != out.first) return QFT_ERROR_WRONG_CALL;
  return QFT_OK;
}
