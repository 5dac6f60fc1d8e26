#include "output.hpp"

#include <cerrno>
#include <cstdio>
#include <filesystem>
#include <ostream>
#include <system_error>
#include <utility>

#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include "maybelog/error.hpp"
#include "signals.hpp"
#include "write/compressor.hpp"

namespace maybelog::cli {
namespace {

namespace fs = std::filesystem;

/// As many as Linux follows.
constexpr int max_links = 40;
/// Leaves room in a file's name for the draft's suffix.
constexpr std::size_t max_name_bytes = 200;

/// Where the links from `path` lead, whether or not a file is there yet. Empty if they lead to a descriptor
/// of the process, as `/dev/stdout` does: the file behind that is not ours to replace.
fs::path follow_links(fs::path path) {
  std::error_code error;
  for (int link = 0; link < max_links && fs::is_symlink(path, error); ++link) {
    if (fs::equivalent(path.parent_path(), "/dev/fd", error)) return {};
    path = path.parent_path() / fs::read_symlink(path, error);
  }
  return path;
}

bool is_file_or_missing(const fs::path& path) {
  std::error_code ignored;
  const fs::file_type type = fs::status(path, ignored).type();
  return type == fs::file_type::regular || type == fs::file_type::not_found;
}

mode_t default_permissions() {
  const mode_t mask = umask(0);
  umask(mask);
  return 0666 & ~mask;
}

}  // namespace

Output::Output(std::string path) : path_(std::move(path)) {
  const bool is_standard = path_.empty() || path_ == "/dev/stdout";
  if (!is_standard && is_file_or_missing(path_)) target_ = follow_links(path_);
  if (!target_.empty()) {
    open_draft();  // Only a trial: a run that is killed should leave nothing behind.
    discard();
    return;
  }
  descriptor_ = is_standard ? fcntl(STDOUT_FILENO, F_DUPFD, STDERR_FILENO + 1)
                            : open(path_.c_str(), O_WRONLY | O_APPEND);
  if (descriptor_ < 0) fail(errno);
}

Output::~Output() {
  discard();
}

void Output::discard() {
  if (descriptor_ >= 0) close(std::exchange(descriptor_, -1));
  if (!draft_.empty()) unlink(draft_.c_str());
  remove_on_sudden_end(nullptr);
  draft_.clear();
}

void Output::open_draft() {
  struct stat existing {};
  const bool exists = stat(target_.c_str(), &existing) == 0;
  if (exists && access(target_.c_str(), W_OK) != 0) fail(errno);
  const fs::path target(target_);
  draft_ = target.parent_path() / ("." + target.filename().string().substr(0, max_name_bytes) + ".XXXXXX");
  descriptor_ = mkstemp(draft_.data());
  if (descriptor_ < 0) fail(errno);
  remove_on_sudden_end(draft_.c_str());
  fchmod(descriptor_, exists ? existing.st_mode & 0777 : default_permissions());
}

void Output::publish_draft() {
  if (std::rename(draft_.c_str(), target_.c_str()) != 0) fail(errno);
  remove_on_sudden_end(nullptr);
  draft_.clear();
}

void Output::write(const std::function<void(std::ostream&)>& print) {
  if (!target_.empty()) open_draft();
  std::ostream stream(this);
  try {
    write::print_compressed(stream, write::compression_named_by(path_), print);
  } catch (const Error&) {
    if (error_ == 0) throw;
  }
  if (error_ == EPIPE) return;
  if (error_ != 0) fail(error_);
  if (close(std::exchange(descriptor_, -1)) != 0) fail(errno);
  if (!draft_.empty()) publish_draft();
}

std::streamsize Output::xsputn(const char* bytes, std::streamsize count) {
  std::streamsize done = 0;
  while (done < count && error_ == 0) {
    const ssize_t written = ::write(descriptor_, bytes + done, count - done);
    if (written >= 0) {
      done += written;
    } else if (errno == EAGAIN) {  // The caller left its pipe non-blocking.
      pollfd writable{descriptor_, POLLOUT, 0};
      poll(&writable, 1, -1);
    } else if (errno != EINTR) {
      error_ = errno;
    }
  }
  return done;
}

int Output::overflow(int byte) {
  if (byte == traits_type::eof()) return 0;
  const char text = static_cast<char>(byte);
  return xsputn(&text, 1) == 1 ? byte : traits_type::eof();
}

void Output::fail(int error) const {
  throw Error("cannot write " + (path_.empty() ? "to standard output" : path_) + ": " +
              std::generic_category().message(error));
}

}  // namespace maybelog::cli
