// Mel features, of whole clips and of streams. Their options cross over as a dict, whose keys are
// the names of the fields of qft_feature_options.

#include <algorithm>
#include <deque>
#include <type_traits>
#include <vector>

#include "blocks.h"
#include "cached.h"

namespace qft::python {

namespace {

// Calls visit(name, field) for each option that is a number or an enum.
template <class Visit>
void ForEachField(qft_feature_options& options, const Visit& visit) {
// NOLINTNEXTLINE(bugprone-macro-parentheses): it is a field's name
#define QFT_FIELD(name) visit(#name, options.name)
  (QFT_FIELD(sample_rate), QFT_FIELD(gain), QFT_FIELD(format), QFT_FIELD(framing),
   QFT_FIELD(frame_length), QFT_FIELD(hop), QFT_FIELD(drop_last_frame), QFT_FIELD(remove_mean),
   QFT_FIELD(preemphasis), QFT_FIELD(window_exponent), QFT_FIELD(symmetric_window),
   QFT_FIELD(magnitudes), QFT_FIELD(fft_length), QFT_FIELD(bands), QFT_FIELD(scale),
   QFT_FIELD(norm), QFT_FIELD(low_hz), QFT_FIELD(high_hz), QFT_FIELD(allow_empty_bands),
   QFT_FIELD(log), QFT_FIELD(log_addend), QFT_FIELD(floor), QFT_FIELD(range),
   QFT_FIELD(level_offset), QFT_FIELD(level_factor), QFT_FIELD(coefficients), QFT_FIELD(lifter),
   QFT_FIELD(energy_floor), QFT_FIELD(energy), QFT_FIELD(layout), QFT_FIELD(pad_value));
}

template <class Field>
using Number = std::conditional_t<std::is_enum_v<Field>, int, Field>;

// The options of a preset. An empty name gives the library's defaults.
nb::dict PresetFields(const char* preset, double rate) {
  qft_feature_options options{.sample_rate = rate};
  if (*preset != '\0') detail::CheckSetUp(qft_feature_preset(preset, rate, &options));
  nb::dict fields;
  ForEachField(options, [&]<class Field>(const char* name, Field value) {
    fields[name] = static_cast<Number<Field>>(value);
  });
  fields["window"] = qft_window_name(options.window.shape);
  fields["filterbank"] = nb::none();
  return fields;
}

using FeaturesHandle = detail::Handle<qft_features, qft_features_destroy>;

// Creates features from a dict of options. The window is a name or an array.
FeaturesHandle FromFields(Cached& owner, bool wide, const nb::dict& fields, Division division) {
  qft_feature_options given;
  ForEachField(given, [&]<class Field>(const char* name, Field& field) {
    Number<Field> value{};
    if (!nb::try_cast(fields[name], value))
      throw nb::value_error(nb::str("{} cannot be {!r}").format(name, fields[name]).c_str());
    field = static_cast<Field>(value);
  });
  const nb::object window = fields["window"];
  const bool named = nb::isinstance<nb::str>(window);
  if (named) detail::CheckSetUp(qft_window_parse(nb::str(window).c_str(), &given.window));
  const Buffer values(named ? nb::none() : window);
  const Buffer filterbank(fields["filterbank"]);
  given.window = values.Window(given.window);
  given.filterbank = static_cast<double*>(filterbank.Data());
  given.filterbank_size = filterbank.Bytes() / sizeof(double);
  const Options options = DividedAs(division);
  return owner.MakeAndCount<FeaturesHandle>(qft_features_create, PrecisionOf(wide), &given,
                                            &options);
}

qft_clip ClipOf(const Buffer& samples) {
  return {samples.Data(), samples.Length(0), samples.Stride(0)};
}

struct Extractor : Cached {
  Extractor(bool wide, const nb::dict& fields, Division division)
      : features(FromFields(*this, wide, fields, division)) {}

  void Compute(nb::handle in, nb::handle out) const {
    const Buffer from(in);
    const Buffer to(out);
    const qft_signal signal = from.Signal();
    Run(from.Bytes(), qft_features_workspace_bytes(features.get()), [&](void* workspace) {
      return qft_features_compute(features.get(), &signal, to.Data(), workspace);
    });
  }

