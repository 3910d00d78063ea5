// The picture of a study: how likely each loss is to be reached.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace byway::io {

struct LossColumn {
  std::string name;
  std::vector<double> losses;  ///< One for each scenario.
};

struct StudyLosses {
  std::vector<std::string> scenarios;
  std::vector<double> probabilities;  ///< Of each scenario itself. Empty if the study had none.
  std::vector<LossColumn> columns;
};

/// From the output of `byway study`. Without `columns`: the added cost, and the demand cut off if there is any.
StudyLosses read_study_losses(const std::filesystem::path& path, const std::vector<std::string>& columns);

/// An SVG document with a chart for each column. `unit` is that of the distances, and may be empty.
std::string draw_loss_curves(const StudyLosses& study, const std::string& unit, const std::string& title);

}  // namespace byway::io
