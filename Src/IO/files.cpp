#include "IO/files.hpp"

#include <dirent.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <cstring>
#include <memory>

#include "Core/error.hpp"
#include "Core/text.hpp"
#include "Grid/communicator.hpp"
#include "IO/new_file.hpp"

namespace halfmoon {

std::string from_first_rank(const std::function<std::string()>& task) {
  std::string result;
  parallel::attempt_together([&] {
    if (parallel::rank() == 0) result = task();
  });
  parallel::broadcast(result);
  return result;
}

void on_first_rank(const std::function<void()>& task) {
  from_first_rank([&] {
    task();
    return std::string();
  });
}

void require_success(bool succeeded, const std::string& action, const std::string& path) {
  if (!succeeded) throw Error(fmt::format("cannot {} {}: {}", action, path, std::strerror(errno)));
}

std::string read_shared(const std::string& path) {
  return from_first_rank([&] { return read_file(path); });
}

std::int64_t file_size(const std::string& path) {
  return std::stoll(from_first_rank([&] {
    struct stat status {};
    const bool found = stat(path.c_str(), &status) == 0 && S_ISREG(status.st_mode);
    return std::to_string(found ? status.st_size : -1);
  }));
}

std::vector<std::string> names_in(const std::string& folder) {
  std::vector<std::string> names = decode_lines(from_first_rank([&] {
    const std::unique_ptr<DIR, int (*)(DIR*)> listing(opendir(folder.c_str()), closedir);
    std::string text;
    while (const dirent* entry = listing ? readdir(listing.get()) : nullptr) {
      text += fmt::format("{}\n", entry->d_name);
    }
    return text;
  }));
  std::ranges::sort(names);
  return names;
}

void make_writable_folder(const std::string& folder) {
  on_first_rank([&] {
    for (std::size_t end = 0; end != std::string::npos;) {
      end = folder.find('/', end + 1);
      const std::string part = folder.substr(0, end);
      struct stat status {};
      require_success(stat(part.c_str(), &status) == 0 || mkdir(part.c_str(), 0777) == 0,
                      "create the folder", folder);
    }
    require_success(access((folder + "/.").c_str(), W_OK) == 0, "write to the folder", folder);
  });
}

void write_text_file(const std::string& path, const std::string& text) {
  NewFile file(path);
  file.add_text(text);
  file.commit();
}

void remove_file(const std::string& path) {
  on_first_rank(
      [&] { require_success(unlink(path.c_str()) == 0 || errno == ENOENT, "remove", path); });
}

void rename_file(const std::string& from, const std::string& to) {
  on_first_rank(
      [&] { require_success(std::rename(from.c_str(), to.c_str()) == 0, "rename", from); });
}

}  // namespace halfmoon
