// The object behind qft_convolution_plan: the layouts of a batch of rows, and the engine.

#pragma once

#include <memory>

#include "filtering/batch_convolution.h"
#include "plan/layout.h"

struct qft_convolution_plan {
  struct Request {
    qft_precision precision;
    size_t length, taps;
    qft_convolution_options own;
    qft_options options;
    qft::internal::FilterTime filter_time = qft::internal::FilterTime::kEachCall;
    qft::internal::BatchConvolution::KeptFilters kept = {};
  };

  // Throws a Failure if the request is faulty.
  explicit qft_convolution_plan(const Request& request);

  // As qft_convolution_execute.
  qft_status Execute(const void* in, const void* filters, size_t filter_count, void* out,
                     size_t count, void* workspace) const noexcept;

  const qft::internal::Range wanted;
  const ptrdiff_t parts;
  const qft::internal::Layout input, filter_rows, output;
  const size_t kept_filters;
  std::unique_ptr<const qft::internal::BatchConvolution> engine;
};
