// An open file of libsndfile.

#pragma once

#include <sndfile.h>

#include <memory>
#include <mutex>
#include <string>

namespace qft::cli {

struct CloseSound {
  void operator()(SNDFILE* sound) const { sf_close(sound); }
};
using SoundFile = std::unique_ptr<SNDFILE, CloseSound>;

// The cause of a failure to open is kept for the whole process.
inline std::mutex sound_opening;

// What open() gives; if that is null, `error` is the cause.
template <class Open>
SoundFile OpenSound(const Open& open, std::string& error) {
  const std::lock_guard lock(sound_opening);
  SoundFile sound(open());
  if (!sound) error = sf_strerror(nullptr);
  return sound;
}

}  // namespace qft::cli
