// The .npy and .csv outputs, which list one channel after another.

#include <bit>
#include <cstdio>
#include <optional>

#include "cli/output/frame_writer.h"

namespace qft::cli {

namespace {

// Channel 0 goes straight to the output; the others wait in a scratch file for their turn.
class ChannelSorter {
 public:
  ChannelSorter(const OutputFile& file, size_t channels) : file_(file), pieces_(channels) {
    if (channels > 1) scratch_.emplace(File::Scratch(file.Directory()));
  }

  void Append(size_t channel, std::string_view bytes) {
    if (channel == 0) return file_.Data().Append(bytes);
    scratch_->Append(bytes);
    pieces_[channel].push_back({scratch_bytes_, bytes.size()});
    scratch_bytes_ += bytes.size();
  }

  void Finish() const {
    std::string bytes;
    for (const auto& channel : pieces_) {
      for (const Piece& piece : channel) {
        bytes.resize(piece.size);
        scratch_->ReadAt(piece.offset, bytes.data(), bytes.size());
        file_.Data().Append(bytes);
      }
    }
  }

 private:
  struct Piece {
    uint64_t offset;
    size_t size;
  };

  const OutputFile& file_;
  std::optional<File> scratch_;
  uint64_t scratch_bytes_ = 0;
  std::vector<std::vector<Piece>> pieces_;
};

template <class T>
class Npy final : public FrameWriter<T> {
 public:
  Npy(const OutputFile& file, const FrameShape& shape)
      : file_(file), shape_(shape), sorter_(file, shape.channels) {
    file_.Data().Append(Header());
  }

  void Write(std::span<const T> values, size_t frames) override {
    const size_t scalars = frames * shape_.FrameScalars();
    for (size_t channel = 0; channel < shape_.channels; ++channel) {
      sorter_.Append(channel, {reinterpret_cast<const char*>(values.data() + channel * scalars),
                               scalars * sizeof(T)});
    }
    frames_ += frames;
  }

  void Finish() override {
    sorter_.Finish();
    file_.Data().WriteAt(0, Header());
  }

 private:
  // Format 1.0, padded to a fixed size so that the frame count can be filled in at the end.
  std::string Header() const {
    using std::to_string;
    constexpr size_t kSize = 128;
    std::string header("\x93NUMPY\x01\x00", 8);
    header += {static_cast<char>(kSize - 10), '\0'};
    header += std::string("{'descr': '") + (std::endian::native == std::endian::little ? "<" : ">");
    header += shape_.complex ? "c" + to_string(2 * sizeof(T)) : "f" + to_string(sizeof(T));
    header += "', 'fortran_order': False, 'shape': (" + to_string(shape_.channels) + ", " +
              to_string(frames_) + ", " + to_string(shape_.width) + "), }";
    header.resize(kSize - 1, ' ');
    return header + '\n';
  }

  const OutputFile& file_;
  FrameShape shape_;
  ChannelSorter sorter_;
  uint64_t frames_ = 0;
};

template <class T>
class Csv final : public FrameWriter<T> {
 public:
  Csv(const OutputFile& file, const FrameShape& shape)
      : shape_(shape), sorter_(file, shape.channels) {
    std::string header = "channel,time_s";
    for (size_t i = 0; i < shape.width; ++i) {
      for (const char* part : shape.complex ? std::vector{" re", " im"} : std::vector{""}) {
        header += ',' + shape.heading(i) + part;
      }
    }
    file.Data().Append(header + '\n');
  }

  void Write(std::span<const T> values, size_t frames) override {
    const T* value = values.data();
    for (size_t channel = 0; channel < shape_.channels; ++channel) {
      text_.clear();
      for (size_t frame = 0; frame < frames; ++frame) {
        text_ += std::to_string(channel);
        (text_ += ',') += Digits(shape_.Seconds(static_cast<double>(frames_ + frame)));
        for (size_t i = 0; i < shape_.FrameScalars(); ++i) (text_ += ',') += Digits(*value++);
        text_ += '\n';
      }
      sorter_.Append(channel, text_);
    }
    frames_ += frames;
  }

  void Finish() override {
    constexpr size_t kSheetRows = 1 << 20;
    constexpr size_t kSheetColumns = 1 << 14;
    sorter_.Finish();
    if (frames_ * shape_.channels + 1 > kSheetRows || shape_.FrameScalars() + 2 > kSheetColumns) {
      std::fprintf(
          stderr,
          "qft: note: a spreadsheet shows only %zu rows and %zu columns, and this table has more\n",
          kSheetRows, kSheetColumns);
    }
  }

 private:
  FrameShape shape_;
  ChannelSorter sorter_;
  std::string text_;
  uint64_t frames_ = 0;
};

}  // namespace

template <class T>
WriterPtr<T> TableWriter(const OutputFile& file, const FrameShape& shape, bool csv) {
  if (csv) return std::make_unique<Csv<T>>(file, shape);
  return std::make_unique<Npy<T>>(file, shape);
}

template WriterPtr<float> TableWriter(const OutputFile&, const FrameShape&, bool);
template WriterPtr<double> TableWriter(const OutputFile&, const FrameShape&, bool);

}  // namespace qft::cli
