#include "io/exports/closed_roads.h"

#include "engine/studies/roads.h"

namespace byway::io {
namespace {

class ClosedRoadLister {
 public:
  ClosedRoadLister(FeatureWriter& out, const ClosedSet& closed, const Catalog& catalog)
      : out_(out), closed_(closed), catalog_(catalog) {}

  void add(StoredArc arc) {
    const Distance before = catalog_.weight(arc.index);
    const Distance after = weight_now(arc);
    if (after == before) return;
    const Vertex head = catalog_.head(arc.index);
    const std::optional<StoredArc> twin = studies::twin_of(catalog_, arc);
    const bool is_two_way = twin && catalog_.edge_of(twin->index) == catalog_.edge_of(arc.index) &&
                            catalog_.weight(twin->index) == before && weight_now(*twin) == after;
    if (is_two_way &&
        std::pair(catalog_.id_index(head), twin->index) < std::pair(catalog_.id_index(arc.tail), arc.index))
      return;
    const int decimals = catalog_.units().weight_decimals;
    const RoadKind kind = catalog_.kind_of(arc.index);
    const auto text = [](std::string_view words) { return words.empty() ? FieldValue() : FieldValue(words); };
    out_.add({catalog_.name(arc.tail), catalog_.name(head), is_two_way ? "both" : "forward",
              after == kUnreachable ? "closed" : "slowed", FieldValue::distance(before, decimals),
              FieldValue::distance(after, decimals),
              after == kUnreachable ? FieldValue() : FieldValue::distance(after - before, decimals),
              catalog_.edge_id(arc.index), text(catalog_.way_id(arc.index)), text(catalog_.street_name(arc.index)),
              text(kind.is_bridge   ? "bridge"
                   : kind.is_tunnel ? "tunnel"
                   : kind.is_ferry  ? "ferry"
                                    : "")},
             catalog_.has_coordinates() ? studies::line_of(catalog_, arc) : studies::Line());
  }

 private:
  Distance weight_now(StoredArc arc) const {
    const auto closes = [&](Vertex v) { return std::ranges::binary_search(closed_.vertices, v); };
    if (closes(arc.tail) || closes(catalog_.head(arc.index))) return kUnreachable;
    return closed_.weight_of(arc, catalog_.weight(arc.index));
  }

  FeatureWriter& out_;
  const ClosedSet& closed_;
  const Catalog& catalog_;
};

}  // namespace

FeatureLayout closed_roads_layout(const Catalog& catalog) {
  constexpr FieldType kText = FieldType::kText;
  constexpr FieldType kReal = FieldType::kReal;
  return {.layer = "closed",
          .fields = {{"from", kText},
                     {"to", kText},
                     {"direction", kText},
                     {"state", kText},
                     {"before", kReal},
                     {"after", kReal},
                     {"slow_delay", kReal},
                     {"edge", kText},
                     {"way", kText},
                     {"name", kText},
                     {"kind", kText}},
          .shape = catalog.has_coordinates() ? FeatureShape::kLine : FeatureShape::kNone,
          .geographic = catalog.units().geographic,
          .csv_has_shapes = catalog.has_coordinates()};
}

void write_closed_roads(FeatureWriter& out, const ClosedSet& closed, const Catalog& catalog) {
  studies::require_whole_file(catalog, "listing the closed roads");
  ClosedRoadLister lister(out, closed, catalog);
  for (std::uint32_t index = 0; index < catalog.vertex_count(); ++index) {
    const Vertex tail = catalog.vertex_of_index(IdIndex(index));
    const StoredArcs arcs = catalog.arcs_from(tail);
    for (ArcIndex i = 0; i < arcs.heads.size(); ++i) lister.add({tail, arcs.first + i});
  }
}

}  // namespace byway::io
