// The decoder of labels that need no scratch space, and so answer by themselves.
#pragma once

#include "engine/labels/labels.h"

namespace byway {

template <class AnsweringLabels>
class StatelessDecoder final : public Decoder {
 public:
  explicit StatelessDecoder(const AnsweringLabels& labels) : labels_(labels) {}

  Distance distance(const Query& query) override { return labels_.distance(query); }
  Route route(const Query& query) override { return labels_.route(query); }

 private:
  const AnsweringLabels& labels_;
};

}  // namespace byway
