// Where answers go. A regular file is written under another name and renamed once it is whole, so that a
// failed run leaves no partial file. Devices and pipes are written directly. A name that ends in `.gz` or
// `.zst` gets compressed bytes.
#pragma once

#include <functional>
#include <iosfwd>
#include <streambuf>
#include <string>

namespace maybelog::cli {

class Output : private std::streambuf {
 public:
  /// An empty path is standard output. Throws `Error` if the place cannot be written, so that the user
  /// learns it before a long run.
  explicit Output(std::string path);
  Output(const Output&) = delete;
  Output& operator=(const Output&) = delete;
  ~Output() override;

  /// Calls `print` once, and completes the output. Throws `Error` if writing fails, unless a reader closed
  /// its pipe: that only means it has seen enough.
  void write(const std::function<void(std::ostream&)>& print);

 private:
  // Unbuffered, since writers hand over large chunks.
  std::streamsize xsputn(const char* bytes, std::streamsize count) override;
  int overflow(int byte) override;

  void open_draft();
  void publish_draft();
  void discard();
  [[noreturn]] void fail(int error) const;

  std::string path_;
  std::string target_;  // The file that the draft will replace, with links followed; or empty
  std::string draft_;
  int descriptor_ = -1;
  int error_ = 0;
};

}  // namespace maybelog::cli
