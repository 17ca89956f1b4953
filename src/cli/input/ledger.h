// The rule of accounting, through which all decoding passes: the bytes that a decoder used and the
// time that it covered are set against what the file holds. If a decoder stops short, the part goes
// to the next library, which takes over at the very frame where the last one stopped. What still
// does not add up at the end gets a message that says what was left out. A gap in the timestamps
// keeps its length (timeline.h), and counts as time covered.
//
// What the file holds comes from two witnesses: the parser that cut the part out (parts.h), and the
// header as the decoder's library read it (Tally, in decoder.h). No format is named here.

#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "cli/input/decoder.h"
#include "cli/input/timeline.h"

namespace qft::cli {

template <class T>
class Ledger {
 public:
  // Track 0 is the main sound track, and 1 the first.
  Ledger(size_t track, Remark remark);
  Ledger(const Ledger&) = delete;
  Ledger& operator=(const Ledger&) = delete;
  ~Ledger() = default;

  // Starts on the next part of the recording.
  void Open(const Part& part);

  // As those of a Decoder, for the open part.
  bool Next(Block<T>& block) { return timeline_.Next(block); }
  uint64_t Skip(uint64_t frames);
  uint64_t FileOffset() const;

  // Once Next has returned false: says what does not add up, by a remark or a Fault. Returns what
  // follows the part in the file.
  Bytes Settle() const;

 private:
  // How a decoder ended.
  struct Outcome {
    Tally tally = {};
    std::string failure = {};  // why it could not open the part, or go on
  };

  // The account of the open part.
  struct Account {
    Part part;
    size_t libraries_tried = 0;
    DecoderPtr<T> decoder = {};           // null once no library has more to give
    std::optional<Outcome> outcome = {};  // of the decoder that got furthest
    bool lacked_ffmpeg = false;           // when its turn came
    uint64_t frames = 0;                  // decoded and passed on
    double seconds = 0;                   // that those last
    uint64_t frames_at_handover = 0;
    uint64_t frames_to_drop = 0;  // of the decoder's first
    int rate = 0;                 // of the latest block
  };

  DecoderPtr<T> MakeDecoder(Library library) const;
  void HandOver();
  bool NextDecoded(Block<T>& block);
  bool DropSurplus(Block<T>& block);
  void Record(Outcome outcome);
  bool StoppedShort() const;
  std::optional<double> UnmetLength() const;
  bool SettleBytes() const;
  bool SettleDamage() const;
  void SettleTime() const;
  void LeftOut(const std::string& fault, const std::string& consequence) const;
  std::string WithLack(const std::string& message) const;

  size_t track_;
  Remark remark_;
  Timeline<T> timeline_;
  std::optional<Account> account_;
};

}  // namespace qft::cli
