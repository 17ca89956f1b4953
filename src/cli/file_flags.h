// The flags that every command with recordings has: those that name the files, and those that say
// how a recording is read.

#pragma once

#include <sndfile.h>

#include "cli/flags.h"
#include "cli/input/audio_reader.h"
#include "cli/interrupts.h"
#include "cli/job_list.h"

namespace qft::cli {

inline void AddFileFlags(CLI::App& app, Files& files, const std::string& inputs_help,
                         const std::string& output_help) {
  app.add_option("input", files.inputs, inputs_help)->required()->type_name("FILE");
  app.add_option("-o,--output", files.output, output_help + "; or a folder, for several")
      ->required()
      ->type_name("FILE");
  Names<std::string> formats;
  for (const std::string& format : files.formats)
    formats.emplace_back(format.substr(1), format.substr(1));
  AddChoice(app, "--format", files.format, formats, "Of the files in an output folder");
  AddNumber(app, "-j,--jobs", files.jobs, 0, kMostJobs,
            "Recordings at once; one for each core if left out");
}

struct RawType {
  int encoding;  // as libsndfile states it
  size_t bytes;
  bool iq = false;
};

// The types of --raw, as FFmpeg and SigMF name them: s16 also comes as s16le, s16be and cs16.
inline Names<RawType> RawTypes(bool with_iq) {
  const Names<RawType> linear = {{"u8", {.encoding = SF_FORMAT_PCM_U8, .bytes = 1}},
                                 {"s8", {.encoding = SF_FORMAT_PCM_S8, .bytes = 1}},
                                 {"s16", {.encoding = SF_FORMAT_PCM_16, .bytes = 2}},
                                 {"s24", {.encoding = SF_FORMAT_PCM_24, .bytes = 3}},
                                 {"s32", {.encoding = SF_FORMAT_PCM_32, .bytes = 4}},
                                 {"f32", {.encoding = SF_FORMAT_FLOAT, .bytes = 4}},
                                 {"f64", {.encoding = SF_FORMAT_DOUBLE, .bytes = 8}}};
  Names<RawType> types = {{"mulaw", {.encoding = SF_FORMAT_ULAW, .bytes = 1}},
                          {"alaw", {.encoding = SF_FORMAT_ALAW, .bytes = 1}}};
  for (const auto& [name, type] : linear) {
    const RawType little{.encoding = type.encoding | SF_ENDIAN_LITTLE, .bytes = type.bytes};
    const RawType big{.encoding = type.encoding | SF_ENDIAN_BIG, .bytes = type.bytes};
    const RawType complex{.encoding = little.encoding, .bytes = type.bytes, .iq = true};
    types.emplace_back(name, little);
    if (type.bytes > 1) {
      types.emplace_back(name + "le", little);
      types.emplace_back(name + "be", big);
    }
    if (with_iq) types.emplace_back("c" + name, complex);
  }
  return types;
}

// --raw and --raw-rate each need the other, and --raw-channels needs them.
inline void AddRawFlags(CLI::App& app, ReadOptions& read, bool with_iq) {
  const auto choose_type = [&read](const RawType& chosen) {
    read.raw.encoding = chosen.encoding;
    read.raw.sample_bytes = chosen.bytes;
    if (chosen.iq) read.iq = true;
  };
  CLI::Option* const type = AddChoiceOf(app, "--raw", RawTypes(with_iq),
                                        "The type of samples with no header", choose_type);
  CLI::Option* const rate = AddRate(app, "--raw-rate", read.raw.rate, "Their rate");
  CLI::Option* const channels = AddNumber(app, "--raw-channels", read.raw.channels, 1,
                                          kMostChannels, "How many are interleaved");
  type->needs(rate);
  rate->needs(type);
  channels->needs(type);
}

// `with_iq` is for a command that can take complex samples.
inline void AddReadFlags(CLI::App& app, ReadOptions& read, bool with_iq) {
  app.option_defaults()->group("Reading");
  const auto choose_channels = [&read](const std::string& text) {
    for (const std::string& number : Split(text, ','))
      read.channels.push_back(ParseNumber<size_t>("--channels", number, 0, kMostChannels - 1));
    if (read.channels.size() > kMostChannels)
      throw CLI::ValidationError("--channels", "it lists too many");
  };
  app.add_option_function<std::string>("--channels", choose_channels,
                                       "Takes only these, such as 0,2; the first is 0")
      ->type_name("LIST");
  app.add_flag("--mono", read.mono, "Takes the mean of the channels");
  AddTime(app, "--start", read.start, true, "Seconds, min:s or h:min:s");
  AddTime(app, "--duration", read.duration, false, "The same; to the end if left out");
  AddRate(app, "--rate", read.rate, "Resamples to this rate");
  AddNumber(app, "--track", read.track, 1, 1000,
            "Of a video with several sound tracks; the first is 1");
  if (with_iq) {
    app.add_flag_callback(
        "--iq", [&read] { read.iq = true; },
        "Each two channels are I and Q, and the spectrum has two sides");
  }
  AddRawFlags(app, read, with_iq);
  app.option_defaults()->group("Options");
}

}  // namespace qft::cli
