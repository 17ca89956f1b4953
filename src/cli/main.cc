// The `qft` tool's command line. Each command declares its flags here, and runs once they are
// parsed. Whatever a command throws ends up here too, as a message and an exit status.

#include <cstdio>
#include <sstream>
#include <string>
#include <vector>

#include "cli/commands.h"
#include "cli/features/feature_flags.h"
#include "cli/file.h"
#include "cli/file_flags.h"
#include "cli/interrupts.h"
#include "cli/report.h"

namespace qft::cli {

namespace {

// The exit statuses beside 0.
constexpr int kFailed = 1;
constexpr int kBadFlags = 2;

constexpr auto kLongest = static_cast<int>(QFT_MAX_LENGTH);

void AddArithmeticFlags(CLI::App& app, qft_precision& precision, Options& options) {
  Names<qft_precision> precisions = {{"float", QFT_F32}, {"double", QFT_F64}};
  if (app.get_name() == "info")  // no other command works in fixed point
    precisions.insert(precisions.end(), {{"q15", QFT_Q15}, {"q31", QFT_Q31}});
  AddChoice(app, "--precision", precision, precisions, "Of the arithmetic and the output");
  AddChoice(app, "--isa", options.isa, NamesFrom(qft_isa_name), "Forces an instruction set");
}

void AddPlanFlags(CLI::App& app, qft_precision& precision, Options& options) {
  Names<qft_algorithm> algorithms = NamesFrom(qft_algorithm_name);
  algorithms.emplace_back("improved", QFT_ALGORITHM_IMPROVED);
  AddArithmeticFlags(app, precision, options);
  AddChoice(app, "--algorithm", options.algorithm, algorithms,
            "A named QFT in place of the default");
  AddNumber(app, "--threads", options.threads, 0, 1024, "0 is every core");
}

void AddFrameFiles(CLI::App& app, Files& files) {
  AddFileFlags(app, files, "Recordings, videos or folders of them; - is standard input",
               "A .png, .svg, .pdf, .npy or .csv file");
}

void AddPictureSize(CLI::App& app, PictureOptions& picture) {
  AddNumber(app, "--width", picture.width, 128, 16384, "Of the plot, in pixels");
  AddNumber(app, "--height", picture.height, 32, 16384, "Of each channel's plot, in pixels");
}

void AddSpectrum(CLI::App& tool, SpectrumCommand& command) {
  CLI::App& app = *tool.add_subcommand("spectrum", "Turn a recording into a spectrogram");
  SpectrumOptions& options = command.spectrum;
  AddFrameFiles(app, command.files);
  AddNumber(app, "-n,--length", command.frame_length, 1, kLongest, "Samples per frame");
  AddNumber(app, "--hop", options.hop, 1, kLongest, "Samples from one frame to the next");
  AddNumber(app, "--fft-length", options.fft_length, 1, kLongest,
            "Fills each frame with zeros up to this length");
  app.add_option("--window", command.window,
                 "A name from scipy: hann, hamming, blackmanharris, boxcar, kaiser:8.6, ...")
      ->capture_default_str();
  AddChoice(app, "--kind", options.kind,
            {{"complex", QFT_SPECTRUM_COMPLEX},
             {"magnitude", QFT_SPECTRUM_MAGNITUDE},
             {"power", QFT_SPECTRUM_POWER},
             {"db", QFT_SPECTRUM_DB}},
            "The values; a picture is always in dB");
  AddChoice(app, "--scaling", options.scaling,
            {{"none", QFT_SCALING_NONE},
             {"amplitude", QFT_SCALING_AMPLITUDE},
             {"spectrum", QFT_SCALING_SPECTRUM},
             {"density", QFT_SCALING_DENSITY}},
            "With amplitude, a full-scale sine is 1, or 0 dB");
  AddChoice(app, "--pad", options.padding,
            {{"none", QFT_PAD_NONE},
             {"zeros", QFT_PAD_ZEROS},
             {"reflect", QFT_PAD_REFLECT},
             {"edge", QFT_PAD_EDGE}},
            "Extends both ends, and centres frame t on sample t x hop");
  AddChoice(app, "--detrend", options.detrend,
            {{"none", QFT_DETREND_NONE},
             {"constant", QFT_DETREND_CONSTANT},
             {"linear", QFT_DETREND_LINEAR}},
            "What is removed from each frame");
  AddNumber(app, "--floor-db", options.floor_db, -3000, 3000, "The dB of silence");
  AddPictureSize(app, command.picture);
  AddNumber(app, "--range-db", command.picture.range_db, 1, 400,
            "From the top of the colour bar to its bottom");
  AddChoice(app, "--axis", command.axis,
            {{"linear", Spacing::kLinear}, {"log", Spacing::kLog}, {"mel", Spacing::kMel}},
            "Of frequency, in a picture");
  AddHertz(app, "--low-hz", command.low_hz, "Where that axis starts");
  AddHertz(app, "--high-hz", command.high_hz, "Where it ends");
  app.add_flag("--welch", command.welch, "The mean of the frames' powers, as a plot or a table");
  AddPlanFlags(app, command.precision, command.options);
  AddReadFlags(app, command.read, true);
  app.callback([&] { command.Run(); });
}

void AddFeatures(CLI::App& tool, FeaturesCommand& command) {
  CLI::App& app =
      *tool.add_subcommand("features", "Turn a recording into mel features for a model");
  AddFrameFiles(app, command.files);
  // --print-settings needs neither, so the command asks for them itself.
  CLI::Option* const input = app.get_option("input")->required(false);
  CLI::Option* const output = app.get_option("--output")->required(false);
  AddFeatureFlags(app, command.request);
  app.add_flag("--print-settings", command.prints_settings,
               "Prints every option as it would be used, and writes no file");
  AddPictureSize(app, command.picture);
  AddArithmeticFlags(app, command.precision, command.options);
  AddReadFlags(app, command.read, false);
  app.callback([&command, input, output] {
    for (const CLI::Option* const needed : {input, output}) {
      if (needed->empty() && !command.prints_settings) throw CLI::RequiredError(needed->get_name());
    }
    if (command.request.preset.empty() && command.request.config.empty())
      throw CLI::RequiredError("--preset or --config");
    command.files.settings = command.request.Files();
    command.Run();
  });
}

void AddConvolve(CLI::App& tool, ConvolveCommand& command) {
  CLI::App& app = *tool.add_subcommand("convolve", "Apply an impulse response to a recording");
  AddFileFlags(app, command.files,
               "Recordings or folders of them, and last the impulse response; - is standard input",
               "A .wav or .aiff file (32-bit float), or a .flac file (24-bit)");
  AddNumber(app, "--gain-db", command.gain_db, -200, 200, "Scales the result");
  AddNumber(app, "--threads", command.options.threads, 0, 1024, "0 is every core");
  AddReadFlags(app, command.read, false);
  app.callback([&] {  // the last of the inputs is the response
    if (command.files.inputs.size() < 2) throw CLI::RequiredError("response");
    command.files.response = command.files.inputs.back();
    command.files.inputs.pop_back();
    command.Run();
  });
}

void AddInfo(CLI::App& tool, InfoCommand& command) {
  CLI::App& app =
      *tool.add_subcommand("info", "List the targets, and show the recipe for a length");
  AddNumber(app, "-n,--length,length", command.n, 1, kLongest, "Of the transform");
  AddChoice(app, "--transform", command.kind, NamesFrom(qft_kind_name), "Its kind");
  AddNumber(app, "--count", command.options.typical_count, 0, INT32_MAX,
            "Signals per call; many if left out");
  AddPlanFlags(app, command.precision, command.options);
  app.callback([&] { command.Run(); });
}

// The arguments as CLI11 takes them, which is backwards. It would read the file name [a,b] as a
// list of two, so such a name gets a folder.
std::vector<std::string> WordsToParse(int argc, char** argv) {
  std::vector<std::string> words;
  for (int i = argc - 1; i > 0; --i) {
    const std::string word = argv[i];
    words.push_back(word.starts_with('[') && word.ends_with(']') ? "./" + word : word);
  }
  return words;
}

// CLI11 throws for --help and --version too. Returns the exit status.
int AnswerOrComplain(const CLI::App& tool, const CLI::ParseError& error) {
  if (error.get_exit_code() == 0) {
    std::ostringstream answer;
    tool.exit(error, answer, answer);
    PrintAnswer(answer.str());
    return 0;
  }
  Complain(error.what());
  std::fputs("Run with --help for the flags.\n", stderr);
  return kBadFlags;
}

int Main(int argc, char** argv) {
  ReserveStandardStreams();
  HandleInterrupts();
  CLI::App tool("Fourier transforms of many signals at once", "qft");
  tool.set_version_flag("--version", qft_version());
  tool.require_subcommand(0, 1);
  tool.ignore_case();
  SpectrumCommand spectrum;
  FeaturesCommand features;
  ConvolveCommand convolve;
  InfoCommand info;
  AddSpectrum(tool, spectrum);
  AddFeatures(tool, features);
  AddConvolve(tool, convolve);
  AddInfo(tool, info);
  std::vector<std::string> words = WordsToParse(argc, argv);
  try {
    tool.parse(words);  // which also runs the command
  } catch (const CLI::ParseError& error) {
    return AnswerOrComplain(tool, error);
  }
  if (!tool.get_subcommands().empty()) return 0;
  std::fputs(tool.help().c_str(), stderr);
  return kBadFlags;
}

}  // namespace

}  // namespace qft::cli

int main(int argc, char** argv) {
  try {
    return qft::cli::Main(argc, argv);
  } catch (const qft::cli::SomeFailed&) {
    return qft::cli::kFailed;
  } catch (const std::bad_alloc&) {
    std::fputs("qft: out of memory\n", stderr);
  } catch (const std::exception& error) {
    qft::cli::Complain(error.what());
  }
  return qft::cli::kFailed;
}
