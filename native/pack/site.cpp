#include "pack/site.hpp"

#include "regions/volumes.hpp"

namespace scree {

Site::Site(const Region& region, const Tiling& tiling)
    : region_(region),
      tiling_(tiling),
      range_(tiling.rangeOf(region.bounds)),
      window_(range_),
      extended_(region),
      survey_(region) {
  for (int axis = 0; axis < 3; ++axis) {
    const double period = tiling.period(axis), lower = range_.lower[axis], upper = range_.upper[axis];
    if (upper - lower == infinity)
      throw std::invalid_argument("the region for new spheres has no end. Give it one.");
    wraps_[axis] = upper - lower >= period * (1 - 1e-9);
    if (!wraps_[axis]) continue;
    // The period that is nearest to the cell.
    window_.lower[axis] = std::max(lower, std::min(0.0, upper - period));
    window_.upper[axis] = std::min(upper, window_.lower[axis] + period);
    extended_.addOutside(tiling.normal(axis), window_.lower[axis], window_.upper[axis]);
  }
  if (wraps_.x || wraps_.y || wraps_.z) extendedSurvey_.emplace(extended_);
}

std::optional<Vector> Site::draw(double radius, Random& random) const {
  Vector along;
  for (int axis = 0; axis < 3; ++axis) {
    const double margin = wraps_[axis] ? 0 : radius, room = window_.size()[axis] - 2 * margin;
    if (room < -1e-9 * radius) return std::nullopt;
    along[axis] = window_.lower[axis] + margin + room * random.uniform();
  }
  return tiling_.pointAt(along);
}

bool Site::holds(const Vector& centre, double radius) {
  if (!extendedSurvey_) return survey_.holds(centre, radius);
  // Along the other axes, the sphere is not carried round.
  Bounds pieces = window_;
  for (int axis = 0; axis < 3; ++axis) {
    if (!wraps_[axis]) pieces.lower[axis] = pieces.upper[axis] = tiling_.along(centre)[axis];
  }
  const auto leaves = [&](const Vector& shift) { return !extendedSurvey_->holds(centre + shift, radius); };
  if (!tiling_.anyImage(centre, radius, pieces, leaves)) return true;
  // A skewed window cuts the corners off an upright region.
  const auto fits = [&](const Vector& shift) { return survey_.holds(centre + shift, radius); };
  return tiling_.isSkewed() && tiling_.anyImage(centre, 0, range_, fits);
}

double Site::volume() const {
  Region used = region_;
  used.bounds = {};
  for (int corner = 0; corner < 8; ++corner) used.bounds.include(tiling_.pointAt(window_.corner(corner)));
  for (int axis = 0; axis < 3; ++axis) {
    if (tiling_.period(axis) < infinity)
      used.keepBetween(tiling_.normal(axis), window_.lower[axis], window_.upper[axis]);
  }
  return volumeOf(used);
}

}  // namespace scree
