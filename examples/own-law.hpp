// Contacts that sinter: while two grains touch, a pull between them grows towards `strength` R*.
//   d(maturity)/dt = (1 - maturity) / time
#include "laws/part.hpp"

namespace scree {

template <class T>
struct Sintering {
  T strength;  // N/m
  T time;      // s

  struct History {
    T maturity;
  };

  void act(const Pairing<T>& contact, History& history, Response<T>& response) const {
    const T matured = 1 - (1 - history.maturity) * exponential(-contact.timeStep / time);
    history.maturity = select(contact.touches, matured, T{});
    const T pull = strength * contact.effectiveRadius * history.maturity;
    response.plasticForce -= pull;
    response.stored -= pull * contact.overlap;
  }
};

}  // namespace scree
