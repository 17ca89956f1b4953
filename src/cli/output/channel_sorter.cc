#include "cli/output/channel_sorter.h"

#include <cstring>
#include <string>

namespace qft::cli {

ChannelSorter::ChannelSorter(OutputFile& file, size_t channels) : file_(file), chains_(channels) {
  if (channels > 1) scratch_.emplace(File::Scratch(file.Directory()));
}

void ChannelSorter::Append(size_t channel, std::string_view bytes) {
  if (channel == 0) {
    file_.Append(bytes);
    return;
  }
  Chain& chain = chains_[channel];
  const Link piece{.offset = scratch_bytes_, .size = bytes.size()};
  if (chain.last_link_offset) {
    WriteLink(*chain.last_link_offset, piece);
  } else {
    chain.first = piece;
  }
  scratch_->WriteAt(piece.offset, bytes);
  chain.last_link_offset = piece.offset + piece.size;
  scratch_bytes_ = *chain.last_link_offset + sizeof(Link);
}

void ChannelSorter::Finish() {
  if (!scratch_) return;
  std::string piece_and_link;
  for (const Chain& chain : chains_) {
    if (chain.last_link_offset) WriteLink(*chain.last_link_offset, {});
    for (Link piece = chain.first; piece.size > 0;) {
      const auto size = static_cast<size_t>(piece.size);
      piece_and_link.resize(size + sizeof(Link));
      scratch_->ReadBack(piece.offset, piece_and_link.data(), piece_and_link.size());
      file_.Append({piece_and_link.data(), size});
      std::memcpy(static_cast<void*>(&piece), &piece_and_link[size], sizeof(Link));
    }
  }
  scratch_->Close();
}

}  // namespace qft::cli
