// Rank 0 lays a file out with HDF5, and each rank then writes its rows at the offsets that HDF5 chose.
// HDF5's own MPI driver is slower, and on a full disk it loses data without an error.
#include "cleave/output/hdf5.hpp"

#include <fcntl.h>
#include <hdf5.h>

#include <algorithm>
#include <array>
#include <fstream>
#include <map>
#include <utility>

#include "cleave/petsc/collective.hpp"
#include "cleave/petsc/error.hpp"

namespace cleave {
namespace {

template <class Result>
Result checked(Result result, const std::string& complaint = "HDF5 failed") {
  if (result < 0) {
    throw std::runtime_error(complaint);
  }
  return result;
}

class Id {
 public:
  explicit Id(hid_t id, const std::string& complaint = "HDF5 failed") : id_(checked(id, complaint)) {}
  Id(const Id&) = delete;
  Id& operator=(const Id&) = delete;
  ~Id() {
    if (id_ >= 0) {
      H5Idec_ref(id_);
    }
  }
  operator hid_t() const { return id_; }  // NOLINT(google-explicit-constructor)
  hid_t release() { return std::exchange(id_, -1); }

 private:
  hid_t id_;
};

hid_t file_access() {
  Id access(H5Pcreate(H5P_FILE_ACCESS));
  // This layout has a checksum on all its metadata, and any HDF5 since 1.8 reads it.
  checked(H5Pset_libver_bounds(access, H5F_LIBVER_V18, H5F_LIBVER_V18));
#if H5_VERSION_GE(1, 10, 7) && !(H5_VERS_MINOR == 12 && H5_VERS_RELEASE == 0)
  // No file is changed once it has its name, and many cluster file systems have no locks.
  checked(H5Pset_file_locking(access, false, true));
#endif
  return access.release();
}

hid_t type_of(const double* /*entry*/) { return H5T_NATIVE_DOUBLE; }
hid_t type_of(const float* /*entry*/) { return H5T_NATIVE_FLOAT; }
hid_t type_of(const std::int64_t* /*entry*/) { return H5T_NATIVE_INT64; }

int rank_for(int width) { return std::min(width, 1) + 1; }

std::int64_t row_bytes(const Array& array) {
  return std::max(array.width, 1) *
         std::visit([](auto entries) { return sizeof(entries[0]); }, array.entries);
}

void write_attribute(hid_t file, const std::string& name, hid_t type, const void* value) {
  const Id space(H5Screate(H5S_SCALAR));
  const Id attribute(H5Acreate2(file, name.c_str(), type, space, H5P_DEFAULT, H5P_DEFAULT));
  checked(H5Awrite(attribute, type, value));
}

void write_attribute(hid_t file, const std::string& name, const std::string& value) {
  const Id type(H5Tcopy(H5T_C_S1));
  checked(H5Tset_size(type, value.size() + 1));
  write_attribute(file, name, type, value.c_str());
}

template <class Number>
void write_attribute(hid_t file, const std::string& name, Number value) {
  write_attribute(file, name, type_of(&value), &value);
}

// Returns the offset of each array's entries.
std::vector<std::int64_t> lay_out(const Path& path, const std::vector<Attribute>& attributes,
                                  const std::vector<Array>& arrays) {
  Id file(H5Fcreate(path.c_str(), H5F_ACC_TRUNC, H5P_DEFAULT, Id(file_access())));
  for (const Attribute& attribute : attributes) {
    std::visit([&](const auto& value) { write_attribute(file, attribute.first, value); }, attribute.second);
  }
  const Id creation(H5Pcreate(H5P_DATASET_CREATE));
  checked(H5Pset_alloc_time(creation, H5D_ALLOC_TIME_EARLY));
  checked(H5Pset_fill_time(creation, H5D_FILL_TIME_NEVER));
  checked(H5Pset_obj_track_times(creation, false));
  std::vector<std::int64_t> offsets;
  for (const Array& array : arrays) {
    const std::array shape{static_cast<hsize_t>(array.rows.total), static_cast<hsize_t>(array.width)};
    const Id space(H5Screate_simple(rank_for(array.width), shape.data(), nullptr));
    const hid_t type = std::visit([](auto entries) { return type_of(entries.data()); }, array.entries);
    const Id dataset(H5Dcreate2(file, array.name.c_str(), type, space, H5P_DEFAULT, creation, H5P_DEFAULT));
    offsets.push_back(checked(static_cast<std::int64_t>(H5Dget_offset(dataset))));
  }
  checked(H5Fclose(file.release()));
  return offsets;
}

// Without a lock, an NFS client may write back whole pages, and so undo its neighbour's rows. File systems
// that refuse the lock do not need it.
void lock_range(const File& file, std::int64_t offset, std::size_t length) {
  struct flock range {};
  range.l_type = F_WRLCK;
  range.l_whence = SEEK_SET;
  range.l_start = offset;
  range.l_len = static_cast<off_t>(length);
  fcntl(file.descriptor(), F_SETLKW, &range);
}

// The stretches of the file that belong to no array, with their offsets.
std::vector<std::pair<std::int64_t, std::string>> read_metadata(const Path& path,
                                                                const std::vector<Array>& arrays,
                                                                const std::vector<std::int64_t>& offsets) {
  std::map<std::int64_t, std::int64_t> lengths{{file_size(path), 0}};
  for (std::size_t i = 0; i < arrays.size(); ++i) {
    lengths[offsets[i]] = arrays[i].rows.total * row_bytes(arrays[i]);
  }
  std::vector<std::pair<std::int64_t, std::string>> metadata;
  std::ifstream file(path, std::ios::binary);
  file.exceptions(std::ios::failbit);
  std::int64_t start = 0;
  for (const auto& [offset, length] : lengths) {
    if (offset > start) {
      std::string& bytes = metadata.emplace_back(start, std::string(offset - start, '\0')).second;
      file.seekg(start).read(bytes.data(), offset - start);
    }
    start = offset + length;
  }
  return metadata;
}

}  // namespace

void start_hdf5() {
  H5dont_atexit();  // fails only if HDF5 has started already
  checked(H5open());
  checked(H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr));
}

