// The .npy and .csv outputs, which list one channel after another.

#include <bit>
#include <cstring>
#include <optional>

#include "cli/output/frame_writer.h"
#include "cli/report.h"
#include "cli/text.h"

namespace qft::cli {

namespace {

// Channel 0 goes straight to the output; the others wait in a scratch file for their turn. There,
// each piece is followed by a link to its channel's next.
class ChannelSorter {
 public:
  ChannelSorter(const OutputFile& file, size_t channels)
      : file_(file), first_(channels), last_link_(channels) {
    if (channels > 1) scratch_.emplace(File::Scratch(file.Directory()));
  }

  void Append(size_t channel, std::string_view bytes) {
    if (channel == 0) return file_.Data().Append(bytes);
    const Piece piece{scratch_bytes_, bytes.size()};
    last_link_[channel] == 0 ? static_cast<void>(first_[channel] = piece)
                             : Link(last_link_[channel], piece);
    scratch_->WriteAt(piece.offset, bytes);
    last_link_[channel] = piece.offset + piece.size;
    scratch_bytes_ = last_link_[channel] + sizeof(Piece);
  }

  void Finish() const {
    std::string bytes;
    for (Piece piece : first_) {
      while (piece.size > 0) {
        const auto size = static_cast<size_t>(piece.size);
        bytes.assign(size + sizeof(Piece), '\0');  // a link that was never written is none
        scratch_->ReadAt(piece.offset, bytes.data(), bytes.size());
        file_.Data().Append({bytes.data(), size});
        std::memcpy(&piece, &bytes[size], sizeof(Piece));
      }
    }
  }

 private:
  struct Piece {
    uint64_t offset, size;
  };

  void Link(uint64_t at, Piece piece) const {
    scratch_->WriteAt(at, {reinterpret_cast<const char*>(&piece), sizeof(piece)});
  }

  const OutputFile& file_;
  std::optional<File> scratch_;
  uint64_t scratch_bytes_ = 0;
  std::vector<Piece> first_;
  std::vector<uint64_t> last_link_;
};

template <class T>
class Npy final : public FrameWriter<T> {
 public:
  Npy(const OutputFile& file, const FrameShape& shape)
      : file_(file), shape_(shape), sorter_(file, shape.channels.size()) {
    file_.Data().Append(Header());
  }

  void Write(std::span<const T> values, size_t frames) override {
    const size_t scalars = frames * shape_.FrameScalars();
    for (size_t channel = 0; channel < shape_.channels.size(); ++channel) {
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
  std::string Header() const {
    return NpyHeader(shape_.complex, sizeof(T), {shape_.channels.size(), frames_, shape_.width});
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
      : shape_(shape), sorter_(file, shape.channels.size()) {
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
    for (size_t channel = 0; channel < shape_.channels.size(); ++channel) {
      text_.clear();
      for (size_t frame = 0; frame < frames; ++frame) {
        text_ += std::to_string(shape_.channels[channel]);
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
    if (frames_ * shape_.channels.size() + 1 > kSheetRows ||
        shape_.FrameScalars() + 2 > kSheetColumns) {
      Note("a spreadsheet shows only " + std::to_string(kSheetRows) + " rows and " +
           std::to_string(kSheetColumns) + " columns, and this table has more");
    }
  }

 private:
  FrameShape shape_;
  ChannelSorter sorter_;
  std::string text_;
  uint64_t frames_ = 0;
};

}  // namespace

std::string NpyHeader(bool complex, size_t scalar_bytes, const std::vector<uint64_t>& shape) {
  constexpr size_t kSize = 128;
  std::string header("\x93NUMPY\x01\x00", 8);
  header += {static_cast<char>(kSize - 10), '\0'};
  header += std::string("{'descr': '") + (std::endian::native == std::endian::little ? "<" : ">");
  header += complex ? "c" + std::to_string(2 * scalar_bytes) : "f" + std::to_string(scalar_bytes);
  header += "', 'fortran_order': False, 'shape': (";
  for (const uint64_t& size : shape)
    header += std::to_string(size) + (&size == &shape.back() ? "), }" : ", ");
  header.resize(kSize - 1, ' ');
  return header + '\n';
}

template <class T>
WriterPtr<T> TableWriter(const OutputFile& file, const FrameShape& shape) {
  if (file.Format() == ".csv") return std::make_unique<Csv<T>>(file, shape);
  return std::make_unique<Npy<T>>(file, shape);
}

template WriterPtr<float> TableWriter(const OutputFile&, const FrameShape&);
template WriterPtr<double> TableWriter(const OutputFile&, const FrameShape&);

}  // namespace qft::cli
