// The way of a convolver's voices to the audio thread and back.
//
// The audio thread may neither lock nor free memory. So other threads leave a new voice in one
// atomic pointer, and the audio thread leaves the voices that it has done with in another.

#pragma once

#include <atomic>
#include <memory>
#include <utility>

#include "convolution/voice.h"

namespace qft::internal {

// Owns the voices that are not sounding.
template <class T>
class Handover {
 public:
  using VoicePtr = std::unique_ptr<Voice<T>>;

  Handover() = default;
  Handover(const Handover&) = delete;
  Handover& operator=(const Handover&) = delete;
  ~Handover() {
    Collect();
    delete waiting_.load();
  }

  // For other threads. If a voice is still waiting, the new one takes its place.
  void Offer(VoicePtr voice) {
    ++extra_voices_;
    Free(waiting_.exchange(voice.release()));
  }

  // For other threads. Frees the retired voices, and returns whether only one voice is left.
  bool Collect() {
    for (Voice<T>* voice = retired_.exchange(nullptr); voice != nullptr;)
      Free(std::exchange(voice, voice->next_retired));
    return extra_voices_ == 0;
  }

  // For the audio thread. Returns null if no voice is waiting.
  VoicePtr Take() {
    if (waiting_.load(std::memory_order_relaxed) == nullptr) return nullptr;
    return VoicePtr(waiting_.exchange(nullptr));
  }

  // For the audio thread.
  void Retire(VoicePtr owned) {
    Voice<T>* const voice = owned.release();
    voice->next_retired = nullptr;
    while (!retired_.compare_exchange_weak(voice->next_retired, voice)) continue;
  }

 private:
  void Free(Voice<T>* voice) {
    if (voice != nullptr) --extra_voices_;
    delete voice;
  }

  std::atomic<Voice<T>*> waiting_ = nullptr;
  std::atomic<Voice<T>*> retired_ = nullptr;  // the head of a list
  std::atomic<size_t> extra_voices_ = 0;      // those that exist anywhere, less one
};

}  // namespace qft::internal
