// A value that several threads need, and that the first of them to ask makes.
#pragma once

#include <atomic>
#include <cstdint>

namespace treemine {

// Holds nothing until the first `get` returns, and then one value for good. Other threads wait
// while it is made. It takes one word, since a projection has one for each pair of labels.
template <class T>
class Lazy {
 public:
  ~Lazy() { delete value(state_.load(std::memory_order_relaxed)); }

  // If `make()` throws, the next caller tries again.
  template <class Make>
  const T& get(Make&& make) const {
    const std::uintptr_t state = state_.load(std::memory_order_acquire);
    return *value(state > kBeingMade ? state : make_or_wait(make));
  }

 private:
  static constexpr std::uintptr_t kEmpty = 0, kBeingMade = 1;  // any other state is the address

  static const T* value(std::uintptr_t state) { return reinterpret_cast<const T*>(state); }

  template <class Make>
  [[gnu::noinline]] std::uintptr_t make_or_wait(Make& make) const {
    for (auto state = kEmpty; !state_.compare_exchange_strong(state, kBeingMade); state = kEmpty) {
      if (state != kBeingMade) return state;
      state_.wait(kBeingMade);
    }
    try {
      return publish(reinterpret_cast<std::uintptr_t>(new T(make())));
    } catch (...) {
      publish(kEmpty);
      throw;
    }
  }

  std::uintptr_t publish(std::uintptr_t state) const {
    state_.store(state);
    state_.notify_all();
    return state;
  }

  mutable std::atomic<std::uintptr_t> state_ = kEmpty;
};

}  // namespace treemine
