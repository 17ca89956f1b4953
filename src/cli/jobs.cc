#include "cli/jobs.h"

#include <algorithm>
#include <atomic>
#include <filesystem>
#include <mutex>
#include <system_error>
#include <thread>

#include "cli/input/recording.h"
#include "cli/interrupts.h"
#include "cli/report.h"
#include "cli/text.h"

namespace qft::cli {

namespace {

// One bar for all the jobs, each of which weighs as much as its input has bytes.
class SharedProgress {
 public:
  explicit SharedProgress(const std::vector<Job>& jobs) : fractions_(jobs.size()) {
    for (const Job& job : jobs) {
      std::error_code has_no_size;
      const uintmax_t bytes = std::filesystem::file_size(job.input, has_no_size);
      weights_.push_back(has_no_size ? 1 : static_cast<double>(bytes) + 1);
      total_weight_ += weights_.back();
    }
  }

  void Advance(size_t job, double fraction) {
    const std::lock_guard lock(mutex_);
    Show(job, fraction);
  }

  void Finish(size_t job) {
    const std::lock_guard lock(mutex_);
    ++finished_jobs_;
    Show(job, 1);
  }

 private:
  void Show(size_t job, double fraction) {
    // The rounding of the sums must not end the bar at 99%.
    constexpr double kRoundingMargin = 1e-9;
    fraction = std::max(fraction, fractions_[job]);
    done_weight_ += weights_[job] * (fraction - fractions_[job]);
    fractions_[job] = fraction;
    std::string caption;
    if (weights_.size() > 1)
      caption = std::to_string(finished_jobs_) + " of " + Counted(weights_.size(), "file");
    ShowProgress(done_weight_ / total_weight_ + kRoundingMargin, caption);
  }

  std::mutex mutex_;
  std::vector<double> weights_, fractions_;
  double total_weight_ = 0, done_weight_ = 0;
  size_t finished_jobs_ = 0;
};

// Runs one job, and returns whether it succeeded. Among several jobs, the report of a failure must
// name its recording.
bool Attempt(const Job& job, bool is_only_job, const std::function<void(const Job&)>& run) {
  std::string cause;
  try {
    run(job);
    return true;
  } catch (const std::bad_alloc&) {
    cause = "out of memory";
  } catch (const std::exception& error) {
    cause = error.what();
  }
  const std::string name = InputName(job.input);
  const bool names_recording = cause.find(name) != std::string::npos;
  Complain(is_only_job || names_recording ? cause : name + ": " + cause);
  return false;
}

// Calls `work` on this thread and on as many more as make up `threads`, and waits for them all.
void RunOnThreads(size_t threads, const std::function<void()>& work) {
  std::vector<std::thread> others;
  try {
    while (others.size() + 1 < threads) others.emplace_back(work);
  } catch (const std::system_error& error) {
    Note(std::string("running on fewer cores: ") + error.what());
  }
  work();
  for (std::thread& thread : others) thread.join();
}

}  // namespace

void RunJobs(JobList list, size_t at_once, const std::function<void(const Job&)>& run) {
  std::vector<Job>& jobs = list.jobs;
  SharedProgress progress(jobs);
  std::atomic<size_t> next_job = 0;
  std::atomic<size_t> failures = 0;
  const size_t wanted_threads = at_once != 0 ? at_once : std::thread::hardware_concurrency();
  RunOnThreads(std::min({wanted_threads, jobs.size(), kMostJobs}), [&] {
    for (size_t i = next_job++; i < jobs.size(); i = next_job++) {
      jobs[i].progress = [&progress, i](double fraction) { progress.Advance(i, fraction); };
      if (!Attempt(jobs[i], jobs.size() == 1, run)) ++failures;
      progress.Finish(i);
    }
  });
  HideProgress();
  if (failures > 0 && jobs.size() > 1)
    Complain(std::to_string(failures) + " of " + Counted(jobs.size(), "recording") + " failed");
  if (failures > 0 || !list.complete) throw SomeFailed{};
}

}  // namespace qft::cli
