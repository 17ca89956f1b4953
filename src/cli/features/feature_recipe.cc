#include "cli/features/feature_recipe.h"

#include <algorithm>
#include <stdexcept>

#include "cli/features/settings_files.h"

namespace qft::cli {

namespace {

NumberTable NumbersIn(const std::string& path) {
  return path.empty() ? NumberTable() : ReadNumbers(path);
}

const double* DataOrNull(const std::vector<double>& numbers) {
  return numbers.empty() ? nullptr : numbers.data();
}

}  // namespace

std::vector<std::string> FeatureRequest::Files() const {
  std::vector<std::string> files = {config, window_values, filterbank, means, deviations};
  std::erase(files, "");
  return files;
}

bool FeatureRequest::HasChanges() const {
  const bool has_arrays = Files().size() > (config.empty() ? 0 : 1);
  return has_arrays ||
         std::ranges::any_of(changes, [](const Change& change) { return !change.value.empty(); });
}

FeatureRecipe::FeatureRecipe(const FeatureRequest& request)
    : request_(request),
      window_(NumbersIn(request.window_values).numbers),
      means_(NumbersIn(request.means).numbers),
      deviations_(NumbersIn(request.deviations).numbers) {
  if (!request.config.empty()) configured_ = ReadModelConfig(request.config);
  NumberTable filterbank = NumbersIn(request.filterbank);
  filterbank_ = std::move(filterbank.numbers);
  filterbank_rows_ = filterbank.rows;
  if (!means_.empty() && !deviations_.empty() && means_.size() != deviations_.size()) {
    throw std::runtime_error("there are " + std::to_string(means_.size()) + " means and " +
                             std::to_string(deviations_.size()) +
                             " deviations; there must be as many");
  }
}

int FeatureRecipe::OnlyRate() const {
  return static_cast<int>(configured_ ? configured_->options.sample_rate
                                      : qft_feature_preset_rate(request_.preset.c_str()));
}

models::FrontEnd FeatureRecipe::At(int sample_rate) const {
  if (configured_ && sample_rate != OnlyRate()) {
    throw std::runtime_error(Name() + " takes samples at " + std::to_string(OnlyRate()) +
                             " Hz, not " + std::to_string(sample_rate) + " Hz; leave out --rate");
  }
  models::FrontEnd front_end =
      configured_ ? *configured_
                  : models::FrontEnd{.options = Preset(request_.preset, sample_rate)};
  AddArrays(front_end.options);
  for (const auto& [name, value] : request_.changes) {
    if (!value.empty()) SetOption(front_end.options, name, value);
  }
  const size_t bins =
      std::max(front_end.options.fft_length, front_end.options.frame_length) / 2 + 1;
  if (filterbank_.size() != filterbank_rows_ * bins) {
    throw std::runtime_error("the filterbank has rows of " +
                             std::to_string(filterbank_.size() / filterbank_rows_) +
                             " weights; it needs a row for each band, with a weight for each of " +
                             std::to_string(bins) + " bins");
  }
  return front_end;
}

// Each array brings the options that go with it, which the flags may then change.
void FeatureRecipe::AddArrays(FeatureOptions& options) const {
  if (!window_.empty()) {
    SetOption(options, "window", "boxcar");
    options.window = {.values = window_.data(), .value_count = window_.size()};
  }
  if (!filterbank_.empty()) {
    options.filterbank = filterbank_.data();
    options.filterbank_size = filterbank_.size();
    options.bands = filterbank_rows_;
  }
  if (!means_.empty() || !deviations_.empty()) {
    options.normalization = QFT_NORMALIZE_FIXED;
    options.means = DataOrNull(means_);
    options.deviations = DataOrNull(deviations_);
    options.statistics_size = std::max(means_.size(), deviations_.size());
  }
}

}  // namespace qft::cli
