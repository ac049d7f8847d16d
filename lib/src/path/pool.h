#pragma once

#include <algorithm>
#include <cstddef>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "path/objects.h"

namespace dervish::path {

// The objects of one role, without repeats, in an order that depends on their bytes alone.
template <class T>
class Pool {
 public:
  // `arguments` follow the input and its source in T's constructor.
  template <class... Arguments>
  Pool(std::span<const Bytes> inputs, Role role, std::string T::*name,
       const Arguments&... arguments)
      : name_(name) {
    std::vector<std::pair<Bytes, std::size_t>> sorted;
    for (std::size_t i = 0; i < inputs.size(); ++i) sorted.emplace_back(inputs[i], i);
    std::sort(sorted.begin(), sorted.end());
    for (std::size_t i = 0; i < sorted.size(); ++i) {
      if (i > 0 && sorted[i].first == sorted[i - 1].first) continue;
      T& object = *owned_.emplace_back(
          std::make_unique<T>(sorted[i].first, Source{role, sorted[i].second}, arguments...));
      (object.parsed().intact ? intact_ : broken_).push_back(&object);
    }
    std::stable_sort(intact_.begin(), intact_.end(),
                     [name](const T* a, const T* b) { return a->*name < b->*name; });
  }

  [[nodiscard]] bool empty() const { return owned_.empty(); }
  [[nodiscard]] std::span<T* const> intact() const { return intact_; }
  [[nodiscard]] std::span<T* const> broken() const { return broken_; }
  // The intact objects that have this name, in comparison form.
  [[nodiscard]] std::span<T* const> named(std::string_view form) const {
    const auto first = std::partition_point(intact_.begin(), intact_.end(),
                                            [&](const T* object) { return object->*name_ < form; });
    return {first, std::partition_point(first, intact_.end(),
                                        [&](const T* object) { return object->*name_ == form; })};
  }

 private:
  std::string T::*name_;
  std::vector<std::unique_ptr<T>> owned_;
  std::vector<T*> intact_;
  std::vector<T*> broken_;
};

}  // namespace dervish::path
