// OpenStreetMap's XML. libosmium's parser passes over JOSM's deletions and the servers' remarks, so this one is ours.
#include <expat.h>

#include <memory>

#include "io/readers/osm/osm_file.h"
#include "io/text/split_text.h"

namespace byway::io {
namespace {

class OsmXmlParser {
 public:
  OsmXmlParser(OsmPass pass, OsmBatch& batch) : pass_(pass), batch_(batch) {
    if (!parser_) throw std::bad_alloc();
    XML_SetUserData(parser_.get(), this);
    XML_SetElementHandler(
        parser_.get(),
        [](void* self, const char* name, const char** attributes) {
          guarded(self, [&](OsmXmlParser& parser) { parser.open(name, attributes); });
        },
        [](void* self, const char* /*name*/) { guarded(self, [](OsmXmlParser& parser) { parser.close(); }); });
    XML_SetCharacterDataHandler(parser_.get(), [](void* self, const char* text, int size) {
      guarded(self, [&](OsmXmlParser& parser) { parser.add_text(std::string_view(text, size)); });
    });
    // Entities can multiply a small file without bound.
    XML_SetEntityDeclHandler(parser_.get(), [](void* self, auto...) {
      guarded(self, [](OsmXmlParser&) { throw BadInput("XML entities are not supported"); });
    });
  }

  /// Empty text is the end.
  void feed(std::span<const char> text) {
    const auto status = XML_Parse(parser_.get(), text.data(), static_cast<int>(text.size()), text.empty() ? 1 : 0);
    try {
      if (failure_) std::rethrow_exception(failure_);
      if (status != XML_STATUS_OK) throw BadInput("{}", XML_ErrorString(XML_GetErrorCode(parser_.get())));
    } catch (const BadInput& fault) {
      refuse_osm_damage(fmt::format("line {}: {}", XML_GetCurrentLineNumber(parser_.get()), fault.what()));
    }
  }

 private:
  static constexpr std::size_t kLongestRemark = 4096;

  /// No exception may pass through Expat.
  template <class Work>
  static void guarded(void* self, const Work& work) {
    auto& parser = *static_cast<OsmXmlParser*>(self);
    try {
      if (!parser.failure_) work(parser);
    } catch (...) {
      parser.failure_ = std::current_exception();
      XML_StopParser(parser.parser_.get(), XML_FALSE);
    }
  }

  static std::string_view value_of(const char** attributes, std::string_view name) {
    for (; *attributes != nullptr; attributes += 2) {
      if (name == *attributes) return attributes[1];
    }
    return "";
  }

  bool is_in_remark() const { return element_.kind == "remark" || element_.kind == "error"; }

  void open(std::string_view name, const char** attributes) {
    ++depth_;
    if (depth_ == 1) {
      if (name == "osmChange" || name == "osmAugmentedDiff") refuse_osm_changes();
      if (name != "osm") throw BadInput("expected <osm>, found {}", cite(name));
      const std::string_view version = value_of(attributes, "version");
      if (!version.empty() && version != "0.6") throw BadInput("expected version 0.6, found {}", cite(version));
    } else if (depth_ == 2) {
      if (name == "action" || name == "create" || name == "modify" || name == "delete") refuse_osm_changes();
      element_.start(name);
      remark_.clear();
      is_wanted_ = pass_.objects == OsmPass::kNodes ? name == "node" : name == "way" || name == "relation";
      for (; is_wanted_ && *attributes != nullptr; attributes += 2) element_.set(attributes[0], attributes[1]);
    } else if (name == "node" || name == "way") {
      throw BadInput("<{}> is inside another element", name);
    } else if (is_wanted_ && name == "tag") {
      element_.tags.emplace_back(value_of(attributes, "k"), value_of(attributes, "v"));
    } else if (is_wanted_ && name == "member") {
      element_.add_member(value_of(attributes, "type"), value_of(attributes, "ref"), value_of(attributes, "role"));
    } else if (is_wanted_ && name == "nd" && element_.kind == "way") {
      const std::string_view id = value_of(attributes, "ref");
      if (id.empty())
        throw BadFile("way {} lacks the ids of its nodes; ask Overpass for 'out body'", element_.heading.id);
      element_.nodes.push_back(
          {parse_osm_id(id), parse_osm_point(value_of(attributes, "lon"), value_of(attributes, "lat"))});
    }
  }

  void add_text(std::string_view text) {
    if (depth_ >= 2 && is_in_remark()) remark_.append(text.substr(0, kLongestRemark - remark_.size()));
  }

  void close() {
    if (depth_-- != 2) return;
    if (is_in_remark()) check_osm_remark(remark_, element_.kind == "error");
    if (is_wanted_) element_.add_to(batch_, pass_);
  }

  OsmPass pass_;
  OsmBatch& batch_;
  std::unique_ptr<XML_ParserStruct, decltype(&XML_ParserFree)> parser_{XML_ParserCreate(nullptr), XML_ParserFree};
  std::exception_ptr failure_;
  std::size_t depth_ = 0;
  OsmElement element_;
  bool is_wanted_ = false;
  std::string remark_;
};

}  // namespace

void parse_osm_xml(ByteSource& source, OsmPass pass, OsmBatch& batch, const std::function<void()>& pause) {
  OsmXmlParser parser(pass, batch);
  std::vector<char> room(std::size_t{1} << 16);
  for (std::size_t count = 1; count > 0; pause()) {
    count = *source.read(room, Wait::kYes);
    parser.feed({room.data(), count});
  }
}

}  // namespace byway::io
