// The registry in which plans find their engine, and the growth of an engine's pool.

#include "fftw/engine.h"

#include <algorithm>
#include <map>
#include <mutex>
#include <thread>
#include <utility>

namespace qft::fftw {

namespace {

// The living engines by their problems. The plans own them, and the registry does not.
template <class T>
class Registry {
 public:
  // It is never destroyed, because programs destroy plans in their destructors and exit handlers.
  static Registry& Get() {
    static auto* const registry = new Registry;
    return *registry;
  }

  std::shared_ptr<Engine<T>> Find(const GuruProblem& problem) {
    const std::lock_guard lock(mutex_);
    const auto known = engines_.find(problem);
    return known != engines_.end() ? known->second.lock() : nullptr;
  }

  void Add(const std::shared_ptr<Engine<T>>& engine) {
    const std::lock_guard lock(mutex_);
    engines_[engine->problem] = engine;
  }

  // Another thread may have added a new engine for that problem meanwhile, which must stay.
  void RemoveIfExpired(const GuruProblem& problem) {
    const std::lock_guard lock(mutex_);
    const auto known = engines_.find(problem);
    if (known != engines_.end() && known->second.expired()) engines_.erase(known);
  }

 private:
  std::mutex mutex_;
  std::map<GuruProblem, std::weak_ptr<Engine<T>>> engines_;
};

}  // namespace

// Engines are made outside the lock. Two threads may thus make the same one, which costs only room.
template <class T>
std::shared_ptr<Engine<T>> Engine<T>::For(const GuruProblem& tidy, const UserArrays<T>& arrays) {
  std::shared_ptr<Engine> engine = Registry<T>::Get().Find(tidy);
  if (!engine) {
    engine = std::make_shared<Engine>(tidy);
    Registry<T>::Get().Add(engine);
  }
  engine->ReadyForPlan(arrays, static_cast<size_t>(engine.use_count()));
  return engine;
}

template <class T>
Engine<T>::Engine(const GuruProblem& tidy) : problem(tidy) {
  const bool is_empty = std::ranges::count(tidy.batch, 0, &Loop::n) > 0;
  if (is_empty) return;
  for (const GuruProblem& round : SplitIntoRounds(tidy)) rounds_.emplace_back(round);
}

template <class T>
Engine<T>::~Engine() {
  PooledWorkspace* pooled = pool_;
  while (pooled != nullptr) delete std::exchange(pooled, pooled->next);
  Registry<T>::Get().RemoveIfExpired(problem);
}

// Each plan may run on a thread of its own, and so brings a workspace. More threads than the
// processor has seldom run at once, so the pool stops growing at one more than that.
template <class T>
void Engine<T>::ReadyForPlan(const UserArrays<T>& arrays, size_t plans) {
  static const size_t most_workspaces = std::thread::hardware_concurrency() + 1;
  size_t bytes = 0;
  for (Round<T>& round : rounds_) bytes = std::max(bytes, round.ReadyFor(ArraysOf(round, arrays)));
  const bool needs_larger = RaiseWorkspaceBytes(bytes);
  if (needs_larger || CountWorkspaces() < std::min(plans, most_workspaces))
    AddBusyWorkspace().busy.clear();
}

// Returns whether `bytes` is more than any plan has needed before.
template <class T>
bool Engine<T>::RaiseWorkspaceBytes(size_t bytes) {
  size_t known = workspace_bytes_;
  while (known < bytes) {
    if (workspace_bytes_.compare_exchange_weak(known, bytes)) return true;
  }
  return false;
}

template <class T>
size_t Engine<T>::CountWorkspaces() const {
  size_t count = 0;
  for (const PooledWorkspace* pooled = pool_; pooled != nullptr; pooled = pooled->next) ++count;
  return count;
}

template <class T>
typename Engine<T>::PooledWorkspace& Engine<T>::AddBusyWorkspace() {
  auto added = std::make_unique<PooledWorkspace>();
  added->busy.test_and_set();
  added->workspace.resize(workspace_bytes_);
  // An exchange that fails has put the present head in `next`, ready for another try.
  while (!pool_.compare_exchange_weak(added->next, added.get())) continue;
  return *added.release();
}

template <class T>
std::string Engine<T>::Describe() {
  if (rounds_.empty()) return "an empty batch\n";
  std::string text;
  for (Round<T>& round : rounds_) text += round.Describe();
  return text;
}

template class Engine<float>;
template class Engine<double>;

}  // namespace qft::fftw
