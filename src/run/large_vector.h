// A vector for tables that may be large.
#ifndef MATPFQ_RUN_LARGE_VECTOR_H
#define MATPFQ_RUN_LARGE_VECTOR_H

#include <array>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <new>
#include <utility>
#include <vector>

#ifdef __linux__
#include <sys/mman.h>
#endif

namespace matpfq {

constexpr std::size_t kCacheLine = 64;
// Ends an object that one thread writes to, and keeps its neighbour off that cache line. R builds
// for a macOS that has no aligned `new`, so nothing on the heap may use `alignas`.
using CacheLineGap = std::array<char, kCacheLine>;

// New elements are left uninitialised, so that pages are first touched by the thread that fills
// them. Blocks start on a cache line, so that threads do not share one. On Linux a large block asks
// for huge pages: faults on small ones can cost more than the arithmetic that follows.
template <class T>
struct LargeAllocator {
  using value_type = T;

  LargeAllocator() = default;
  template <class U>
  LargeAllocator(const LargeAllocator<U>& /*other*/) {}

  // The address that `new` gave is kept just before the block.
  T* allocate(std::size_t count) {
    const std::size_t bytes = rounded(count);
    const std::size_t alignment = is_large(count) ? kHugePage : kCacheLine;
    char* const given = static_cast<char*>(::operator new(bytes + alignment));
    char* const block = given + (alignment - reinterpret_cast<std::uintptr_t>(given) % alignment);
    std::memcpy(block - sizeof given, &given, sizeof given);
#ifdef MADV_HUGEPAGE
    if (bytes >= kHugePage) madvise(block, bytes, MADV_HUGEPAGE);
#endif
    return reinterpret_cast<T*>(block);
  }
  void deallocate(T* block, std::size_t /*count*/) {
    char* given = nullptr;
    std::memcpy(&given, reinterpret_cast<char*>(block) - sizeof given, sizeof given);
    ::operator delete(given);
  }

  template <class U>
  void construct(U* place) {
    new (place) U;
  }

  bool operator==(const LargeAllocator& /*other*/) const { return true; }
  bool operator!=(const LargeAllocator& /*other*/) const { return false; }

 private:
  static constexpr std::size_t kHugePage = std::size_t{2} << 20;
  static constexpr std::size_t kSize = sizeof(T);  // NOLINT(bugprone-sizeof-expression)

  static bool is_large(std::size_t count) { return count * kSize >= kHugePage / 2; }
  static std::size_t rounded(std::size_t count) {
    const std::size_t bytes = count * kSize;
    return is_large(count) ? (bytes + kHugePage - 1) / kHugePage * kHugePage : bytes;
  }
};

template <class T>
using LargeVector = std::vector<T, LargeAllocator<T>>;

template <class T, class Allocator>
double bytes_of(const std::vector<T, Allocator>& values) {
  return static_cast<double>(values.capacity() * sizeof(T));
}

}  // namespace matpfq

#endif
