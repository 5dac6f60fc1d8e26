#pragma once

#include <atomic>
#include <condition_variable>
#include <cstddef>
#include <exception>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

namespace maybelog {

/// The threads of one run. They start when first needed, so a small program never pays for them.
class Workers {
 public:
  /// Gets the index of its task, and of its worker (below `size()`) for scratch space.
  using Task = std::function<void(std::size_t index, unsigned worker)>;

  /// 0 means every core that the process may use.
  explicit Workers(unsigned threads);
  ~Workers();

  unsigned size() const { return size_; }

  /// Runs tasks 0 to `count - 1`, starting them in order; the caller works too. If any throws, no more
  /// are started, and the exception of the earliest is rethrown: the same one on any number of threads.
  /// A task must not call this again.
  void for_each(std::size_t count, const Task& task);
  /// The same, but on the caller's thread alone unless the tasks touch enough rows to repay waking another.
  void for_each(std::size_t count, std::size_t rows, const Task& task);

 private:
  void serve(unsigned worker);
  void work(unsigned worker);

  unsigned size_;
  std::vector<std::thread> threads_;
  std::mutex mutex_;
  std::condition_variable work_posted_;
  std::condition_variable work_done_;
  bool closing_ = false;
  unsigned busy_ = 0;

  const Task* task_ = nullptr;
  std::size_t count_ = 0;
  std::atomic<std::size_t> next_ = 0;
  std::exception_ptr failure_;
  std::size_t failed_index_ = 0;
};

}  // namespace maybelog
