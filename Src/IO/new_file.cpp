#include "IO/new_file.hpp"

#include <unistd.h>

#include "Grid/communicator.hpp"
#include "IO/files.hpp"

namespace halfmoon {

NewFile::NewFile(std::string path) : path_(std::move(path)), temporary_(path_ + temporary_suffix) {
  discard();
}

NewFile::~NewFile() { discard(); }

void NewFile::discard() const {
  if (parallel::rank() == 0) unlink(temporary_.c_str());
}

void NewFile::add_text(std::string text) {
  texts_.push_back({size_, std::move(text)});
  size_ += std::ssize(texts_.back().text);
}

void NewFile::add_array(const Portion& portion, Bytes bytes) {
  place_array(size_, portion, std::move(bytes));
}

void NewFile::place_array(std::int64_t offset, const Portion& portion, Bytes bytes) {
  arrays_.push_back({offset, portion, std::move(bytes)});
  size_ = std::max(size_, offset + portion.whole_bytes());
}

void NewFile::commit() {
  on_first_rank([&] {
    LocalFile file(temporary_, Access::write);
    file.reserve(size_);
    for (const Text& text : texts_) file.write_at(text.offset, text.text);
    file.close();
  });
  if (!arrays_.empty()) {
    const auto file = open_array_file(temporary_, Access::write);
    for (const Array& array : arrays_) {
      file->write(array.offset, array.portion, array.bytes().data());
      if (parallel::rank() == 0) start_flushing(temporary_);
    }
    file->close();
  }
  rename_file(temporary_, path_);
}

}  // namespace halfmoon