  // Each clip's features are padded to `frames` frames.
  void ComputeClips(const nb::list& arrays, size_t frames, nb::handle out) const {
    std::deque<Buffer> held;
    std::vector<qft_clip> clips;
    clips.reserve(arrays.size());
    for (const nb::handle array : arrays) clips.push_back(ClipOf(held.emplace_back(array)));
    const Buffer to(out);
    Run(to.Bytes(), qft_features_workspace_bytes(features.get()), [&](void* workspace) {
      return qft_features_compute_clips(features.get(), clips.data(), clips.size(), frames,
                                        to.Data(), nullptr, workspace);
    });
  }

  FeaturesHandle features;
};

// Each sample lies in this many values of transforms, as the frames overlap.
size_t ValuesPerSample(const nb::dict& fields) {
  const auto field = [&](const char* name) { return nb::cast<size_t>(fields[name]); };
  return std::max(field("fft_length"), field("frame_length")) / std::max<size_t>(field("hop"), 1);
}

// Its output is [frame][value], so that the frames of one slice can follow those of another.
struct ExtractorStream {
  // The `fields` are those of the extractor.
  ExtractorStream(const Extractor& extractor, const nb::dict& fields)
      : stream(Make<decltype(stream)>(qft_feature_stream_create_from, extractor.features.get())),
        slice_length(SliceLength(ValuesPerSample(fields))) {}

  // Returns the stream, or throws if another call is using it.
  qft_feature_stream* Idle() {
    const Turn turn(busy);
    return stream.get();
  }

  // Returns the number of frames that it wrote.
  size_t Push(nb::handle block, nb::handle out) {
    const Turn turn(busy);
    const Buffer from(block);
    const Buffer to(out);
    size_t written = 0;
    const auto take = [&](size_t first, size_t count) {
      const qft_clip slice{.data = from.At(first), .length = count, .stride = from.Stride(0)};
      size_t frames = 0;
      Run(from.Bytes(), 0, [&](void* /*workspace*/) {
        return qft_feature_stream_push(stream.get(), &slice, to.At(written), to.Length(0) - written,
                                       &frames);
      });
      written += frames;
    };
    TakeInSlices(from.Length(0), slice_length, take,
                 [&] { qft_feature_stream_reset(stream.get()); });
    return written;
  }

  // Returns the number of frames that it wrote.
  size_t Finish(nb::handle out) {
    const Buffer to(out);
    size_t frames = 0;
    detail::CheckCall(qft_feature_stream_finish(Idle(), to.Data(), to.Length(0), &frames));
    return frames;
  }

  detail::Handle<qft_feature_stream, qft_feature_stream_destroy> stream;
  size_t slice_length;
  bool busy = false;
};

}  // namespace

void BindFeatures(nb::module_& module) {
  module.def("preset_fields", PresetFields);
  module.def("preset_rate", qft_feature_preset_rate);
  nb::class_<Extractor, Cached>(module, "Extractor")
      .def(nb::init<bool, const nb::dict&, Division>())
      .def("width", [](const Extractor& self) { return qft_features_width(self.features.get()); })
      .def("count",
           [](const Extractor& self, size_t length) {
             return qft_features_frame_count(self.features.get(), length);
           })
      .def("frequency",
           [](const Extractor& self, size_t band) {
             return qft_features_frequency(self.features.get(), band);
           })
      .def("time", [](const Extractor& self,
                      size_t frame) { return qft_features_time(self.features.get(), frame); })
      .def("compute", &Extractor::Compute)
      .def("compute_clips", &Extractor::ComputeClips);
  nb::class_<ExtractorStream>(module, "ExtractorStream")
      .def(nb::init<const Extractor&, const nb::dict&>())
      .def("most_frames",
           [](ExtractorStream& self, size_t length) {
             return qft_feature_stream_most_frames(self.Idle(), length);
           })
      .def("peak", [](ExtractorStream& self) { return qft_feature_stream_peak(self.Idle()); })
      .def("set_peak", [](ExtractorStream& self,
                          double peak) { qft_feature_stream_set_peak(self.Idle(), peak); })
      .def("reset", [](ExtractorStream& self) { qft_feature_stream_reset(self.Idle()); })
      .def("push", &ExtractorStream::Push)
      .def("finish", &ExtractorStream::Finish)
      .def_static("push_to_each",
                  [](const nb::list& streams, const nb::list& blocks, const nb::list& outs) {
                    return PushToStreams<ExtractorStream>(qft_feature_streams_push, streams, blocks,
                                                          outs, ClipOf);
                  });
}

}  // namespace qft::python