Path shared_draft(MPI_Comm comm, const Path& path) {
  std::string name = new_draft(path).filename().string();
  broadcast(comm, name);
  return path.parent_path() / name;
}

Hdf5Layout::Hdf5Layout(MPI_Comm comm, const Path& draft, const std::vector<Attribute>& attributes,
                       const std::vector<Array>& arrays)
    : is_shared_(size_of(comm) > 1), offsets_(arrays.size()) {
  on_first_rank(comm, [&] {
    errno = 0;
    try {
      offsets_ = lay_out(draft, attributes, arrays);
      metadata_ = read_metadata(draft, arrays, offsets_);
    } catch (const std::exception&) {
      const int code = errno == 0 ? EIO : errno;
      discard(draft);
      fail_to_write(draft, code);
    }
  });
  check(MPI_Bcast(offsets_.data(), static_cast<int>(offsets_.size()), MPI_INT64_T, 0, comm));
}

void Hdf5Layout::write_draft(const Path& draft, const std::vector<Array>& arrays) const {
  File file(draft, O_CREAT);
  const auto write = [&](std::int64_t offset, std::span<const std::byte> bytes) {
    if (is_shared_ && !bytes.empty()) {
      lock_range(file, offset, bytes.size());
    }
    file.write_at(offset, bytes);
  };
  for (const auto& [offset, bytes] : metadata_) {
    write(offset, std::as_bytes(std::span(bytes)));
  }
  for (std::size_t i = 0; i < arrays.size(); ++i) {
    write(offsets_[i] + arrays[i].rows.first * row_bytes(arrays[i]),
          std::visit([](auto entries) { return std::as_bytes(entries); }, arrays[i].entries));
  }
  file.close();
}

void publish_together(MPI_Comm comm, const Path& draft, const std::function<void()>& finish_draft) {
  try {
    agree(comm, finish_draft);
    on_first_rank(comm, [&] { publish(draft); });
  } catch (const Error&) {
    on_first_rank(comm, [&] { discard(draft); });
    throw;
  }
}

