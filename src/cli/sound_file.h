// An open file of libsndfile, for its decoders and its encoders alike, and a way to open one while
// other threads do so too.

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

// libsndfile keeps the cause of a failure to open in one variable for the whole process.
inline std::mutex sound_opening;

// Returns the file that open() gives. If that is null, `error` is set to the cause.
template <class Open>
SoundFile OpenSound(const Open& open, std::string& error) {
  const std::lock_guard lock(sound_opening);
  SoundFile sound(open());
  if (!sound) error = sf_strerror(nullptr);
  return sound;
}

}  // namespace qft::cli
