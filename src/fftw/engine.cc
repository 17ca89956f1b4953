#include "fftw/engine.h"

#include <algorithm>
#include <map>
#include <thread>
#include <utility>

namespace qft::fftw {

namespace {

template <class T>
struct Registry {
  std::mutex mutex;
  std::map<GuruProblem, std::weak_ptr<Engine<T>>> engines;

  // Never destroyed, because programs destroy plans in their own destructors and exit handlers.
  static Registry& Get() {
    static auto* const registry = new Registry;
    return *registry;
  }
};

}  // namespace

template <class T>
std::shared_ptr<Engine<T>> Engine<T>::For(const GuruProblem& problem, const UserArrays<T>& arrays) {
  Registry<T>& registry = Registry<T>::Get();
  std::unique_lock lock(registry.mutex);
  const auto known = registry.engines.find(problem);
  std::shared_ptr<Engine> engine = known != registry.engines.end() ? known->second.lock() : nullptr;
  lock.unlock();
  if (!engine) {
    engine = std::make_shared<Engine>(problem);
    const std::lock_guard again(registry.mutex);
    registry.engines[problem] = engine;
  }
  engine->Welcome(arrays, static_cast<size_t>(engine.use_count()));
  return engine;
}

template <class T>
Engine<T>::Engine(const GuruProblem& tidy) : problem(tidy) {
  if (std::ranges::count(tidy.batch, 0, &Loop::n) > 0) return;
  for (const GuruProblem& round : SplitIntoRounds(tidy)) rounds_.emplace_back(round);
}

template <class T>
Engine<T>::~Engine() {
  for (Scratch* scratch = scratches_; scratch != nullptr;)
    delete std::exchange(scratch, scratch->next);
  Registry<T>& registry = Registry<T>::Get();
  const std::lock_guard lock(registry.mutex);
  const auto known = registry.engines.find(problem);
  if (known != registry.engines.end() && known->second.expired()) registry.engines.erase(known);
}

// Each plan brings a workspace, until there is one more than the processor has threads.
template <class T>
void Engine<T>::Welcome(const UserArrays<T>& arrays, size_t plans) {
  static const size_t most = std::thread::hardware_concurrency() + 1;
  size_t bytes = 0;
  for (Round<T>& round : rounds_)
    bytes = std::max(bytes, round.Prepare(&round == &rounds_.front()
                                              ? arrays
                                              : UserArrays<T>{arrays[kOut], arrays[kOut]}));
  size_t known = workspace_bytes_;
  while (known < bytes && !workspace_bytes_.compare_exchange_weak(known, bytes)) continue;
  size_t count = 0;
  for (const Scratch* scratch = scratches_; scratch != nullptr; scratch = scratch->next) ++count;
  if (known < bytes || count < std::min(plans, most)) AddScratch().busy.clear();
}

template <class T>
typename Engine<T>::Scratch& Engine<T>::AddScratch() {
  auto scratch = std::make_unique<Scratch>();
  scratch->busy.test_and_set();
  scratch->workspace.resize(workspace_bytes_);
  while (!scratches_.compare_exchange_weak(scratch->next, scratch.get())) continue;
  return *scratch.release();
}

template <class T>
std::string Engine<T>::Describe() {
  std::string text = rounds_.empty() ? "an empty batch\n" : "";
  for (Round<T>& round : rounds_) text += round.Describe();
  return text;
}

template class Engine<float>;
template class Engine<double>;

}  // namespace qft::fftw
