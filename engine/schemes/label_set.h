// Opened labels of any scheme, with their catalog.
#pragma once

#include <memory>

#include "engine/labels/catalog/closed_set.h"
#include "engine/labels/scheme.h"

namespace byway {

/// Immutable and thread-safe.
class LabelSet {
 public:
  explicit LabelSet(std::shared_ptr<const ArraySet> arrays);

  const ArraySet& arrays() const { return *arrays_; }
  const Scheme& scheme() const { return scheme_; }
  const SchemeTraits& traits() const { return traits_; }
  const Catalog& catalog() const { return catalog_; }
  const Labels& labels() const { return *labels_; }

  /// Normalizes `closed` and puts it in the decoders' form. Throws `QueryError` if the scheme cannot honour it.
  void resolve(ClosedSet& closed, const ClosedSet& shared, Closures& closures) const;

  /// Normalizes `shared`, and prepares it for many queries.
  std::unique_ptr<Scenario> prepare(ClosedSet& shared) const;

  /// The mean and largest size of the scheme's labels. `sampled` receives how many were measured, or 0 for all.
  LabelSizes label_sizes(Vertex& sampled) const;

 private:
  std::shared_ptr<const ArraySet> arrays_;
  const Scheme& scheme_;
  SchemeTraits traits_;
  Catalog catalog_;
  std::unique_ptr<Labels> labels_;
};

}  // namespace byway
