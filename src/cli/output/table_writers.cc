// Frames as tables: a .npy array of shape (channels, frames, values), or a .csv with a row for each
// frame. Both list one channel after another, which a ChannelSorter sees to.

#include <algorithm>
#include <bit>
#include <string_view>

#include "cli/output/channel_sorter.h"
#include "cli/output/frame_writer.h"
#include "cli/report.h"
#include "cli/text.h"

namespace qft::cli {

namespace {

// What Excel and LibreOffice show of a table.
constexpr size_t kSheetRows = 1 << 20;
constexpr size_t kSheetColumns = 1 << 14;

template <class T>
class NpyWriter final : public FrameWriter<T> {
 public:
  NpyWriter(OutputFile& file, const FrameShape& shape)
      : file_(file), shape_(shape), sorter_(file, shape.channels.size() * Copies() * Lines()) {
    file_.Append(Header());
  }

  void Write(std::span<const T> values, size_t frames) override {
    const size_t scalars = frames * shape_.FrameScalars();
    for (size_t plane = 0; plane < shape_.channels.size() * Copies(); ++plane) {
      const std::span<const T> channel = values.subspan(plane / Copies() * scalars, scalars);
      for (size_t line = 0; line < Lines(); ++line)
        sorter_.Append(plane * Lines() + line, BytesOfLine(channel, line));
    }
    frames_ += frames;
  }

  void Finish() override {
    sorter_.Finish();
    file_.WriteAt(0, Header());
  }

 private:
  size_t Copies() const { return std::max<size_t>(shape_.copies, 1); }

  // A line is a part of a channel that grows with the frames: all of it, or else one of its values.
  // The sorter takes each line for a channel.
  size_t Lines() const { return shape_.values_first ? shape_.width : 1; }

  std::string_view BytesOfLine(std::span<const T> channel, size_t line) {
    if (!shape_.values_first) return BytesOf(channel.data(), channel.size());
    line_.clear();
    for (size_t i = line; i < channel.size(); i += shape_.width) line_.push_back(channel[i]);
    return BytesOf(line_.data(), line_.size());
  }

  std::string Header() const {
    std::vector<uint64_t> sizes = {shape_.channels.size(), frames_, shape_.width};
    if (shape_.values_first) std::swap(sizes[1], sizes[2]);
    if (shape_.copies != 0) sizes.insert(sizes.begin() + 1, shape_.copies);
    return NpyHeader(shape_.complex, sizeof(T), sizes);
  }

  OutputFile& file_;
  FrameShape shape_;
  ChannelSorter sorter_;
  std::vector<T> line_;
  uint64_t frames_ = 0;
};

template <class T>
class CsvWriter final : public FrameWriter<T> {
 public:
  CsvWriter(OutputFile& file, const FrameShape& shape)
      : shape_(shape), sorter_(file, shape.channels.size()) {
    file.Append("channel,time_s");
    for (size_t i = 0; i < shape.width; ++i) {
      const std::string cell = ',' + shape.heading(i);
      if (shape.complex) {
        file.Append(cell + " re");
        file.Append(cell + " im");
      } else {
        file.Append(cell);
      }
    }
    file.Append("\n");
  }

  void Write(std::span<const T> values, size_t frames) override {
    const size_t scalars = shape_.FrameScalars();
    for (size_t channel = 0; channel < shape_.channels.size(); ++channel) {
      rows_.clear();
      for (size_t frame = 0; frame < frames; ++frame) {
        AddRow(shape_.channels[channel], frames_ + frame,
               values.subspan((channel * frames + frame) * scalars, scalars));
      }
      sorter_.Append(channel, rows_);
    }
    frames_ += frames;
  }

  void Finish() override {
    sorter_.Finish();
    const uint64_t rows = 1 + frames_ * shape_.channels.size();
    const size_t columns = 2 + shape_.FrameScalars();
    if (rows > kSheetRows || columns > kSheetColumns) {
      Note("a spreadsheet shows only " + std::to_string(kSheetRows) + " rows and " +
           std::to_string(kSheetColumns) + " columns, and this table has more");
    }
  }

 private:
  void AddRow(size_t channel_number, uint64_t frame, std::span<const T> scalars) {
    rows_ += std::to_string(channel_number);
    rows_ += ',';
    rows_ += Digits(shape_.Seconds(static_cast<double>(frame)));
    for (const T scalar : scalars) {
      rows_ += ',';
      rows_ += Digits(scalar);
    }
    rows_ += '\n';
  }

  FrameShape shape_;
  ChannelSorter sorter_;
  std::string rows_;
  uint64_t frames_ = 0;
};

}  // namespace

// The magic and the version, the length of the rest in two bytes, and then a Python dictionary that
// is filled up with spaces and ends in a newline.
std::string NpyHeader(bool complex, size_t scalar_bytes, const std::vector<uint64_t>& shape) {
  constexpr size_t kHeaderBytes = 128;
  constexpr std::string_view kMagicAndVersion("\x93NUMPY\x01\x00", 8);
  constexpr size_t kDictionaryBytes = kHeaderBytes - kMagicAndVersion.size() - 2;
  std::string type = std::endian::native == std::endian::little ? "<" : ">";
  type += complex ? "c" + std::to_string(2 * scalar_bytes) : "f" + std::to_string(scalar_bytes);
  std::string sizes;
  for (const uint64_t size : shape) {
    if (!sizes.empty()) sizes += ", ";
    sizes += std::to_string(size);
  }
  std::string header(kMagicAndVersion);
  header += {static_cast<char>(kDictionaryBytes), '\0'};
  header += "{'descr': '" + type + "', 'fortran_order': False, 'shape': (" + sizes + "), }";
  header.resize(kHeaderBytes - 1, ' ');
  return header + '\n';
}

template <class T>
WriterPtr<T> TableWriter(OutputFile& file, const FrameShape& shape) {
  if (file.Format() == ".csv") return std::make_unique<CsvWriter<T>>(file, shape);
  return std::make_unique<NpyWriter<T>>(file, shape);
}

template WriterPtr<float> TableWriter(OutputFile&, const FrameShape&);
template WriterPtr<double> TableWriter(OutputFile&, const FrameShape&);

}  // namespace qft::cli
