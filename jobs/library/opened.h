// What the classes that ask questions share of an `Oracle`.
#pragma once

#include <cmath>

#include "engine/schemes/label_set.h"
#include "jobs/library/byway.h"

namespace byway::library {

// Properties of a label file. A live network's saves keep all that start with "read_".
inline constexpr const char* kAttributePrefix = "read_user_";
inline constexpr const char* kHasKeys = "read_keys";
inline constexpr const char* kHasTextIds = "read_text_ids";

/// Stored distances as numbers in the input's unit.
class InputUnit {
 public:
  explicit InputUnit(const Catalog& catalog) : scale_(std::pow(10.0, catalog.units().weight_decimals)) {}

  double operator()(Distance distance) const {
    return distance == kUnreachable ? std::numeric_limits<double>::infinity() : static_cast<double>(distance) / scale_;
  }

 private:
  double scale_;
};

}  // namespace byway::library

namespace byway {

struct v1::Oracle::State {
  std::shared_ptr<const LabelSet> labels;

  State(std::span<const std::filesystem::path> paths, bool preload);

  std::optional<std::string> property(std::string_view name) const {
    const Properties& all = labels->arrays().properties();
    const auto found = all.find(name);
    return found == all.end() ? std::nullopt : std::optional(found->second);
  }
};

}  // namespace byway
