#include "cli/jobs.h"

#include <algorithm>
#include <atomic>
#include <mutex>
#include <thread>

#include "cli/interrupts.h"
#include "cli/input/recording.h"
#include "cli/report.h"
#include "cli/text.h"

namespace qft::cli {

namespace {

// One bar for all the jobs, each of which weighs as much as its input.
class SharedProgress {
 public:
  explicit SharedProgress(const std::vector<Job>& jobs) : fractions_(jobs.size()) {
    for (const Job& job : jobs) {
      std::error_code error;
      const uintmax_t size = std::filesystem::file_size(job.input, error);
      total_ += weights_.emplace_back(error ? 1 : static_cast<double>(size) + 1);
    }
  }

  void Advance(size_t job, double fraction, bool finished) {
    const std::lock_guard lock(mutex_);
    fraction = std::max(fraction, fractions_[job]);
    done_ += weights_[job] * (fraction - fractions_[job]);
    fractions_[job] = fraction;
    finished_ += finished ? 1 : 0;
    ShowProgress(done_ / total_ + 1e-9,
                 weights_.size() == 1
                     ? ""
                     : std::to_string(finished_) + " of " + Counted(weights_.size(), "file"));
  }

 private:
  std::mutex mutex_;
  std::vector<double> weights_, fractions_;
  double total_ = 0, done_ = 0;
  size_t finished_ = 0;
};

// Among several, a failure must name its recording.
bool Attempt(const Job& job, bool alone, const std::function<void(const Job&)>& run) {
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
  Complain(alone || cause.find(name) != std::string::npos ? cause : name + ": " + cause);
  return false;
}

}  // namespace

void RunJobs(const Files& files, const std::string& also_read, bool any_name,
             const std::function<void(const Job&)>& run) {
  bool complete = true;
  std::vector<Job> jobs = PlanJobs(files, also_read, any_name, complete);
  SharedProgress progress(jobs);
  std::atomic<size_t> next = 0;
  std::atomic<size_t> failures = 0;
  const auto work = [&] {
    for (size_t i = next++; i < jobs.size(); i = next++) {
      jobs[i].progress = [&progress, i](double fraction) { progress.Advance(i, fraction, false); };
      if (!Attempt(jobs[i], jobs.size() == 1, run)) ++failures;
      progress.Advance(i, 1, true);
    }
  };
  const size_t cores = files.jobs != 0 ? files.jobs : std::thread::hardware_concurrency();
  std::vector<std::thread> helpers;
  try {
    while (helpers.size() + 1 < std::min({cores, jobs.size(), kMostJobs}))
      helpers.emplace_back(work);
  } catch (const std::system_error& error) {
    Note(std::string("running on fewer cores: ") + error.what());
  }
  work();
  for (std::thread& helper : helpers) helper.join();
  HideProgress();
  if (failures > 0 && jobs.size() > 1)
    Complain(std::to_string(failures) + " of " + Counted(jobs.size(), "recording") + " failed");
  if (failures > 0 || !complete) throw SomeFailed{};
}

}  // namespace qft::cli
