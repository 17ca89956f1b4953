#include "plan/plan.h"

#include <algorithm>

#include "base/failure.h"
#include "plan/pipeline.h"
#include "plan/request.h"
#include "transforms/named/algorithm.h"

namespace qft::internal {

namespace {

Layout SideLayout(const Problem& problem, const qft_options& options, bool input) {
  const bool complex = input ? HasComplexInput(problem.kind) : HasComplexOutput(problem.kind);
  const bool split = options.split_complex != 0;
  const size_t length =
      (input ? problem.InputScalars() : problem.OutputScalars()) / (complex ? 2 : 1);
  size_t room = length;
  if (options.in_place != 0 || problem.WorksInBuffer())
    room = RoundUp(std::max(problem.InputScalars(), problem.OutputScalars()),
                   IsFourier(problem.kind) ? 2 : 1) /
           (complex ? 2 : 1);
  const Element element = !complex ? Element::kReal
                          : split  ? Element::kSplit
                                   : Element::kInterleaved;
  const Layout layout(input ? options.input : options.output, length, room, element,
                      problem.scalar_bytes);
  layout.RequireAddressable(input ? "input" : "output");
  return layout;
}

template <class T>
class TypedPlan final : public qft_plan {
 public:
  TypedPlan(const Design& design, const Layout& in, const Layout& out, const qft_options& options)
      : qft_plan(design, in, out, options), pipeline_(design) {
    workers.Reserve(pipeline_.WorkspaceScalars() * sizeof(T));
    stored_constants = pipeline_.Inner()->StoredConstants();
    if (options.flush_denormals == 0) one_signal = pipeline_.ForOneSignal();
    if (!job.fixed_point && !job.WorksInBuffer() && options.split_complex == 0)
      quick_check = {input, output, sizeof(T), workers.WorkspaceBytes()};
  }

  QFT_FLATTEN void RunPlain(const void* in, void* out, size_t count,
                            void* workspace) const noexcept override {
    Run({{in, in}, {out, out}, count, workspace, nullptr});
  }

  void Run(const Buffers& buffers) const noexcept override {
    const auto in = input.View<const T>(buffers.in.first, buffers.in.second);
    const auto out = output.View<T>(buffers.out.first, buffers.out.second);
    pipeline_.Run(workers, {in, out, buffers.count, {}, buffers.exponents}, buffers.workspace);
  }

 private:
  Pipeline<T> pipeline_;
};

}  // namespace

}  // namespace qft::internal

using namespace qft::internal;

std::unique_ptr<qft_plan> qft_plan::Create(qft_kind kind, qft_precision precision, size_t n,
                                           const qft_options& options) {
  Problem job = Pose(kind, precision, n, options);
  const Layout in = SideLayout(job, options, true);
  const Layout out = SideLayout(job, options, false);
  Require(options.split_complex == 0 || in.IsSplit() || out.IsSplit(), QFT_ERROR_UNSUPPORTED,
          "split_complex needs a transform with a complex side");
  Require(options.in_place == 0 || options.split_complex == 0 || IsComplex(job.kind),
          QFT_ERROR_UNSUPPORTED, "in_place with split_complex is for c2c only");
  job.source.access = in.HowToAccess();
  job.sink.access = out.HowToAccess();
  const bool alike =
      HasComplexInput(job.kind) == HasComplexOutput(job.kind) && in.Stride() == out.Stride();
  Require(!job.WorksInBuffer() || job.IsRows() || alike, QFT_ERROR_UNSUPPORTED,
          "the in-place QFT needs one stride on both sides, which for r2c and c2r is 1");
  job.typical_count = out.Channels() != 0 ? out.Channels() : in.Channels();
  const Design design = DesignChecked(job, options);
  const auto create = [&]<class T>(T /*type*/) -> std::unique_ptr<qft_plan> {
    return std::make_unique<TypedPlan<T>>(design, in, out, options);
  };
#if QFT_FIXED_POINT
  if (job.fixed_point) return precision == QFT_Q15 ? create(int16_t()) : create(int32_t());
#endif
  return WithReal<std::unique_ptr<qft_plan>>(precision, create);
}

qft_plan::qft_plan(const Design& design, const Layout& in, const Layout& out,
                   const qft_options& options)
    : input(in),
      output(out),
      job(design.job),
      isa(IsaOf(design.recipe.problem.target)),
      description(Describe(design) + DescribeError(job)),
      workers(options) {}

bool qft_plan::Overlap(const Buffers& buffers) const noexcept {
  const auto& [in, out, count, workspace, exponents] = buffers;
  const ByteRange scratch = ByteRange::Of(workspace, workers.WorkspaceBytes());
  const ByteRange powers_of_two =
      ByteRange::Of(exponents, job.fixed_point ? count * sizeof(int32_t) : 0);
  const bool in_place = in.first == out.first && in.second == out.second;
  for (const ByteRange read : {input.Range(in.first, count), input.Range(in.second, count)}) {
    for (const ByteRange written :
         {output.Range(out.first, count), output.Range(out.second, count)}) {
      if (!AreApart(read, scratch, powers_of_two) || !AreApart(written, scratch, powers_of_two) ||
          (!in_place && read.Overlaps(written)))
        return true;
    }
  }
  const bool alike =
      input.IsSplit() == output.IsSplit() && (!input.IsSplit() || input.StepsLike(output));
  return count > output.MostDisjointSignals() ||
         (output.IsSplit() && output.MayCollide(out.first, out.second, count)) ||
         (in_place && !(alike && input.AllowsInPlace(output, count)));
}

qft_status qft_plan::Check(EntryPoint entry, Buffers& buffers) const noexcept {
  const bool split = input.IsSplit() || output.IsSplit();
  if (entry != (job.fixed_point ? EntryPoint::kFixed
                : split         ? EntryPoint::kSplit
                                : EntryPoint::kPlain))
    return QFT_ERROR_WRONG_CALL;
  auto& [in, out, count, workspace, exponents] = buffers;
  if (!input.IsSplit()) in.second = in.first;
  if (!output.IsSplit()) out.second = out.first;
  if (count == 0) return QFT_OK;
  if (workspace == nullptr) return QFT_ERROR_NULL_POINTER;
  if (const qft_status status =
          CheckPointers({in.first, in.second, out.first, out.second}, job.scalar_bytes))
    return status;
  if (count > input.MostSignals() || count > output.MostSignals()) return QFT_ERROR_OVERFLOW;
  if (const qft_status status =
          job.fixed_point ? CheckPointers({exponents}, sizeof(int32_t)) : QFT_OK)
    return status;
  if (Overlap(buffers)) return QFT_ERROR_OVERLAP;
  return job.WorksInBuffer() && in.first != out.first ? QFT_ERROR_WRONG_CALL : QFT_OK;
}
