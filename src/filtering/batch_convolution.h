// The engine of every convolution of whole signals: for rows, for arrays, and for qft_convolve.
//
// It takes a batch one block at a time. It copies the block's samples to a line, filters the line,
// and copies the results out, so that all the work between the two copies stays in the cache.
// Threads share out the blocks. The plans above it only check their arguments.

#pragma once

#include <memory>
#include <span>
#include <string>

#include "base/pinned.h"
#include "base/workers.h"
#include "filtering/job.h"

namespace qft::internal {

class BatchConvolution : public Pinned {
 public:
  // Filters that the engine is to keep: one after another, with no gaps.
  struct KeptFilters {
    const void* values = nullptr;
    size_t count = 0;
  };

  // It throws if the job is too large. A job that has its filters at set-up has one axis.
  static std::unique_ptr<const BatchConvolution> For(const ConvolutionJob& job,
                                                     const qft_options& options, KeptFilters kept);

  // The pointers are to element (0, 0, ...), and must have been checked. There is at least one
  // loop, and none is empty. With kept filters, `filters` is unused, and a loop's stride counts
  // filters.
  virtual void Run(const void* signals, const void* filters, void* out,
                   std::span<const BatchLoop> loops, void* workspace) const noexcept = 0;

  size_t WorkspaceBytes() const { return workers.WorkspaceBytes(); }

  std::string description;

 protected:
  explicit BatchConvolution(const qft_options& options) : workers(options) {}

  Workers workers;
};

}  // namespace qft::internal
