// The flags that choose the features of `qft features`: a preset or a config, and one flag for each
// of the library's options. A flag has its option's name, with hyphens.

#pragma once

#include <algorithm>
#include <functional>
#include <string>
#include <vector>

#include "cli/features/feature_recipe.h"
#include "cli/flags.h"

namespace qft::cli {

// Declares flags that each leave their option's value as text in the request. The changes are made
// in the order of these declarations, wherever the flags stand on the command line.
class OptionFlags {
 public:
  OptionFlags(CLI::App& app, FeatureRequest& request) : app_(app), request_(request) {}

  // The library reads the value, and so says what is allowed.
  CLI::Option* Text(const std::string& name, const std::string& type, const std::string& help) {
    const auto check_and_keep = [name, keep = Keeper(name)](const std::string& text) {
      try {
        FeatureOptions trial;
        SetOption(trial, name, text);
      } catch (const Error& error) {
        throw CLI::ValidationError(FlagOf(name), error.what());
      }
      keep(text);
    };
    return app_.add_option_function<std::string>(FlagOf(name), check_and_keep, help)
        ->type_name(type);
  }

  void Number(const std::string& name, const std::string& help) { Text(name, "NUMBER", help); }

  void Count(const std::string& name, int least, int most, const std::string& help) {
    const auto parse_and_keep = [=, keep = Keeper(name)](const std::string& text) {
      keep(std::to_string(ParseNumber<size_t>(FlagOf(name), text, least, most)));
    };
    app_.add_option_function<std::string>(FlagOf(name), parse_and_keep, help)->type_name("NUMBER");
  }

  // The choice "preset" changes nothing.
  CLI::Option* Choice(const std::string& name, const std::vector<std::string>& choices,
                      const std::string& help) {
    Names<std::string> names;
    for (const std::string& choice : choices)
      names.emplace_back(choice, choice == "preset" ? "" : choice);
    return AddChoiceOf(app_, FlagOf(name), names, help, Keeper(name));
  }

  void Switch(const std::string& name, const std::string& help) {
    const auto keep_truth = [keep = Keeper(name)](int64_t count) {
      keep(count > 0 ? "true" : "false");
    };
    app_.add_flag_function(FlagOf(name), keep_truth, help);
  }

  CLI::Option* File(const std::string& name, std::string& path, const std::string& help) {
    const auto keep = [name, &path](const std::string& given) {
      if (given.empty()) throw CLI::ValidationError(FlagOf(name), "the file's name is empty");
      path = given;
    };
    return app_.add_option_function<std::string>(FlagOf(name), keep, help)->type_name("FILE");
  }

 private:
  static std::string FlagOf(std::string name) {
    std::ranges::replace(name, '_', '-');
    return "--" + name;
  }

  // Gives the option its place among the changes, and returns what stores its value there.
  std::function<void(const std::string&)> Keeper(const std::string& name) {
    request_.changes.push_back({.name = name, .value = ""});
    return [&changes = request_.changes, place = request_.changes.size() - 1](
               const std::string& value) { changes[place].value = value; };
  }

