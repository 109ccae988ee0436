#include "pores/regular.hpp"

#include <CGAL/Exact_predicates_inexact_constructions_kernel.h>
#include <CGAL/Regular_triangulation_3.h>
#include <CGAL/Triangulation_vertex_base_with_info_3.h>

namespace scree {
namespace {

using Kernel = CGAL::Exact_predicates_inexact_constructions_kernel;
using Vertex = CGAL::Triangulation_vertex_base_with_info_3<uint32_t, Kernel,
                                                           CGAL::Regular_triangulation_vertex_base_3<Kernel>>;
using Tetrahedron = CGAL::Regular_triangulation_cell_base_3<Kernel, CGAL::Triangulation_cell_base_3<Kernel>,
                                                            CGAL::Discard_hidden_points>;
using Triangulation =
    CGAL::Regular_triangulation_3<Kernel, CGAL::Triangulation_data_structure_3<Vertex, Tetrahedron>>;

}  // namespace

std::vector<std::array<uint32_t, 4>> regularTriangulation(std::span<const WeightedPoint> points,
                                                          size_t leading) {
  std::vector<std::pair<Triangulation::Weighted_point, uint32_t>> numbered;
  numbered.reserve(points.size());
  for (const auto& [position, weight] : points)
    numbered.push_back(
        {{{position.x, position.y, position.z}, weight}, static_cast<uint32_t>(numbered.size())});
  const auto rest = numbered.begin() + static_cast<std::ptrdiff_t>(leading);
  Triangulation triangulation(numbered.begin(), rest);
  triangulation.insert(rest, numbered.end());

  std::vector<std::array<uint32_t, 4>> tetrahedra;
  if (triangulation.dimension() < 3) return tetrahedra;
  tetrahedra.reserve(triangulation.number_of_cells());
  for (const auto cell : triangulation.finite_cell_handles()) {
    tetrahedra.push_back(
        {cell->vertex(0)->info(), cell->vertex(1)->info(), cell->vertex(2)->info(), cell->vertex(3)->info()});
  }
  return tetrahedra;
}

}  // namespace scree
