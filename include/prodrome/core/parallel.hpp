#pragma once

#include <cstddef>
#include <functional>

namespace prodrome {

/// Limits the one thread pool. Zero means as many threads as the process may run on.
void set_thread_limit(int threads);
int thread_limit();

/// Calls `work(i)` for each i below `count`, in any order and on any thread. Loops may nest. If
/// calls throw, the exception of the lowest i is rethrown, whatever the number of threads.
void parallel_for(std::size_t count, const std::function<void(std::size_t)>& work);

}  // namespace prodrome
