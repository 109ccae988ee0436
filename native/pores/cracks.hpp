#pragma once

// A crack between two spheres is the face that their cells of the power diagram share. The throats round that
// pair are its edges, and each carries a strip of flow between parallel plates (Witherspoon et al. 1980):
//   conductance = aperture^3 width / (12 length)       the width reaches from the edge to the line of centres

#include "pores/network.hpp"

namespace scree {

// A bond that has broken. Its aperture counts from the rest length: along `normal`, or if that is zero the
// line of centres.
struct BrokenBond {
  double first, second, restLength;
  Vector normal;

  template <class Archive>
  void archive(Archive& fields) {
    fields(first, second, restLength, normal);
  }
};

struct OpenCrack {
  double first, second, aperture;  // ids, and m

  template <class Archive>
  void archive(Archive& fields) {
    fields(first, second, aperture);
  }
};

// `residual` is the aperture of a crack that is shut (m).
std::vector<OpenCrack> openCracks(const Sample& now, const std::vector<BrokenBond>& bonds, double residual);

// Whether the flow would differ enough to pay for a new factor, `age` solutions after the last. The list only
// grows.
bool haveChanged(const std::vector<OpenCrack>& before, const std::vector<OpenCrack>& now, int age);

// By throat (m3).
std::vector<double> crackConductances(const Network& network, const std::vector<OpenCrack>& cracks);

}  // namespace scree
