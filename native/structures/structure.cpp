#include "structures/structure.hpp"

#include <algorithm>
#include <stdexcept>

namespace scree {
namespace {

Structure::Cell cellOf(const Structure& structure, const int* nodes) {
  Structure::Cell cell;
  std::copy_n(nodes, structure.cellSize(), cell.nodes.begin());
  Matrix edges;
  for (int edge = 0; edge + 1 < structure.cellSize(); ++edge)
    edges[edge] = structure.rest[nodes[edge + 1]] - structure.rest[nodes[0]];
  if (structure.kind == Structure::Kind::beams) {
    cell.size = length(edges.x);
    cell.gradients[0] = edges.x * (1 / cell.size);
    return cell;
  }
  const bool isFlat = structure.kind == Structure::Kind::membrane;
  if (isFlat) edges.z = cross(edges.x, edges.y) * (1 / length(cross(edges.x, edges.y)));
  cell.size = std::abs(edges.determinant()) * (isFlat ? structure.thickness / 2 : 1.0 / 6);
  const Matrix gradients = edges.inverse().transposed();
  for (int edge = 0; edge + 1 < structure.cellSize(); ++edge) {
    cell.gradients[edge + 1] = gradients[edge];
    cell.gradients[0] = cell.gradients[0] - gradients[edge];
    cell.plane = cell.plane + outer(edges[edge], gradients[edge]);
  }
  return cell;
}

}  // namespace

void Structure::complete() {
  const auto isNode = [&](int node) { return static_cast<size_t>(node) < rest.size(); };
  if (kind > Kind::solid || reach.size() != rest.size() || component.size() != rest.size() ||
      corners.size() % cellSize() != 0 || skin.size() % 3 != 0 || !std::ranges::all_of(corners, isNode) ||
      !std::ranges::all_of(skin, isNode))
    throw std::invalid_argument("a structure is faulty");
  cellsAt.resize(rest.size());
  facetsAt.resize(rest.size());
  partsAt.resize(rest.size());
  for (size_t corner = 0; corner < corners.size(); ++corner) {
    if (corner % cellSize() == 0) cells.push_back(cellOf(*this, &corners[corner]));
    cellsAt[corners[corner]].push_back(static_cast<int>(cells.size()) - 1);
  }
  const std::vector<int>& surface = kind == Kind::solid ? skin : corners;
  for (size_t corner = 0; corner < surface.size(); ++corner)
    facetsAt[surface[corner]].push_back(static_cast<int>(corner / facetSize()));

  // A node's facets come first and in order, then its other edges, and last the node itself.
  for (int node = 0; static_cast<size_t>(node) < rest.size(); ++node) {
    if (strength < infinity && cellsAt[node].size() > mostCellsAtNode)
      throw std::invalid_argument("a node has too many cells");
    std::vector<int> ends;
    for (const int index : facetsAt[node]) {
      Part part{{node}, 1};
      for (int corner = 0; corner < facetSize(); ++corner) {
        if (facet(index)[corner] != node && part.count < 3)
          ends.push_back(part.nodes[part.count++] = facet(index)[corner]);
      }
      partsAt[node].push_back(part);
    }
    std::sort(ends.begin(), ends.end());
    ends.erase(std::unique(ends.begin(), ends.end()), ends.end());
    for (const int end : ends) {
      if (kind != Kind::beams) partsAt[node].push_back({{node, end}, 2});
    }
    if (!ends.empty()) partsAt[node].push_back({{node}, 1});
  }
}

}  // namespace scree
