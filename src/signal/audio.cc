#include "signal/audio.h"

#include <cstring>

#include "base/failure.h"

namespace qft::internal {

void RequireStreamArguments(qft_precision precision, size_t channels, const qft_options& options) {
  RequireFloating(precision, "a stream");
  Require(channels >= 1 && channels <= QFT_MAX_CHANNELS, QFT_ERROR_INVALID_ARGUMENT, "channels is ",
          channels, "; use 1 to ", QFT_MAX_CHANNELS);
  const qft_options used{.size = options.size,
                         .isa = options.isa,
                         .threads = options.threads,
                         .flush_denormals = options.flush_denormals,
                         .parallel_for = options.parallel_for,
                         .pool = options.pool};
  Require(std::memcmp(&used, &options, sizeof(used)) == 0, QFT_ERROR_UNSUPPORTED,
          "of the options, this takes only isa, threads, parallel_for, pool and flush_denormals");
}

}  // namespace qft::internal
