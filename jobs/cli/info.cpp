// byway info: what a label file holds.
#include <nlohmann/json.hpp>

#include "engine/core/error.h"
#include "engine/labels/build.h"
#include "io/disk_space.h"
#include "io/store/parts.h"
#include "jobs/cli/command.h"
#include "jobs/cli/console.h"

namespace byway::jobs {
namespace {

using Json = nlohmann::ordered_json;

Json describe(const LabelSet& labels, std::uint64_t file_bytes) {
  const ArraySet& arrays = labels.arrays();
  const Catalog& catalog = labels.catalog();
  const BuildOptions options = stored_options(arrays);
  Json info;
  for (const char* name : {"scheme", "digest", "graph_fingerprint", "weight_name"}) info[name] = arrays.text(name);
  for (const char* name : {"format_version", "vertices", "arcs", "weight_decimals"}) info[name] = arrays.integer(name);
  info["bytes"] = file_bytes;
  info["coordinates"] = catalog.has_coordinates();
  if (labels.traits().approximate) info["epsilon"] = options.epsilon;
  if (labels.traits().has_compact_form) info["compact"] = options.compact;
  if (labels.traits().has_routing_tables) info["routing_tables"] = options.routing;
  if (labels.traits().single_source && !catalog.is_part()) info["source"] = catalog.name(options.source);
  if (catalog.is_part()) {
    info["part_of"] = arrays.text("part_of");
    info["exported_labels"] = arrays.stored(kHeldVertices).shape.rows;
  }

  Vertex sampled = 0;
  const LabelSizes sizes = labels.label_sizes(sampled);
  info["mean_label_bytes"] = std::round(10 * sizes.mean_bytes) / 10;
  info["largest_label_bytes"] = sizes.largest_bytes;
  if (sampled > 0) info["labels_sampled"] = sampled;
  if (catalog.is_part()) return info;
  for (auto [name, text] : labels.labels().facts()) {
    std::ranges::replace(name, ' ', '_');
    const Json number = Json::parse(text, nullptr, false);
    info["details"][name] = number.is_number() ? number : Json(text);
  }
  return info;
}

std::string as_text(const Json& info) {
  std::string text;
  for (const auto& [key, value] : info.items()) {
    if (value.is_object()) {
      text += as_text(value);
      continue;
    }
    std::string name = key;
    std::ranges::replace(name, '_', ' ');
    std::string shown = value.is_string()    ? value.get<std::string>()
                        : value.is_boolean() ? (value.get<bool>() ? "yes" : "no")
                                             : value.dump();
    if (key.ends_with("bytes") && value.is_number() && value >= 1000)
      shown += " (" + io::format_bytes(value.get<std::uint64_t>()) + ')';
    if (!shown.empty()) text += fmt::format("{:<22} {}\n", name + ':', shown);
  }
  return text;
}

class InfoCommand final : public Command {
 public:
  std::string name() const override { return "info"; }
  std::string summary() const override { return "Describe a label file"; }
  std::vector<Option> options() override {
    return {{"LABELS", &labels_, "A label file", true}, {"--json", &json_, "Print one JSON object"}};
  }

  ExitStatus run(const Job& /*job*/) override {
    const std::unique_ptr<LabelSet> labels = io::open_labels(labels_);
    const Json info = describe(*labels, std::filesystem::file_size(labels_));
    print_result(json_ ? info.dump(2, ' ', false, Json::error_handler_t::replace) + '\n' : as_text(info));
    return kSuccess;
  }

 private:
  std::filesystem::path labels_;
  bool json_ = false;
};

}  // namespace

std::unique_ptr<Command> info_command() { return std::make_unique<InfoCommand>(); }

}  // namespace byway::jobs
