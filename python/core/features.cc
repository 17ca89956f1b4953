// Mel features, of whole clips and of streams.

#include <algorithm>
#include <deque>
#include <vector>

#include "blocks.h"
#include "cached.h"
#include "feature_options.h"

namespace qft::python {

namespace {

using FeaturesHandle = detail::Handle<qft_features, qft_features_destroy>;

FeaturesHandle FromFields(Cached& owner, bool wide, const nb::dict& fields, Division division) {
  const HeldOptions given(fields);
  const Options options = DividedAs(division);
  return owner.MakeAndCount<FeaturesHandle>(qft_features_create, PrecisionOf(wide), &given.Get(),
                                            &options);
}

qft_clip ClipOf(const Buffer& samples) {
  return {samples.Data(), samples.Length(0), samples.Stride(0)};
}

double* NumbersOf(const Buffer& array) { return static_cast<double*>(array.Data()); }

struct Extractor : Cached {
  Extractor(bool wide, const nb::dict& fields, Division division)
      : features(FromFields(*this, wide, fields, division)) {}

  void Compute(nb::handle in, nb::handle out) const {
    const Buffer from(in);
    const Buffer to(out);
    const qft_signal signal = from.Signal();
    // A short clip that is filled up can be much work.
    Run(std::max(from.Bytes(), to.Bytes()), qft_features_workspace_bytes(features.get()),
        [&](void* workspace) {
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
  nb::class_<Extractor, Cached>(module, "Extractor")
      .def(nb::init<bool, const nb::dict&, Division>())
      .def("width", [](const Extractor& self) { return qft_features_width(self.features.get()); })
      .def("count",
           [](const Extractor& self, size_t length) {
             return qft_features_frame_count(self.features.get(), length);
           })
      .def("own_count",
           [](const Extractor& self, size_t length) {
             return qft_features_own_frame_count(self.features.get(), length);
           })
      .def("settings",
           [](const Extractor& self) { return qft_features_settings(self.features.get()); })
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
      .def("statistics",
           [](ExtractorStream& self, nb::handle means, nb::handle deviations) {
             detail::CheckCall(qft_feature_stream_statistics(self.Idle(), NumbersOf(Buffer(means)),
                                                             NumbersOf(Buffer(deviations))));
           })
      .def("set_statistics",
           [](ExtractorStream& self, nb::handle means, nb::handle deviations) {
             detail::CheckCall(qft_feature_stream_set_statistics(
                 self.Idle(), NumbersOf(Buffer(means)), NumbersOf(Buffer(deviations))));
           })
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
