#pragma once

// The surfaces that regions are made of.

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "math/bounds.hpp"
#include "math/rotation.hpp"

namespace scree {

// The frame whose z axis is the direction of all rays. It is askew, so that no ray runs along a face.
inline const Rotation rayFrame = Rotation::about({0.6, 0.8, 0}, 0.1523);

// A family of parallel surfaces: those at each signed distance, or level, from one.
class Boundary {
 public:
  Boundary() = default;
  Boundary(const Boundary&) = delete;
  Boundary& operator=(const Boundary&) = delete;
  virtual ~Boundary() = default;

  // The signed distance (m). A border that is used only at level 0 may give any value that compares
  // alike with -reach and reach.
  [[nodiscard]] virtual double level(const Vector& point, double reach) const = 0;

  // Appends the distances, of either sign, at which the ray from `origin` crosses a level.
  virtual void crossings(const Vector& origin, double level, std::vector<double>& found) const = 0;

  // The share of a sphere's volume that is below a level which cuts it, if there is a closed form.
  [[nodiscard]] virtual std::optional<double> shareBelow(const Vector& /*centre*/, double /*radius*/,
                                                         double /*level*/) const {
    return std::nullopt;
  }
};

// Axes and normals have unit length. The level is the distance from the plane through the origin, the
// centre, or the axis.
std::unique_ptr<Boundary> planeBorder(const Vector& normal);
std::unique_ptr<Boundary> sphereBorder(const Vector& centre);
std::unique_ptr<Boundary> tubeBorder(const Vector& point, const Vector& axis);

// These are used only at level 0, and are negative inside.
std::unique_ptr<Boundary> ellipsoidBorder(const Vector& centre, const Vector& radii);
// radius^2 = waist^2 + flare height^2, without end.
std::unique_ptr<Boundary> hyperboloidBorder(const Vector& centre, const Vector& axis, double waist,
                                            double flare);
// The mesh must be closed; its winding does not matter.
std::unique_ptr<Boundary> meshBorder(std::span<const double> vertices, std::span<const uint32_t> triangles);

}  // namespace scree