void write_hdf5(MPI_Comm comm, const Path& path, const std::vector<Attribute>& attributes,
                const std::vector<Array>& arrays) {
  const Path draft = shared_draft(comm, path);
  const Hdf5Layout layout(comm, draft, attributes, arrays);
  publish_together(comm, draft, [&] { layout.write_draft(draft, arrays); });
}

Hdf5Reader::Hdf5Reader(const Path& path)
    : file_(checked(H5Fopen(path.c_str(), H5F_ACC_RDONLY, Id(file_access())),
                    "it is cut short, unreadable or no HDF5 file")) {}

Hdf5Reader::~Hdf5Reader() { H5Fclose(file_); }

bool Hdf5Reader::has(const std::string& attribute) const { return H5Aexists(file_, attribute.c_str()) > 0; }

double Hdf5Reader::number(const std::string& attribute) const {
  const std::string complaint = "its attribute '" + attribute + "' cannot be read";
  const Id id(H5Aopen(file_, attribute.c_str(), H5P_DEFAULT), complaint);
  double value = 0;
  const bool is_single = H5Sget_simple_extent_npoints(Id(H5Aget_space(id))) == 1;
  checked(is_single ? H5Aread(id, H5T_NATIVE_DOUBLE, &value) : -1, complaint);
  return value;
}

std::string Hdf5Reader::text(const std::string& attribute) const {
  const std::string complaint = "its attribute '" + attribute + "' cannot be read";
  const Id id(H5Aopen(file_, attribute.c_str(), H5P_DEFAULT), complaint);
  const Id type(H5Aget_type(id));
  const bool is_text = H5Tget_class(type) == H5T_STRING && H5Tis_variable_str(type) == 0;
  std::string value(H5Aget_storage_size(id), '\0');
  checked(is_text ? H5Aread(id, type, value.data()) : -1, complaint);
  return value.substr(0, value.find('\0'));
}

std::int64_t Hdf5Reader::row_count(const std::string& name) const {
  const std::string complaint = "its dataset '" + name + "' cannot be read";
  const Id dataset(H5Dopen2(file_, name.c_str(), H5P_DEFAULT), complaint);
  std::array<hsize_t, H5S_MAX_RANK> shape{};
  checked(H5Sget_simple_extent_dims(Id(H5Dget_space(dataset), complaint), shape.data(), nullptr), complaint);
  checked(shape[0] <= H5Dget_storage_size(dataset) ? 0 : -1, complaint);
  return static_cast<std::int64_t>(shape[0]);
}

void Hdf5Reader::read(const std::string& name, Rows rows, int width, std::span<double> entries) const {
  const std::string complaint = "its dataset '" + name + "' cannot be read";
  const Id dataset(H5Dopen2(file_, name.c_str(), H5P_DEFAULT), complaint);
  const Id space(H5Dget_space(dataset), complaint);
  const hsize_t row_size = std::max(width, 1);
  std::array<hsize_t, H5S_MAX_RANK> shape{0, 1};
  if (H5Sget_simple_extent_dims(space, shape.data(), nullptr) != rank_for(width) ||
      shape[0] != static_cast<hsize_t>(rows.total) || shape[1] != row_size) {
    throw std::runtime_error("its dataset '" + name + "' has the wrong shape");
  }
  if (entries.empty()) {
    return;
  }
  const std::array<hsize_t, 2> start{static_cast<hsize_t>(rows.first), 0};
  const std::array<hsize_t, 2> count{entries.size() / row_size, row_size};
  checked(H5Sselect_hyperslab(space, H5S_SELECT_SET, start.data(), nullptr, count.data(), nullptr));
  const Id memory(H5Screate_simple(rank_for(width), count.data(), nullptr));
  checked(H5Dread(dataset, H5T_NATIVE_DOUBLE, memory, space, H5P_DEFAULT, entries.data()), complaint);
}

}  // namespace cleave
