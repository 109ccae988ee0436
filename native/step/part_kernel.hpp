#pragma once

#include "laws/part.hpp"
#include "step/composition.hpp"

namespace scree {
inline namespace SCREE_LANES {

template <class Part>
concept Remembers = requires {
  typename Part::History;
};

template <class Part>
[[gnu::flatten]] void actAs(const void* pairing, const void* parameters, void* history, void* response) {
  const auto& part = *static_cast<const Part*>(parameters);
  const auto& contact = *static_cast<const Pairing<Lanes>*>(pairing);
  if constexpr (Remembers<Part>) {
    part.act(contact, *static_cast<typename Part::History*>(history),
             *static_cast<Response<Lanes>*>(response));
  } else {
    part.act(contact, *static_cast<Response<Lanes>*>(response));
  }
}

template <class Part>
constexpr PartKernel partKernel(const char* name) {
  PartKernel kernel{name, actAs<Part>, __is_empty(Part) ? 0 : int{sizeof(Part)} / int{sizeof(Lanes)}, 0, 0};
  if constexpr (Remembers<Part>) {
    kernel.history = sizeof(typename Part::History) / sizeof(Lanes);
    if constexpr (requires { Part::History::vectors; }) {
      static_assert(sizeof(LaneVector) * Part::History::vectors <= sizeof(typename Part::History),
                    "History has fewer vectors than it says");
      kernel.vectors = Part::History::vectors;
    }
  }
  return kernel;
}

}  // namespace SCREE_LANES
}  // namespace scree
