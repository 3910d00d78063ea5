// The oracle for any two-way scheme, after section 8 of Abraham, Chechik and Gavoille, "Fully Dynamic Approximate
// Distance Oracles for Planar Graphs via Forbidden-Set Distance Labels".
//
// A deleted road is a closure, and a heavier one is closed and inserted again. A shortest path alternates between
// inserted arcs and pieces of the labels' graph that avoid the closures. The labels give each piece within their
// stretch, so the whole is within it too, whatever has been inserted.
#pragma once

#include <memory>

#include "engine/labels/oracle.h"
#include "engine/schemes/label_set.h"

namespace byway::live {

/// `graph` is the simplified graph of the labels, in their numbering.
std::unique_ptr<Oracle> make_sketch_oracle(std::shared_ptr<const LabelSet> labels, Graph graph);

}  // namespace byway::live