  CLI::App& app_;
  FeatureRequest& request_;
};

inline void AddFrameOptions(OptionFlags& flags, FeatureRequest& request) {
  constexpr auto kLongest = static_cast<int>(QFT_MAX_LENGTH);
  flags.Number("gain", "Multiplies the samples");
  flags.Number("signal_preemphasis", "Over the whole signal");
  flags.Count("clip_samples", 0, QFT_MAX_CLIP,
              "Cuts or fills the clip up to so many; 0 for neither");
  flags.Choice("fill", {"zeros", "repeat", "whole_repeats"}, "What follows a shorter clip");
  flags
      .Choice("framing", {"preset", "whole", "zeros", "reflect", "kaldi", "whole_fft"},
              "At the ends; kaldi is its snip_edges=false")
      ->default_str("preset");
  flags.Text("margin", "NUMBER",
             "The samples added at each end; 0 is half the FFT, and same is (FFT - hop) / 2");
  flags.Count("frame_length", 1, kLongest, "Samples per frame");
  flags.Count("hop", 1, kLongest, "Samples from one frame to the next");
  flags.Switch("drop_last_frame", "Leaves out the last frame");
  flags.Switch("remove_mean", "From each frame");
  flags.Number("preemphasis", "Within each frame");
  CLI::Option* const window = flags.Text("window", "NAME", "hann, povey, hamming, kaiser:8.6, ...");
  flags.File("window_values", request.window_values, "Your own window, as numbers in text")
      ->excludes(window);
  flags.Number("window_exponent", "Raises the window to this power");
  flags.Switch("symmetric_window", "In place of a periodic one");
  flags.Count("fft_length", 0, kLongest,
              "Fills each frame with zeros up to this length; 0 is the frame's");
}

inline void AddBandOptions(OptionFlags& flags, FeatureRequest& request) {
  flags.Switch("magnitudes", "In place of powers");
  flags.Number("power_addend", "Under the root of a magnitude");
  flags.Count("bands", 1, QFT_MAX_BANDS, "Mel bands");
  flags.Choice("scale", {"slaney", "htk", "kaldi"}, "Of mel");
  flags.Choice("norm", {"peak", "area"}, "What the bands have alike");
  flags.Text("low_hz", "HZ", "Where the lowest band starts");
  flags.Text("high_hz", "HZ", "Where the highest ends; if negative, that far below Nyquist");
  flags.File("filterbank", request.filterbank,
             "Your own weights, as text with a row for each band");
  flags.Switch("allow_empty_bands", "Keeps bands that hold no bin");
  flags.Choice("log", {"none", "natural", "log10", "db"},
               "The logarithm that gives a band's level");
  flags.Number("log_addend", "Added to a band before the logarithm");
  flags.Number("floor", "The least that the logarithm is taken of");
  flags.Number("range", "How far below the clip's highest a level may lie; 0 for any");
  flags.Number("level_offset", "Added to each level");
  flags.Number("level_factor", "Then multiplies it");
  flags.Count("coefficients", 0, QFT_MAX_BANDS, "MFCCs, in place of the bands; 0 for none");
  flags.Number("lifter", "Kaldi's, on the MFCCs");
  flags.Switch("energy", "Kaldi's log energy, as each frame's first value");
  flags.Number("energy_floor", "The least energy");
}

inline void AddClipOptions(OptionFlags& flags, FeatureRequest& request) {
  flags.Choice("normalization", {"none", "mean", "deviation", "mean_and_deviation", "fixed"},
               "Of each value, by the clip's statistics or by fixed ones");
  flags.Switch("unbiased_variance", "Divides by n - 1");
  flags.Number("variance_addend", "Under the root of a deviation");
  flags.Number("deviation_addend", "After that root");
  flags.File("means", request.means, "Fixed means, as text with a number for each value");
  flags.File("deviations", request.deviations, "Fixed deviations, likewise");
  flags.Switch("add_masked_frame", "A frame of zeros follows the clip's own");
  flags.Count("clip_frames", 0, QFT_MAX_CLIP, "Cuts or pads to so many frames; 0 for neither");
  flags.Number("pad_value", "Of the frames that pad");
  flags.Count("stack", 1, QFT_MAX_STACK, "Joins so many frames into one");
  flags.Choice("layout", {"frames_first", "bands_first"}, "Of a .npy file");
}

inline void AddFeatureFlags(CLI::App& app, FeatureRequest& request) {
  Names<std::string> presets;
  for (size_t i = 0; const char* name = qft_feature_preset_name(i); ++i)
    presets.emplace_back(name, name);
  CLI::Option* const preset =
      AddChoice(app, "--preset", request.preset, presets,
                "The model or program to match; it sets every flag that is left out");
  OptionFlags flags(app, request);
  flags.File("config", request.config, "In place of a preset, a model's preprocessor_config.json")
      ->excludes(preset);
  app.option_defaults()->group("Changes to the preset (turn a switch off as in --energy=false)");
  AddFrameOptions(flags, request);
  AddBandOptions(flags, request);
  AddClipOptions(flags, request);
  app.option_defaults()->group("Options");
}

}  // namespace qft::cli
