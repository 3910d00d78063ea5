// The schemes that this program knows. BYWAY_SCHEMES in engine/schemes/CMakeLists.txt lists them.
#pragma once

#include <span>
#include <string_view>

#include "engine/labels/scheme.h"

namespace byway {

/// The default scheme comes first.
std::span<const Scheme* const> all_schemes();

/// Null for an unknown name.
const Scheme* find_scheme(std::string_view name);

}  // namespace byway
