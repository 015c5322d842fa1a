// A vector for tables that may be large.
#ifndef MATPFQ_RUN_LARGE_VECTOR_H
#define MATPFQ_RUN_LARGE_VECTOR_H

#include <cstddef>
#include <cstdint>
#include <new>
#include <utility>
#include <vector>

#ifdef __linux__
#include <sys/mman.h>
#endif

namespace matpfq {

// New elements are left uninitialised, so that pages are first touched by the thread that fills
// them. Blocks start on a cache line, so that threads do not share one. On Linux a large block asks
// for huge pages: faults on small ones can cost more than the arithmetic that follows.
template <class T>
struct LargeAllocator {
  using value_type = T;

  LargeAllocator() = default;
  template <class U>
  LargeAllocator(const LargeAllocator<U>& /*other*/) {}

  T* allocate(std::size_t count) {
    const std::size_t bytes = rounded(count);
    void* block = ::operator new(bytes, alignment(count));
#ifdef MADV_HUGEPAGE
    if (bytes >= kHugePage) madvise(block, bytes, MADV_HUGEPAGE);
#endif
    return static_cast<T*>(block);
  }
  void deallocate(T* block, std::size_t count) { ::operator delete(block, alignment(count)); }

  template <class U>
  void construct(U* place) {
    new (place) U;
  }

  bool operator==(const LargeAllocator& /*other*/) const { return true; }
  bool operator!=(const LargeAllocator& /*other*/) const { return false; }

 private:
  static constexpr std::size_t kHugePage = std::size_t{2} << 20;
  static constexpr std::size_t kCacheLine = 64;
  static constexpr std::size_t kSize = sizeof(T);  // NOLINT(bugprone-sizeof-expression)

  static bool is_large(std::size_t count) { return count * kSize >= kHugePage / 2; }
  static std::size_t rounded(std::size_t count) {
    const std::size_t bytes = count * kSize;
    return is_large(count) ? (bytes + kHugePage - 1) / kHugePage * kHugePage : bytes;
  }
  static std::align_val_t alignment(std::size_t count) {
    return std::align_val_t{is_large(count) ? kHugePage : kCacheLine};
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
