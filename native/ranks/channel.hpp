#pragma once

// Ghost states between two ranks of one machine, through shared memory. Where every core runs an
// engine, the threads that would carry them through a socket take their time from it.

#include <atomic>
#include <cstdint>
#include <span>
#include <string>

namespace scree {

// One writer and one reader, with room for two messages. Messages are numbered from 1.
class Channel {
 public:
  // The reader creates it and the writer opens it, both with the length of a message. The memory is
  // private to the user. If the system refuses, `isOpen` is false.
  Channel(const std::string& name, size_t length, bool create);
  Channel(const Channel&) = delete;
  Channel& operator=(const Channel&) = delete;
  ~Channel();

  [[nodiscard]] bool isOpen() const { return header_ != nullptr; }

  [[nodiscard]] bool hasArrived(uint64_t message) const { return header_->written.load() >= message; }
  [[nodiscard]] std::span<double> roomOf(uint64_t message) const {
    return {reinterpret_cast<double*>(header_ + 1) + message % 2 * length_, length_};
  }

  // A writer that has stopped keeps count, but its messages are empty from then on.
  [[nodiscard]] bool isEmpty(uint64_t message) const { return message > header_->filled.load(); }

  void markWritten(uint64_t message, bool filled) {
    if (filled) header_->filled.store(message);
    header_->written.store(message);
  }

 private:
  struct Header {
    alignas(64) std::atomic<uint64_t> written;
    std::atomic<uint64_t> filled;
  };
  static_assert(std::atomic<uint64_t>::is_always_lock_free);

  [[nodiscard]] size_t bytes() const { return sizeof(Header) + 2 * length_ * sizeof(double); }

  std::string path_;
  size_t length_;
  Header* header_ = nullptr;
};

}  // namespace scree
