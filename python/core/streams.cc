// The streaming STFT and the convolver.

#include <algorithm>
#include <cstring>
#include <exception>
#include <vector>

#include "blocks.h"

namespace qft::python {

namespace {

// The address of sample `first` in each channel of an array of [channel][sample].
std::vector<void*> Planes(const Buffer& audio, size_t first) {
  std::vector<void*> planes(audio.Length(0));
  for (size_t channel = 0; channel < planes.size(); ++channel)
    planes[channel] = audio.At(channel, first);
  return planes;
}

// Lets a Python function edit the spectra of each frame, which it finds in the array `shown`. An
// exception cannot pass through the library, so it is kept, and later frames pass unchanged.
struct Editor {
  static void Callback(void* self, void* spectra, size_t /*channels*/, size_t /*bins*/) {
    static_cast<Editor*>(self)->Edit(spectra);
  }

  void Edit(void* spectra) {
    if (raised) return;
    const nb::gil_scoped_acquire locked;
    try {
      std::memcpy(shown.Data(), spectra, shown.Bytes());
      function();
      std::memcpy(spectra, shown.Data(), shown.Bytes());
    } catch (const nb::python_error& error) {
      interrupted = !error.matches(PyExc_Exception);
      raised = std::current_exception();
    }
  }

  const nb::callable& function;
  const Buffer& shown;
  std::exception_ptr raised = nullptr;
  bool interrupted = false;  // whether it raised no error, but KeyboardInterrupt or the like
};

struct SpectralStream {
  // A hop of 0 is a quarter of the frame.
  SpectralStream(bool wide, size_t channels, nb::handle window, size_t hop) {
    const Buffer values(window);
    const size_t frame_length = values.Length(0);
    const qft_stft_stream_options options{.hop = hop, .window = values.Window()};
    const auto make = [&](auto create) {
      return Make<decltype(stream)>(create, PrecisionOf(wide), channels, frame_length, &options,
                                    nullptr);
    };
    try {
      stream = make(qft_stft_stream_create);
    } catch (const Error& error) {
      if (error.Status() != QFT_ERROR_NOT_INVERTIBLE) throw;
      cannot_synthesise = std::current_exception();
      stream = make(qft_stft_stream_create_analysis);
    }
    const size_t frames_per_sample = hop == 0 ? 4 : std::max<size_t>(frame_length / hop, 1);
    slice_length = SliceLength(2 * channels * frames_per_sample);
  }

  // Replaces the samples of `audio` with the output, if it is to synthesise any.
  void Process(nb::handle audio, bool synthesise, nb::handle spectra, const nb::callable& edit) {
    if (synthesise && cannot_synthesise) std::rethrow_exception(cannot_synthesise);
    const Turn turn(busy);
    const Buffer samples(audio);
    const Buffer shown(spectra);
    Editor editor{.function = edit, .shown = shown};
    const auto reset = [&] { qft_stft_stream_reset(stream.get()); };
    const auto take = [&](size_t first, size_t count) {
      const std::vector<void*> planes = Planes(samples, first);
      Run(samples.Bytes(), 0, [&](void* /*workspace*/) {
        return qft_stft_stream_process_planar(stream.get(), planes.data(),
                                              synthesise ? planes.data() : nullptr, count,
                                              Editor::Callback, &editor);
      });
      if (!editor.interrupted) return;
      reset();
      std::rethrow_exception(editor.raised);
    };
    TakeInSlices(samples.Length(1), slice_length, take, reset);
    if (editor.raised) std::rethrow_exception(editor.raised);
  }

  void Reset() {
    const Turn turn(busy);
    qft_stft_stream_reset(stream.get());
  }

  detail::Handle<qft_stft_stream, qft_stft_stream_destroy> stream;
  std::exception_ptr cannot_synthesise;  // the reason, if the window and hop cannot reconstruct
  size_t slice_length = 0;
  bool busy = false;
};

struct ConvolvingStream {
  // The responses are a dense array of [response][tap]. `outputs` is 0 unless they form a matrix.
  ConvolvingStream(bool wide, bool is_complex, size_t channels, size_t outputs,
                   nb::handle responses, size_t max_latency) {
    const Buffer taps(responses);
    const qft_convolver_options options{.response_count = taps.Length(0),
                                        .max_latency = max_latency,
                                        .is_complex = is_complex ? 1 : 0};
    if (outputs == 0) {
      convolver = Make<decltype(convolver)>(qft_convolver_create, PrecisionOf(wide), channels,
                                            taps.Data(), taps.Length(1), &options, nullptr);
    } else {
      convolver =
          Make<decltype(convolver)>(qft_convolver_create_matrix, PrecisionOf(wide), channels,
                                    outputs, taps.Data(), taps.Length(1), &options, nullptr);
    }
    // A sample passes through transforms of several lengths, and meets each partition of the taps.
    const size_t values_per_path = (16 + taps.Length(1) / 8192) * (is_complex ? 4 : 1);
    slice_length = SliceLength(channels * std::max<size_t>(outputs, 1) * values_per_path);
  }

  void Replace(nb::handle responses, size_t fade_samples) const {
    const Buffer taps(responses);
    Unlocked([&] {
      detail::CheckSetUp(
          qft_convolver_replace(convolver.get(), taps.Data(), taps.Length(1), fade_samples));
    });
  }

  void Process(nb::handle in, nb::handle out) {
    const Turn turn(busy);
    const Buffer from(in);
    const Buffer to(out);
    const auto take = [&](size_t first, size_t count) {
      Run(from.Bytes(), 0, [&](void* /*workspace*/) {
        return qft_convolver_process_planar(convolver.get(), Planes(from, first).data(),
                                            Planes(to, first).data(), count);
      });
    };
    TakeInSlices(from.Length(1), slice_length, take, [&] { qft_convolver_reset(convolver.get()); });
  }

  void Reset() {
    const Turn turn(busy);
    qft_convolver_reset(convolver.get());
  }

  detail::Handle<qft_convolver, qft_convolver_destroy> convolver;
  size_t slice_length = 0;
  bool busy = false;
};

}  // namespace

void BindStreams(nb::module_& module) {
  nb::class_<SpectralStream>(module, "SpectralStream")
      .def(nb::init<bool, size_t, nb::handle, size_t>())
      .def("process", &SpectralStream::Process)
      .def("reset", &SpectralStream::Reset);
  nb::class_<ConvolvingStream>(module, "ConvolvingStream")
      .def(nb::init<bool, bool, size_t, size_t, nb::handle, size_t>())
      .def("replace", &ConvolvingStream::Replace)
      .def("latency",
           [](const ConvolvingStream& self) { return qft_convolver_latency(self.convolver.get()); })
      .def("process", &ConvolvingStream::Process)
      .def("reset", &ConvolvingStream::Reset);
}

}  // namespace qft::python
