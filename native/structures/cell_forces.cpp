#include "structures/cell_forces.hpp"

#include <numbers>

#include "math/rotation.hpp"

namespace scree {
namespace {

// A round beam of the length L. The nodes carry the tangents t1 and t2, and t is the direction of the chord:
//   U = (E A / 2 L) stretch^2 + (E I / 2 L) bend^2 + (G J / 2 L) twist^2 + (3 E I / 2 L) sway^2 / (1 + Phi)
// Bend and twist are the parts of the rotation from one node to the other, and sway is t1 + t2 across t. For
// small strains that is Timoshenko's beam, with Phi = 12 E I / (0.9 G A L^2).
CellResponse respondAsBeam(const Structure& structure, const Structure::Cell& cell, const NodeState& a,
                           const NodeState& b) {
  const double radius = structure.thickness / 2, area = std::numbers::pi * radius * radius;
  const double inertia = area * radius * radius / 4, rest = cell.size,
               shearRatio = 1 / (2 + 2 * structure.poisson);
  const double axial = structure.young * area / rest, bending = structure.young * inertia / rest;
  const double twisting = 2 * shearRatio * bending;
  const double swaying = 3 * bending / (1 + 12 * inertia / (0.9 * shearRatio * area * rest * rest));

  const Vector& direction = cell.gradients[0];
  const Rotation turn = Rotation::of(a.orientation.axis, a.orientation.scalar);
  const Vector first = turn.apply(direction),
               second = Rotation::of(b.orientation.axis, b.orientation.scalar).apply(direction);
  const double span = length(b.position - a.position);
  const Vector chord = (b.position - a.position) * (1 / span);
  const double upright = dot(chord, first + second);
  // The quaternion from the first node to the second, in the frame of the first.
  const Vector sine = b.orientation.axis * a.orientation.scalar - a.orientation.axis * b.orientation.scalar -
                      cross(a.orientation.axis, b.orientation.axis);
  const double cosine =
      a.orientation.scalar * b.orientation.scalar + dot(a.orientation.axis, b.orientation.axis);

  const auto coupleOf = [&](const Vector& angle) {
    return angle * bending + direction * ((twisting - bending) * dot(angle, direction));
  };
  const auto load = [&](double stretch, const Vector& angle, const Vector& sway,
                        std::array<NodeLoad, 4>& loads) {
    const Vector couple = coupleOf(angle), torque = turn.apply(couple * cosine + cross(sine, couple));
    const Vector force = sway * (swaying * upright / span) - chord * (axial * stretch);
    loads[0] = {-force, torque - cross(first, sway) * swaying};
    loads[1] = {force, -torque - cross(second, sway) * swaying};
  };
  CellResponse response;
  const double stretch = span - rest;
  const Vector sway = tangential(first + second, chord);
  load(stretch, sine * 2, sway, response.elastic);
  response.energy =
      (axial * stretch * stretch + 4 * dot(sine, coupleOf(sine)) + swaying * dot(sway, sway)) / 2;

  const double time = structure.relaxationTime;
  const Vector velocity = b.velocity - a.velocity, spin = turn.undo(b.spin - a.spin);
  const Vector swayRate =
      tangential(cross(a.spin, first) + cross(b.spin, second) - velocity * (upright / span), chord);
  load(time * dot(velocity, chord), (spin * cosine + cross(spin, sine)) * time, swayRate * time,
       response.viscous);

  const double moment = std::max(length(tangential(response.elastic[0].torque, chord)),
                                 length(tangential(response.elastic[1].torque, chord)));
  const double tension = axial * stretch / area + moment * radius / inertia;
  const double shear = dot(response.elastic[0].torque, chord) * radius / (2 * inertia);
  response.stress = tension / 2 + std::sqrt(tension * tension / 4 + shear * shear);
  // Sway couples moving and turning, and so counts twice for each.
  response.stiffness.fill(2 *
                          std::max(axial, 8 * swaying / (rest * rest) + axial * std::abs(stretch) / span));
  response.turningStiffness = 2 * bending + 4 * swaying;
  return response;
}

double traceOf(const Matrix& a) { return a.x.x + a.y.y + a.z.z; }

// Of a symmetric matrix, by Newton's method from above.
double largestEigenvalue(const Matrix& a) {
  const double trace = traceOf(a), minors = (trace * trace - a.norm() * a.norm()) / 2,
               determinant = a.determinant();
  double value = a.norm();
  for (int round = 0; round < 30; ++round) {
    const double step = (((value - trace) * value + minors) * value - determinant) /
                        ((3 * value - 2 * trace) * value + minors);
    if (!(step > 1e-9 * std::abs(value))) break;
    value -= step;
  }
  return value;
}

// A triangle in plane stress or a tetrahedron, of St Venant and Kirchhoff's material:
//   F = sum of x (x) gradient       E = (F^T F - 1) / 2       S = lambda tr E + 2 mu E       force = -volume
//   F S gradient
CellResponse respondAsSimplex(const Structure& structure, const Structure::Cell& cell,
                              const std::array<NodeState, 4>& nodes, bool detailed) {
  const int count = structure.cellSize();
  const double poisson = structure.poisson, mu = structure.young / (2 + 2 * poisson);
  const double lambda = 2 * mu * poisson / (count == 3 ? 1 - poisson : 1 - 2 * poisson);
  Matrix deformation, rate;
  for (int node = 0; node < count; ++node) {
    deformation = deformation + outer(nodes[node].position, cell.gradients[node]);
    rate = rate + outer(nodes[node].velocity, cell.gradients[node]);
  }
  const auto stressOf = [&](const Matrix& strain) {
    return cell.plane * (lambda * traceOf(strain)) + strain * (2 * mu);
  };
  const auto load = [&](const Matrix& stress, std::array<NodeLoad, 4>& loads) {
    const Matrix nominal = deformation * stress * -cell.size;
    for (int node = 0; node < count; ++node) loads[node].force = nominal.apply(cell.gradients[node]);
  };
  CellResponse response;
  const Matrix back = deformation.transposed(), strain = (back * deformation + cell.plane * -1) * 0.5;
  const Matrix stress = stressOf(strain), flow = back * rate;
  load(stress, response.elastic);
  load(stressOf((flow + flow.transposed()) * (structure.relaxationTime / 2)), response.viscous);
  response.energy =
      cell.size * (dot(stress.x, strain.x) + dot(stress.y, strain.y) + dot(stress.z, strain.z)) / 2;
  if (detailed || stress.norm() > structure.strength) response.stress = largestEigenvalue(stress);
  if (!detailed) return response;

  double gradients = 0;
  for (int node = 0; node < count; ++node) gradients += length(cell.gradients[node]);
  const double modulus = (std::max(lambda, 0.0) + 2 * mu) * (1 + 2 * strain.norm()) + stress.norm();
  for (int node = 0; node < count; ++node)
    response.stiffness[node] = cell.size * modulus * length(cell.gradients[node]) * gradients;
  return response;
}

}  // namespace

CellResponse respond(const Structure& structure, const Structure::Cell& cell,
                     const std::array<NodeState, 4>& nodes, bool detailed) {
  if (structure.kind == Structure::Kind::beams) return respondAsBeam(structure, cell, nodes[0], nodes[1]);
  return respondAsSimplex(structure, cell, nodes, detailed);
}

}  // namespace scree
