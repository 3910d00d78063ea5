#include "engine/schemes/registry.h"

#include <vector>

namespace byway {

// Each scheme's folder defines byway::<name>::scheme().
#define BYWAY_SCHEME(name) \
  namespace name {         \
  const Scheme& scheme();  \
  }
BYWAY_SCHEMES
#undef BYWAY_SCHEME

std::span<const Scheme* const> all_schemes() {
#define BYWAY_SCHEME(name) &name::scheme(),  // NOLINT(bugprone-macro-parentheses)
  static const std::vector<const Scheme*> schemes = {BYWAY_SCHEMES};
#undef BYWAY_SCHEME
  return schemes;
}

const Scheme* find_scheme(std::string_view name) {
  for (const Scheme* scheme : all_schemes()) {
    if (scheme->traits().name == name) return scheme;
  }
  return nullptr;
}

}  // namespace byway
