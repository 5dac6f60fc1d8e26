// The container for bulk data. Unlike std::vector it grows without copying, leaves new elements
// untouched, returns its memory to the system at once, and asks for huge pages: on millions of facts,
// page faults and TLB misses otherwise cost as much as the work itself.
#pragma once

#include <algorithm>
#include <cassert>
#include <cstddef>
#include <cstring>
#include <span>
#include <type_traits>
#include <utility>

namespace maybelog {

/// Owned, untyped memory that keeps its contents as it grows.
class Block {
 public:
  Block() = default;
  Block(Block&& other) noexcept
      : data_(std::exchange(other.data_, nullptr)),
        bytes_(std::exchange(other.bytes_, 0)),
        is_file_(std::exchange(other.is_file_, false)) {}
  Block& operator=(Block&& other) noexcept {
    std::swap(data_, other.data_);
    std::swap(bytes_, other.bytes_);
    std::swap(is_file_, other.is_file_);
    return *this;
  }
  ~Block();

  /// The first bytes of an open file. It is empty, with `errno` set, if the system refuses.
  static Block mapping(int descriptor, std::size_t bytes, bool is_writable);

  void grow(std::size_t bytes);
  void* data() const { return data_; }
  std::size_t bytes() const { return bytes_; }

 private:
  void* data_ = nullptr;
  std::size_t bytes_ = 0;
  bool is_file_ = false;
};

template <typename T>
class FlatArray {
  static_assert(std::is_trivially_copyable_v<T>);

 public:
  FlatArray() = default;
  FlatArray(std::size_t size, T value) { resize(size, value); }
  explicit FlatArray(std::span<const T> values) { append(values); }
  FlatArray(Block block, std::size_t size) : block_(std::move(block)), size_(size) {}
  FlatArray(FlatArray&& other) noexcept
      : block_(std::move(other.block_)), size_(std::exchange(other.size_, 0)) {}
  FlatArray& operator=(FlatArray&& other) noexcept {
    std::swap(block_, other.block_);
    std::swap(size_, other.size_);
    return *this;
  }

  std::size_t size() const { return size_; }
  bool empty() const { return size_ == 0; }
  T* data() { return static_cast<T*>(block_.data()); }
  const T* data() const { return static_cast<const T*>(block_.data()); }
  T* begin() { return data(); }
  T* end() { return data() + size_; }
  const T* begin() const { return data(); }
  const T* end() const { return data() + size_; }
  T& back() { return (*this)[size_ - 1]; }
  const T& back() const { return (*this)[size_ - 1]; }

  T& operator[](std::size_t index) {
    assert(index < size_);
    return data()[index];
  }
  const T& operator[](std::size_t index) const {
    assert(index < size_);
    return data()[index];
  }

  /// Adds `count` elements for the caller to fill, and returns the first.
  T* extend(std::size_t count) {
    const std::size_t bytes = (size_ + count) * sizeof(T);
    if (bytes > block_.bytes()) [[unlikely]] {
      block_.grow(std::max(bytes, 2 * block_.bytes()));
    }
    size_ += count;
    return end() - count;
  }
  void push_back(T value) { *extend(1) = value; }
  /// `values` must lie outside this array.
  void append(std::span<const T> values) { std::copy(values.begin(), values.end(), extend(values.size())); }
  void resize(std::size_t size, T value) {
    if (size <= size_) return truncate(size);
    const std::size_t added = size - size_;
    std::fill_n(extend(added), added, value);
  }
  void truncate(std::size_t size) { size_ = std::min(size_, size); }
  void pop_back() { --size_; }
  void clear() { size_ = 0; }
  Block release() { return size_ = 0, std::move(block_); }

 private:
  Block block_;
  std::size_t size_ = 0;
};

}  // namespace maybelog
