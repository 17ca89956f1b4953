// Makes the system calls of an export fail on purpose.
//
// failing_calls.cc defines write, close, fsync and rename in the test program, where they take the
// place of the C library's for the drop-in too. They pass each call on, unless a Failure is alive.

#pragma once

namespace qft::test {

enum class SystemCall { kWrite, kClose, kSync, kRename };

// While it lives, the calls of one kind are counted from 0, and the one at `index` fails. Writes
// then take only a few bytes at a time, so that a failure can also fall in the middle of a file.
class Failure {
 public:
  struct Settings {
    SystemCall call;
    int index;
    int error;   // for errno
    bool lasts;  // The later calls of that kind fail too.
  };

  explicit Failure(const Settings& settings);
  Failure(const Failure&) = delete;
  Failure& operator=(const Failure&) = delete;
  ~Failure();

  bool HasStruck() const { return calls_ > settings_.index; }

  // Counts a call. If it must fail, this sets errno and returns true.
  bool Strikes(SystemCall call);

 private:
  Settings settings_;
  int calls_ = 0;
};

}  // namespace qft::test
