// The flags that say what is read and where the results go.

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
  int encoding;
  size_t bytes;
  bool iq = false;
};

// As FFmpeg and SigMF name them.
inline Names<RawType> RawTypes(bool with_iq) {
  const Names<RawType> plain = {{"u8", {SF_FORMAT_PCM_U8, 1}},  {"s8", {SF_FORMAT_PCM_S8, 1}},
                                {"s16", {SF_FORMAT_PCM_16, 2}}, {"s24", {SF_FORMAT_PCM_24, 3}},
                                {"s32", {SF_FORMAT_PCM_32, 4}}, {"f32", {SF_FORMAT_FLOAT, 4}},
                                {"f64", {SF_FORMAT_DOUBLE, 8}}};
  Names<RawType> types = {{"mulaw", {SF_FORMAT_ULAW, 1}}, {"alaw", {SF_FORMAT_ALAW, 1}}};
  for (const auto& [name, type] : plain) {
    const RawType little{type.encoding | SF_ENDIAN_LITTLE, type.bytes};
    types.emplace_back(name, little);
    if (type.bytes > 1)
      types.insert(types.end(), {{name + "le", little},
                                 {name + "be", {type.encoding | SF_ENDIAN_BIG, type.bytes}}});
    if (with_iq) types.emplace_back("c" + name, RawType{little.encoding, type.bytes, true});
  }
  return types;
}

inline void AddReadFlags(CLI::App& app, ReadOptions& read, bool with_iq) {
  app.option_defaults()->group("Reading");
  const auto choose_channels = [&read](const std::string& text) {
    for (const std::string& number : CLI::detail::split(text + ",", ','))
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
  if (with_iq)
    app.add_flag_callback(
        "--iq", [&read] { read.iq = true; },
        "Each two channels are I and Q, and the spectrum has two sides");
  CLI::Option* const type =
      AddChoiceOf(app, "--raw", RawTypes(with_iq), "The type of samples with no header",
                  [&read](const RawType& chosen) {
                    read.raw.encoding = chosen.encoding;
                    read.raw.sample_bytes = chosen.bytes;
                    read.iq = read.iq || chosen.iq;
                  });
  type->needs(AddRate(app, "--raw-rate", read.raw.rate, "Their rate")->needs(type));
  AddNumber(app, "--raw-channels", read.raw.channels, 1, kMostChannels, "How many are interleaved")
      ->needs(type);
  app.option_defaults()->group("Options");
}

}  // namespace qft::cli
