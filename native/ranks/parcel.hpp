#pragma once

// Spheres and their contact histories as named flat arrays: what migrates, what becomes ghosts, and
// what a checkpoint stores.
//
//   place, motion, orientation, id   one row a sphere, as in bodies/rows.hpp and Bodies::forEachColumn
//   applied, coupled, immersed, wake likewise; absent if no sphere has such a load
//   heat                             likewise; present if the scene has a model of heat
//   coat, origin                     likewise; present if a law needs them, and once joints are laid
//   form                             likewise; present once there are shapes or fragments
//   pairs                            the two ids, lower first, of each contact that has an end here
//   pairHistory                      the same number of rows of four for each; see step/block.hpp
//   wallContacts                     the sphere's row in this parcel, the wall, and its element
//   wallNormals, wallHistory         for each of those
//   grainContacts, grainHistory      the contacts of bodies that are no spheres; see HeldContact in
//   grains/lists.hpp

#include "measure/report.hpp"
#include "step/subdomain.hpp"

namespace scree {

using ParcelView = std::map<std::string, std::variant<std::span<const double>, std::span<const uint32_t>>>;

class Parcel {
 public:
  explicit Parcel(int historyStride) : stride_(historyStride) {}

  // Returns the sphere's row.
  uint32_t addSphere(uint32_t body) {
    spheres_.push_back(body);
    return static_cast<uint32_t>(spheres_.size() - 1);
  }

  void addPair(Pair ids, const double* history, int stride);
  void addWallContact(uint32_t row, const WallContact& contact, const double* history, int stride);

  void addGrainContact(const HeldContact& contact, const double* history, int stride);
  [[nodiscard]] const std::vector<uint32_t>& spheres() const { return spheres_; }

  // Adds the arrays to a report, with `prefix` before their names.
  void pack(Bodies& bodies, const std::string& prefix, Report& report);

 private:
  int stride_;
  std::vector<uint32_t> spheres_;
  Buffer<uint32_t> pairs_, wallContacts_;
  Buffer<double> pairHistory_, wallNormals_, wallHistory_, grainContacts_, grainHistory_;
};

// Checks a parcel and adds its contents. Returns the indices of its spheres.
Range unpackParcel(Subdomain& subdomain, const ParcelView& parcel, bool asGhosts);

// The own spheres numbered `first` onwards in storage order, with all their contacts.
Report copyParcel(Subdomain& subdomain, size_t first, size_t count);

}  // namespace scree
