#include "cleave/meshing/child_mesher.hpp"

#include <cstring>
#include <new>

#include "cleave/base/error.hpp"
#include "cleave/meshing/trial.hpp"

namespace cleave {
namespace {

struct ChildAnswer {
  ExitStatus status = ExitStatus::done;
  bool lacks_memory = false;
  std::string message;
  MeshedPart part;
};

// Both processes run the same program, so plain values travel as their bytes. The same calls write and read.
class Parcel {
 public:
  Parcel() = default;
  explicit Parcel(std::string bytes) : bytes_(std::move(bytes)), is_reading_(true) {}

  std::string take_bytes() { return std::move(bytes_); }

  void pass(ChildAnswer& answer) {
    GmshModel& model = answer.part.model;
    pass_all(answer.status, answer.lacks_memory, answer.message, answer.part.notices, model.nodes,
             model.blocks, model.group_names, model.group_remarks, model.geometry_dimension, model.detail);
  }

 private:
  template <class... Items>
  void pass_all(Items&... items) {
    (pass(items), ...);
  }

  void pass_bytes(void* data, std::size_t size) {
    if (size > 0 && is_reading_) {
      std::memcpy(data, bytes_.data() + position_, size);
      position_ += size;
    } else if (size > 0) {
      bytes_.append(static_cast<const char*>(data), size);
    }
  }

  void pass(ElementBlock& block) {
    pass_all(block.type, block.groups, block.tags, block.corners, block.edge_nodes, block.entity);
  }

  void pass(std::map<std::pair<int, int>, std::string>& texts) {
    std::vector<std::pair<std::pair<int, int>, std::string>> entries(texts.begin(), texts.end());
    pass_size(entries);
    for (auto& [key, text] : entries) {
      pass_all(key.first, key.second, text);
    }
    texts.insert(entries.begin(), entries.end());
  }

  template <class List>
  void pass_size(List& list) {
    std::size_t size = list.size();
    pass(size);
    list.resize(size);
  }

  template <class Item>
  void pass(Item& item) {
    if constexpr (std::is_trivially_copyable_v<Item>) {
      pass_bytes(&item, sizeof item);
    } else if constexpr (std::is_trivially_copyable_v<typename Item::value_type>) {
      pass_size(item);
      pass_bytes(item.data(), item.size() * sizeof(typename Item::value_type));
    } else {
      pass_size(item);
      for (auto& member : item) {
        pass(member);
      }
    }
  }

  std::string bytes_;
  std::size_t position_ = 0;
  bool is_reading_ = false;
};

std::string packed_answer(const std::function<MeshedPart()>& work) {
  ChildAnswer answer;
  try {
    answer.part = work();
  } catch (const Error& error) {
    answer.status = error.status();
    answer.message = error.what();
  } catch (const std::bad_alloc&) {
    answer.lacks_memory = true;
  }
  Parcel parcel;
  parcel.pass(answer);
  return parcel.take_bytes();
}

}  // namespace

std::optional<MeshedPart> mesh_in_child_process(const std::function<MeshedPart()>& work, bool may_print) {
  std::optional<std::string> bytes = ask_child_process([&] { return packed_answer(work); }, may_print);
  if (!bytes) {
    return std::nullopt;
  }
  ChildAnswer answer;
  Parcel(*std::move(bytes)).pass(answer);
  if (answer.lacks_memory) {
    throw std::bad_alloc();
  }
  if (answer.status == ExitStatus::bad_input) {
    throw InputError(answer.message);
  }
  if (answer.status != ExitStatus::done) {
    throw Error(answer.status, answer.message);
  }
  return std::move(answer.part);
}

}  // namespace cleave
