// A table lists one channel after another, but the frames of all the channels come together. This
// puts the pieces in order, with a fixed amount of memory and one scratch file.
//
// Channel 0 goes straight to the output. The pieces of the others go to the scratch file as they
// come. There each piece is followed by a link to its channel's next, so that the channels can be
// copied to the output in turn at the end.

#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include "cli/file.h"
#include "cli/output/output_file.h"

namespace qft::cli {

class ChannelSorter {
 public:
  ChannelSorter(OutputFile& file, size_t channels);

  void Append(size_t channel, std::string_view bytes);
  // Appends the channels that have waited to the output.
  void Finish();

 private:
  // Where a piece lies in the scratch file. A link of no size ends its channel.
  struct Link {
    uint64_t offset = 0, size = 0;
  };
  struct Chain {
    Link first;
    std::optional<uint64_t> last_link_offset;
  };

  void WriteLink(uint64_t offset, Link link) const { scratch_->WriteAt(offset, BytesOf(&link, 1)); }

  OutputFile& file_;
  std::optional<File> scratch_;
  uint64_t scratch_bytes_ = 0;
  std::vector<Chain> chains_;  // one for each channel
};

}  // namespace qft::cli
