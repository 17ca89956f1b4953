#include "cli/input/ledger.h"

#include <algorithm>
#include <memory>
#include <utility>

#include "cli/input/resampled_decoder.h"
#include "cli/text.h"

namespace qft::cli {

namespace {

// A file's clock and its samples may be timed by different crystals, which differ by up to some
// hundred parts in a million. A drift beyond both of these limits is sound that is missing.
constexpr double kMostDriftRatio = 1e-3;
constexpr double kMostDriftSeconds = 0.1;

std::string SecondsText(double seconds) { return Decimals(seconds, 2) + " s"; }

}  // namespace

template <class T>
Ledger<T>::Ledger(size_t track, Remark remark)
    : track_(track),
      remark_(std::move(remark)),
      timeline_([this](Block<T>& block) { return NextDecoded(block); }, remark_) {}

template <class T>
void Ledger<T>::Open(const Part& part) {
  account_.emplace(Account{.part = part});
  timeline_.StartPart();
  HandOver();
}

template <class T>
DecoderPtr<T> Ledger<T>::MakeDecoder(Library library) const {
  const Part& part = account_->part;
  if (library == Library::kFfmpeg) return FfmpegDecoder<T>(part, track_, remark_);
  if (track_ > 1) throw Fault("has no sound track " + std::to_string(track_) + "; it has 1");
  if (library == Library::kFlac) return FlacDecoder<T>(part);
  if (library == Library::kMpg123) return Mpg123Decoder<T>(part);
  if (library == Library::kWideIntegers) return WideIntegerDecoder<T>(part);
  return SndfileDecoder<T>(part);
}

// Gives the part to the next library that can open it. That decodes from the start, which is the
// one way for it to reach the same state and the same frame as the decoder before it.
template <class T>
void Ledger<T>::HandOver() {
  Account& account = *account_;
  account.frames_at_handover = account.frames;
  account.frames_to_drop = account.part.delay_frames + account.frames;
  while (!account.decoder && account.libraries_tried < account.part.libraries.size()) {
    const Library library = account.part.libraries[account.libraries_tried++];
    if (library == Library::kFfmpeg && !LackOfFfmpeg().empty()) {
      account.lacked_ffmpeg = true;
      continue;
    }
    try {
      account.decoder = MakeDecoder(library);
    } catch (const Fault& fault) {
      Record({.failure = fault.what()});
    }
  }
  if (account.decoder && account.part.rate != 0) {
    account.decoder =
        std::make_unique<ResampledDecoder<T>>(std::move(account.decoder), account.part.rate);
  }
}

template <class T>
bool Ledger<T>::NextDecoded(Block<T>& block) {
  Account& account = *account_;
  while (account.decoder) {
    try {
      while (account.decoder->Next(block)) {
        if (!DropSurplus(block)) continue;
        account.frames += block.Frames();
        account.seconds += block.Seconds();
        account.rate = block.rate;
        return true;
      }
      Record({.tally = account.decoder->Report()});
    } catch (const Fault& fault) {
      Record({.failure = fault.what()});
    }
    account.decoder.reset();
    block.timestamp.reset();
    if (StoppedShort()) HandOver();
  }
  return false;
}

// Takes from the block the encoder's delay, and what an earlier decoder has already given. False if
// nothing is left.
template <class T>
bool Ledger<T>::DropSurplus(Block<T>& block) {
  const uint64_t frames = std::min<uint64_t>(account_->frames_to_drop, block.Frames());
  account_->frames_to_drop -= frames;
  block.samples.erase(block.samples.begin(),
                      block.samples.begin() + static_cast<ptrdiff_t>(frames * block.channels));
  const double shift =
      static_cast<double>(frames) - static_cast<double>(account_->part.delay_frames);
  if (block.timestamp) *block.timestamp += shift / block.rate;
  return !block.samples.empty();
}

// A later decoder's outcome replaces an earlier one's only if it gave more sound. Otherwise the
// earlier complaint stands, since a decoder that finds nothing wrong may just not have looked.
template <class T>
void Ledger<T>::Record(Outcome outcome) {
  Account& account = *account_;
  if (account.outcome && account.frames == account.frames_at_handover) return;
  if (account.outcome && outcome.tally.stated_frames == 0)
    outcome.tally.stated_frames = account.outcome->tally.stated_frames;
  account.outcome = std::move(outcome);
}

// Whether the part may hold sound beyond what has been given. The bytes settle that if the library
// tells how many it used, and otherwise the time does.
template <class T>
bool Ledger<T>::StoppedShort() const {
  const auto& [tally, failure] = *account_->outcome;
  if (!failure.empty()) return true;
  if (tally.unused_bytes) return *tally.unused_bytes > 0 && !tally.unused_is_part_of_a_frame;
  return UnmetLength().has_value();
}

// A length that the parser or the header states, and that the time covered does not reach.
template <class T>
std::optional<double> Ledger<T>::UnmetLength() const {
  const Part& part = account_->part;
  const double delay = part.rate != 0 ? static_cast<double>(part.delay_frames) / part.rate : 0;
  const double covered = delay + account_->seconds + timeline_.PartGapSeconds() +
                         std::max(timeline_.DriftSeconds(), 0.0);
  for (const RoughLength& length : {account_->outcome->tally.stated_length, part.length}) {
    if (covered < length.seconds - length.slack_seconds) return length.seconds;
  }
  return std::nullopt;
}

template <class T>
uint64_t Ledger<T>::Skip(uint64_t frames) {
  Account& account = *account_;
  if (!account.decoder) return 0;
  frames = account.decoder->Skip(frames);
  const double seconds = static_cast<double>(frames) / account.rate;
  account.frames += frames;
  account.seconds += seconds;
  timeline_.Advance(seconds);
  return frames;
}

template <class T>
uint64_t Ledger<T>::FileOffset() const {
  return account_->decoder ? account_->decoder->FileOffset() : account_->part.rest.FileOffset();
}

template <class T>
Bytes Ledger<T>::Settle() const {
  const Account& account = *account_;
  if (!account.outcome)
    throw Fault("is " + account.part.kind + ", which takes FFmpeg to read; " + LackOfFfmpeg());
  const auto& [tally, failure] = *account.outcome;
  if (!failure.empty()) throw Fault(WithLack(failure));
  // The first of these to find a fault also explains what the others would find.
  if (SettleBytes() && SettleDamage()) SettleTime();
  return tally.rest.value_or(account.part.rest);
}

// True if all the bytes of sound were used.
template <class T>
bool Ledger<T>::SettleBytes() const {
  const Tally& tally = account_->outcome->tally;
  const uint64_t unused = tally.unused_bytes.value_or(0);
  if (unused == 0) return true;
  const std::string bytes = std::to_string(unused) + " bytes";
  if (tally.unused_is_part_of_a_frame) {
    remark_("ends in " + bytes + " that are no whole sample of each channel; they are left out");
  } else {
    LeftOut("is truncated or damaged: the " + bytes + " after " + SecondsText(timeline_.Seconds()) +
                " cannot be decoded",
            "they are left out");
  }
  return false;
}

// True if the decoder passed over nothing.
template <class T>
bool Ledger<T>::SettleDamage() const {
  const Tally& tally = account_->outcome->tally;
  if (tally.lost_packets > 0) {
    LeftOut("is truncated or damaged from " +
                SecondsText(timeline_.PartStart() + tally.first_loss_seconds) + " on",
            "what cannot be decoded is left out: " + Counted(tally.lost_packets, "packet"));
  } else if (!tally.damage.empty()) {
    LeftOut("is truncated or damaged (" + tally.damage + ")",
            SecondsText(timeline_.Seconds()) + " are read");
  }
  return tally.lost_packets == 0 && tally.damage.empty();
}

// All the sound in the part has been read by now, so a wrong length is no more than a remark.
template <class T>
void Ledger<T>::SettleTime() const {
  const uint64_t stated = account_->outcome->tally.stated_frames;
  const uint64_t frames = account_->frames + timeline_.PartSilentFrames();
  const double seconds = timeline_.Seconds() - timeline_.PartStart();
  const double drift = timeline_.DriftSeconds();
  if (frames < stated) {
    remark_("has " + std::to_string(frames) + " samples, and its header promises " +
            std::to_string(stated) + "; it was trimmed or truncated");
  } else if (frames > stated && stated != 0) {
    remark_("has " + std::to_string(frames) + " samples, and its header counts only " +
            std::to_string(stated) + "; all are read");
  } else if (const std::optional<double> length = UnmetLength()) {
    remark_(WithLack("is " + SecondsText(*length) + " long by its header, and has " +
                     SecondsText(seconds) + " of sound; it may be truncated, or have gaps"));
  } else if (drift > std::max(kMostDriftSeconds, kMostDriftRatio * seconds)) {
    remark_("has " + SecondsText(drift) + " less sound than its clock counts, in gaps that are " +
            "too short to find; later times are early by up to that much");
  }
}

template <class T>
void Ledger<T>::LeftOut(const std::string& fault, const std::string& consequence) const {
  if (account_->part.must_be_whole) throw Fault(WithLack(fault));
  remark_(WithLack(fault + "; " + consequence));
}

template <class T>
std::string Ledger<T>::WithLack(const std::string& message) const {
  if (!account_->lacked_ffmpeg) return message;
  return message + "; FFmpeg might read more, but " + LackOfFfmpeg();
}

template class Ledger<float>;
template class Ledger<double>;

}  // namespace qft::cli
