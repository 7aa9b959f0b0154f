// Small files and folders. One rank touches the file system, and all share the result or the error,
// so every rank must make these calls.
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

namespace halfmoon {

/// Runs `task` on the first rank. All ranks get the text that it returns, or the error.
std::string from_first_rank(const std::function<std::string()>& task);
void on_first_rank(const std::function<void()>& task);

/// Throws "cannot `action` `path`" with the reason in `errno`, unless `succeeded`. Not collective.
void require_success(bool succeeded, const std::string& action, const std::string& path);

std::string read_shared(const std::string& path);
/// -1 if there is no such file.
std::int64_t file_size(const std::string& path);
inline bool file_exists(const std::string& path) { return file_size(path) >= 0; }
/// Sorted; empty if there is no such folder.
std::vector<std::string> names_in(const std::string& folder);

/// Makes the folder and its parents, and proves that files can be created in it.
void make_writable_folder(const std::string& folder);
void write_text_file(const std::string& path, const std::string& text);
void remove_file(const std::string& path);
void rename_file(const std::string& from, const std::string& to);

}  // namespace halfmoon
