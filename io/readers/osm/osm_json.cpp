// The JSON of Overpass and of OpenStreetMap's API: an object whose "elements" are nodes, ways and relations.
#include <istream>
#include <map>
#include <nlohmann/json.hpp>

#include "io/readers/osm/osm_file.h"
#include "io/text/split_text.h"

namespace byway::io {
namespace {

class SourceBuffer final : public std::streambuf {
 public:
  explicit SourceBuffer(ByteSource& source) : source_(source) {}

 private:
  int_type underflow() override {
    const std::size_t count = *source_.read(room_, Wait::kYes);
    setg(room_.data(), room_.data(), room_.data() + count);
    return count == 0 ? traits_type::eof() : traits_type::to_int_type(room_.front());
  }

  ByteSource& source_;
  std::vector<char> room_ = std::vector<char>(std::size_t{1} << 16);
};

class OsmJsonParser final : public nlohmann::json_sax<nlohmann::json> {
 public:
  OsmJsonParser(OsmPass pass, OsmBatch& batch, const std::function<void()>& pause)
      : pass_(pass), batch_(batch), pause_(pause) {}

  bool has_elements() const { return has_elements_; }

  bool null() override {
    // Where a bounding box clips a way's geometry.
    if (is_in(kInMember, "geometry")) points_.emplace_back();
    return true;
  }
  bool boolean(bool value) override { return take(value ? "true" : "false"); }
  bool number_integer(number_integer_t value) override { return take(std::to_string(value)); }
  bool number_unsigned(number_unsigned_t value) override { return take(std::to_string(value)); }
  bool number_float(number_float_t /*value*/, const string_t& spelling) override {
    // The library spells the point as the locale does.
    std::string text = spelling;
    std::ranges::replace(text, ',', '.');
    return take(text);
  }
  bool string(string_t& value) override { return take(value); }
  bool binary(binary_t& /*value*/) override { return true; }

  bool key(string_t& name) override {
    if (depth_ < keys_.size()) keys_[depth_] = name;
    return true;
  }

  bool start_object(std::size_t /*size*/) override {
    enter();
    if (is_in(kInElement)) {
      element_.start("");
      points_.clear();
    }
    return true;
  }

  bool end_object() override {
    if (is_in(kInPoint, "geometry")) {
      points_.push_back(parse_osm_point(std::exchange(longitude_, ""), std::exchange(latitude_, "")));
    }
    if (is_in(kInPoint, "members")) {
      element_.add_member(member_["type"], member_["ref"], member_["role"]);
      member_.clear();
    }
    if (is_in(kInElement)) finish_element();
    --depth_;
    return true;
  }

  bool start_array(std::size_t /*size*/) override {
    enter();
    has_elements_ |= is_in(kInList);
    return true;
  }

  bool end_array() override {
    --depth_;
    return true;
  }

  bool parse_error(std::size_t /*offset*/, const std::string& /*token*/,
                   const nlohmann::json::exception& fault) override {
    // Without the library's tag before it, and the text that it quotes after it.
    std::string_view cause = fault.what();
    cause.remove_prefix(cause.find("] ") + 2);
    refuse_osm_damage(cause.substr(0, cause.find("; last read")));
  }

 private:
  enum Depth : std::uint8_t { kInRoot = 1, kInList, kInElement, kInMember, kInPoint };

  void enter() {
    if (++depth_ < keys_.size()) keys_[depth_].clear();
  }

  bool is_in(Depth depth) const { return depth_ == depth && keys_[kInRoot] == "elements"; }
  bool is_in(Depth depth, std::string_view member) const { return is_in(depth) && keys_[kInElement] == member; }

  bool take(std::string_view value) {
    const std::string_view name = depth_ < keys_.size() ? std::string_view(keys_[depth_]) : "";
    if ((depth_ == kInRoot || is_in(kInElement)) && (name == "remark" || name == "error")) {
      check_osm_remark(value, name == "error");
    } else if (is_in(kInElement, "type")) {
      element_.kind = value;
    } else if (is_in(kInElement)) {
      element_.set(name, value);
    } else if (is_in(kInMember, "tags")) {
      element_.tags.emplace_back(name, value);
    } else if (is_in(kInMember, "nodes")) {
      element_.nodes.push_back({parse_osm_id(value)});
    } else if (is_in(kInPoint, "members")) {
      member_[std::string(name)] = value;
    } else if (is_in(kInPoint, "geometry") && (name == "lon" || name == "lat")) {
      (name == "lon" ? longitude_ : latitude_) = value;
    }
    return true;
  }

  void finish_element() {
    // Overpass has further types, such as areas and counts, but only a way has nodes.
    if (element_.kind != "way" && !element_.nodes.empty())
      throw BadFile("element {} has nodes, but its type is not 'way'", element_.heading.id);
    if (element_.kind == "way" && !points_.empty()) {
      if (points_.size() != element_.nodes.size()) {
        throw BadFile("way {} lacks the ids of its nodes; ask Overpass for 'out body'", element_.heading.id);
      }
      for (std::size_t i = 0; i < points_.size(); ++i) element_.nodes[i].point = points_[i];
    }
    element_.add_to(batch_, pass_);
    pause_();
  }

  OsmPass pass_;
  OsmBatch& batch_;
  const std::function<void()>& pause_;
  std::size_t depth_ = 0;
  std::array<std::string, kInPoint + 1> keys_;  ///< The last at each depth.
  bool has_elements_ = false;
  OsmElement element_;
  std::vector<std::optional<Point>> points_;   ///< Of the way's "geometry".
  std::map<std::string, std::string> member_;  ///< Of a relation.
  std::string longitude_;
  std::string latitude_;
};

}  // namespace

void parse_osm_json(ByteSource& source, OsmPass pass, OsmBatch& batch, const std::function<void()>& pause) {
  SourceBuffer buffer(source);
  std::istream stream(&buffer);
  OsmJsonParser parser(pass, batch, pause);
  nlohmann::json::sax_parse(stream, &parser);
  if (!parser.has_elements()) throw BadFile("this JSON has no list of OpenStreetMap elements");
}

}  // namespace byway::io
