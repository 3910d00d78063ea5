#include "io/store/save_labels.h"

#include "io/store/label_writer.h"

namespace byway::io {

void save_labels(const ArraySet& labels, const ArraySet& first, const std::filesystem::path& path) {
  LabelWriter writer(path);
  for (const auto& [name, value] : first.properties()) {
    if (name.starts_with("read_")) writer.set_text(name, value);
  }
  for (const auto& [name, value] : labels.properties()) writer.set_text(name, value);
  for (const auto& [name, array] : labels.arrays()) {
    writer.declare(name, array.shape);
    writer.write_bytes(name, 0, array.read(0, array.shape.rows));
  }
  writer.commit();
}

}  // namespace byway::io
