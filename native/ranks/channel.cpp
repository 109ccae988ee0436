#include "ranks/channel.hpp"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

namespace scree {

Channel::Channel(const std::string& name, size_t length, bool create)
    : path_("/scree-" + name), length_(length) {
  const int file = shm_open(path_.c_str(), create ? O_RDWR | O_CREAT | O_EXCL : O_RDWR, 0600);
  // Once both have it open it needs no name, and then nothing is left behind however the ranks end.
  if (file >= 0 && !create) shm_unlink(path_.c_str());
  if (file < 0 || !create) path_.clear();
  if (file < 0) return;
  const auto size = static_cast<off_t>(bytes());
  struct stat status {};
  // Pages are claimed now: on a full /dev/shm, a later write would kill the process.
  if (create ? posix_fallocate(file, 0, size) == 0 : fstat(file, &status) == 0 && status.st_size == size) {
    void* memory = mmap(nullptr, bytes(), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_POPULATE, file, 0);
    if (memory != MAP_FAILED) header_ = static_cast<Header*>(memory);
  }
  close(file);
}

Channel::~Channel() {
  if (header_) munmap(header_, bytes());
  if (!path_.empty()) shm_unlink(path_.c_str());
}

}  // namespace scree
