// Assertions of what a kernel keeps true. Bad input is for `require`, which every build checks.
#pragma once

#include <cstdio>
#include <cstdlib>

namespace treemine {

#ifdef TREEMINE_ASSERTIONS  // the sanitizer build defines it
constexpr bool kAssertions = true;
#else
constexpr bool kAssertions = false;
#endif

[[noreturn]] inline void assertion_failed(const char* condition, const char* file, int line) {
  std::fprintf(stderr, "%s:%d: assertion failed: %s\n", file, line, condition);
  std::abort();
}

}  // namespace treemine

// Every build compiles the condition, but only the sanitizer build evaluates it. So it may be slow,
// and must change nothing.
#define TREEMINE_ASSERT(...)                                          \
  (treemine::kAssertions && !(__VA_ARGS__)                            \
       ? treemine::assertion_failed(#__VA_ARGS__, __FILE__, __LINE__) \
       : void())
