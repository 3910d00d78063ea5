#include "io/readers/graphml_file.h"

#include <expat.h>

#include <map>

#include "engine/parallel/interrupt.h"
#include "io/text/words.h"

namespace byway::io {
namespace {

constexpr std::size_t kMostAttributes = 1000;

class GraphMlParser {
 public:
  explicit GraphMlParser(LineReader& lines) : lines_(lines) {
    // Wide text has been converted already, whatever the declaration says.
    const std::string declaration = lower_case(lines.sample().substr(0, lines.sample().find('>')));
    const bool is_latin = declaration.find("iso-8859-1") != std::string::npos;
    parser_.reset(XML_ParserCreate(is_latin ? "ISO-8859-1" : "UTF-8"));
    if (!parser_) throw std::bad_alloc();
    XML_SetUserData(parser_.get(), this);
    XML_SetElementHandler(parser_.get(), call<&GraphMlParser::open>, call<&GraphMlParser::close>);
    XML_SetCharacterDataHandler(parser_.get(), call<&GraphMlParser::add_text>);
    XML_SetEntityDeclHandler(parser_.get(), [](void* self, auto...) { call<&GraphMlParser::refuse_entity>(self); });
  }

  GraphMlFile parse() && {
    for (bool is_last = false; !is_last;) {
      poll_interrupt();
      const std::string_view block = lines_.next_block();
      is_last = block.empty();
      if (XML_Parse(parser_.get(), block.data(), static_cast<int>(block.size()), is_last) == XML_STATUS_OK) continue;
      if (failure_) std::rethrow_exception(failure_);
      fail(fmt::format("the XML is broken: {}; save the graph again, or export the edges as CSV",
                       XML_ErrorString(XML_GetErrorCode(parser_.get()))));
    }
    if (file_.graphs.elements.empty()) lines_.fail_at(0, "there is no <graph>");
    return std::move(file_);
  }

 private:
  using Domain = GraphMlFile::Domain;

  /// No exception may pass through Expat.
  template <auto Handler, class... Arguments>
  static void call(void* user, Arguments... arguments) {
    auto& self = *static_cast<GraphMlParser*>(user);
    try {
      if (!self.failure_) (self.*Handler)(arguments...);
    } catch (...) {
      self.failure_ = std::current_exception();
      XML_StopParser(self.parser_.get(), XML_FALSE);
    }
  }

  [[noreturn]] void fail(std::string_view cause) const {
    lines_.fail_at(XML_GetCurrentLineNumber(parser_.get()), cause);
  }

  void refuse_entity() const { fail("GraphML needs no entities of its own, and they are not expanded"); }

  static std::string attribute(const char** attributes, std::string_view name) {
    for (; *attributes != nullptr; attributes += 2) {
      if (attributes[0] == name) return std::string(trim(attributes[1]));
    }
    return "";
  }

  void declare(const char** attributes) {
    key_ = attribute(attributes, "id");
    const std::string name = attribute(attributes, "attr.name");
    const std::string wanted = attribute(attributes, "for");
    for (const auto& [kind, domain] :
         {std::pair{"graph", &file_.graphs}, {"node", &file_.nodes}, {"edge", &file_.edges}}) {
      if (wanted != kind && wanted != "all" && !wanted.empty()) continue;
      // NetworkX declares a name twice if some of its values are whole numbers and some are not.
      const std::size_t place = domain->find(name.empty() ? key_ : name).value_or(domain->names.size());
      if (place == kMostAttributes) fail(fmt::format("there are more keys than the limit of {}", kMostAttributes));
      if (place == domain->names.size()) domain->names.push_back(name.empty() ? key_ : name);
      domain->defaults.resize(domain->names.size());
      keys_[{key_, domain}] = place;
    }
  }

  void begin(Domain& domain, const char** attributes) {
    if (current_ != (&domain == &file_.graphs ? nullptr : &file_.graphs)) fail("nested graphs cannot be read");
    const std::string directed = attribute(attributes, "directed");
    const bool is_directed = &domain == &file_.graphs ? attribute(attributes, "edgedefault") != "undirected"
                             : directed.empty()       ? file_.graphs.elements.front().is_directed
                                                      : directed == "true" || directed == "1";
    domain.elements.push_back({attribute(attributes, "id"), attribute(attributes, "source"),
                               attribute(attributes, "target"), is_directed, XML_GetCurrentLineNumber(parser_.get())});
    current_ = &domain;
  }

  void open(const char* element, const char** attributes) {
    const std::string_view name = element;
    if (depth_in_value_ > 0) {
      ++depth_in_value_;
    } else if (name == "key") {
      declare(attributes);
    } else if (name == "graph") {
      if (!file_.graphs.elements.empty()) fail("there is a second graph; a file can hold only one");
      begin(file_.graphs, attributes);
    } else if (name == "node" || name == "edge") {
      begin(name == "node" ? file_.nodes : file_.edges, attributes);
    } else if (name == "hyperedge") {
      fail("a hyperedge is no road");
    } else if (name == "data" || name == "default") {
      if (name == "data") key_ = attribute(attributes, "key");
      depth_in_value_ = 1;
      text_.clear();
    }
  }

  void add_text(const char* text, int size) {
    if (depth_in_value_ != 1) return;
    if (text_.append(text, size).size() > kLongestLine) fail("a value is longer than the limit of 16 MiB");
  }

  void close(const char* element) {
    const std::string_view name = element;
    if (depth_in_value_ == 0) {
      if (name == "node" || name == "edge") current_ = &file_.graphs;
      if (name == "graph") current_ = nullptr;
      return;
    }
    if (--depth_in_value_ > 0) return;
    const std::size_t first = std::min(text_.find_first_not_of(" \t\n"), text_.size());
    const std::string value = text_.substr(first, text_.find_last_not_of(" \t\n") + 1 - first);
    if (name == "default") {
      for (Domain* domain : {&file_.graphs, &file_.nodes, &file_.edges}) {
        if (const auto key = keys_.find({key_, domain}); key != keys_.end()) domain->defaults[key->second] = value;
      }
    } else if (current_ != nullptr) {
      const auto key = keys_.find({key_, current_});
      if (key == keys_.end()) fail(fmt::format("the key {} is not declared for this element", cite(key_)));
      current_->elements.back().data.emplace_back(key->second, value);
    }
  }

  LineReader& lines_;
  std::unique_ptr<XML_ParserStruct, void (*)(XML_Parser)> parser_{nullptr, XML_ParserFree};
  std::exception_ptr failure_;
  GraphMlFile file_;
  std::map<std::pair<std::string, Domain*>, std::size_t> keys_;
  Domain* current_ = nullptr;  ///< That of the innermost open element.
  std::string key_;            ///< Of the open <key> or <data>.
  std::string text_;
  std::size_t depth_in_value_ = 0;
};

}  // namespace

std::optional<std::size_t> GraphMlFile::Domain::find(std::string_view name) const {
  const auto found = std::ranges::find(names, name);
  return found == names.end() ? std::nullopt : std::optional<std::size_t>(found - names.begin());
}

std::string_view GraphMlFile::Domain::value(const Element& element, std::size_t attribute) const {
  for (const auto& [place, text] : element.data) {
    if (place == attribute) return trim(text);
  }
  return trim(defaults[attribute]);
}

GraphMlFile GraphMlFile::read(LineReader& lines) { return GraphMlParser(lines).parse(); }

}  // namespace byway::io
