// The plan that convolves a batch of rows, and its functions of qft/convolution.h.

#include "filtering/convolution_plan.h"

#include "plan/request.h"

using namespace qft::internal;

namespace {

QFT_COLD Layout LayoutOfRows(const qft_convolution_plan::Request& request, qft_layout given,
                             size_t length, const char* name) {
  RequireFloating(request.precision, "convolution");
  const Element element = request.own.is_complex != 0 ? Element::kInterleaved : Element::kReal;
  const Layout layout(given, length, length, element, ScalarBytes(request.precision));
  layout.RequireAddressable(name);
  return layout;
}

}  // namespace

QFT_COLD qft_convolution_plan::qft_convolution_plan(const Request& request)
    : wanted(WantedValues(request.own.mode, request.length, request.taps)),
      parts(request.own.is_complex != 0 ? 2 : 1),
      input(LayoutOfRows(request, request.options.input, request.length, "input")),
      filter_rows(LayoutOfRows(request, {}, request.taps, "filter")),
      output(LayoutOfRows(request, request.options.output, wanted.count, "output")),
      kept_filters(request.kept.count) {
  RequireOnlyRunOptionsAndLayouts(request.options);
  const size_t scalar_bytes = input.ScalarBytes();
  if (request.filter_time != FilterTime::kEachCall) {
    const qft_status status = CheckPointers({request.kept.values}, scalar_bytes);
    Require(status == QFT_OK, status, "the filters are null or misaligned");
    Require(kept_filters > 0, QFT_ERROR_INVALID_ARGUMENT, "filter_count is 0; use 1 or more");
  }
  const ConvolvedAxis axis{.samples = request.length,
                           .taps = request.taps,
                           .wanted = wanted,
                           .strides = {parts * input.Stride(), parts, parts * output.Stride()}};
  const ConvolutionJob job{.axes = {axis},
                           .options = request.own,
                           .scalar_bytes = scalar_bytes,
                           .target = AllowedTargets(request.options.isa, scalar_bytes).front(),
                           .filter_time = request.filter_time,
                           .channels = std::max(input.Channels(), output.Channels())};
  engine = BatchConvolution::For(job, request.options, request.kept);
}

qft_status qft_convolution_plan::Execute(const void* in, const void* filters, size_t filter_count,
                                         void* out, size_t count, void* workspace) const noexcept {
  const bool keeps_filters = kept_filters > 0;
  if (keeps_filters && (filters != nullptr || filter_count != 0)) return QFT_ERROR_WRONG_CALL;
  if (count == 0) return QFT_OK;
  if (!keeps_filters && filters == nullptr) return QFT_ERROR_NULL_POINTER;
  if (keeps_filters) filter_count = kept_filters;
  if (filter_count != 1 && filter_count != count) return QFT_ERROR_INVALID_ARGUMENT;

  const ByteRange scratch = ByteRange::Of(workspace, engine->WorkspaceBytes());
  qft_status status = CheckApart(input, in, count, output, out, count, scratch);
  if (status == QFT_OK && !keeps_filters)
    status = CheckApart(filter_rows, filters, filter_count, output, out, count, scratch);
  if (status != QFT_OK) return status;

  ptrdiff_t next_filter = keeps_filters ? 1 : parts * filter_rows.Distance();
  if (filter_count == 1) next_filter = 0;
  const BatchLoop rows{
      .n = count, .strides = {parts * input.Distance(), next_filter, parts * output.Distance()}};
  engine->Run(in, filters, out, {&rows, 1}, workspace);
  return QFT_OK;
}

qft_status qft_convolution_plan_create(qft_convolution_plan** plan, qft_precision precision,
                                       size_t length, size_t taps,
                                       const qft_convolution_options* convolution_options,
                                       const qft_options* options) {
  return Create(plan, [&] {
    return new qft_convolution_plan({.precision = precision,
                                     .length = length,
                                     .taps = taps,
                                     .own = ReadConvolutionOptions(convolution_options),
                                     .options = ReadOptions(options, "QFT_OPTIONS_INIT")});
  });
}

qft_status qft_convolution_plan_create_with_filters(
    qft_convolution_plan** plan, qft_precision precision, size_t length, const void* filters,
    size_t filter_count, size_t taps, const qft_convolution_options* convolution_options,
    const qft_options* options) {
  return Create(plan, [&] {
    return new qft_convolution_plan({.precision = precision,
                                     .length = length,
                                     .taps = taps,
                                     .own = ReadConvolutionOptions(convolution_options),
                                     .options = ReadOptions(options, "QFT_OPTIONS_INIT"),
                                     .filter_time = FilterTime::kSetUp,
                                     .kept = {.values = filters, .count = filter_count}});
  });
}

void qft_convolution_plan_destroy(qft_convolution_plan* plan) { delete plan; }

size_t qft_convolution_plan_workspace_bytes(const qft_convolution_plan* plan) {
  return plan != nullptr ? plan->engine->WorkspaceBytes() : 0;
}

size_t qft_convolution_plan_output_length(const qft_convolution_plan* plan) {
  return plan != nullptr ? plan->wanted.count : 0;
}

size_t qft_convolution_plan_input_extent(const qft_convolution_plan* plan, size_t count) {
  return plan != nullptr ? plan->input.Extent(count) : 0;
}

size_t qft_convolution_plan_output_extent(const qft_convolution_plan* plan, size_t count) {
  return plan != nullptr ? plan->output.Extent(count) : 0;
}

const char* qft_convolution_plan_describe(const qft_convolution_plan* plan) {
  return plan != nullptr ? plan->engine->description.c_str() : "";
}

qft_status qft_convolution_execute(const qft_convolution_plan* plan, const void* in,
                                   const void* filters, size_t filter_count, void* out,
                                   size_t count, void* workspace) {
  if (plan == nullptr) return QFT_ERROR_NULL_POINTER;
  return plan->Execute(in, filters, filter_count, out, count, workspace);
}
