#include "cleave/output/series.hpp"

#include <algorithm>

#include "cleave/output/folder.hpp"

namespace cleave {
namespace {

// Returns this rank's rows of the field, in the order of the file.
template <class Entry>
std::vector<Entry> slab_of(const Slabs& slabs, const WrittenField& field, std::span<const Entry> values) {
  std::vector<Entry> slab;
  slabs.collect(field.written_width(), slab, [&](std::size_t i, Entry* row) {
    for (int k = 0; k < field.width; ++k) {
      row[k] = values[i * field.width + k];
    }
  });
  return slab;
}

}  // namespace

void Series::open(const FiledMesh& filed, const StepRecord& record, std::span<const Step> earlier) {
  for (const StepRecord::Output& output : record.outputs()) {
    fields_.push_back(output.field);
  }
  slabs_.resize(fields_.size());
  if (version_ == 1) {
    mesh_ = std::make_shared<const MeshFile>(describe_mesh_file(names::mesh, *filed.mesh));
    if (!exists_on_first_rank(comm_, folder_ / names::mesh)) {
      write_mesh_file(folder_, *mesh_, version_, filed, record.cell_regions);
    }
  }
  on_first_rank(comm_, [&] { list_earlier(earlier); });
  last_step_ = static_cast<std::int64_t>(
      global_max(comm_, frames_.empty() ? 0 : static_cast<double>(frames_.back().step)));
  if (version_ > 1) {
    std::string name = mesh_ && mesh_->fingerprint == filed.mesh->fingerprint ? mesh_->name : "";
    broadcast(comm_, name);
    mesh_ = name.empty() ? nullptr : std::make_shared<const MeshFile>(describe_mesh_file(name, *filed.mesh));
  }
}

void Series::list_earlier(std::span<const Step> earlier) {
  for (const int step : steps_with_fields(folder_)) {
    if (step > std::ssize(earlier)) {
      break;
    }
    if (version_ > 1) {
      try {
        std::string name = Hdf5Reader(folder_ / names::fields_of(step)).text("mesh");
        if (!mesh_ || mesh_->name != name) {
          mesh_ = std::make_shared<const MeshFile>(read_mesh_file(folder_, std::move(name)));
        }
      } catch (const std::runtime_error&) {
        continue;  // fields without their mesh are of no use to ParaView
      }
    }
    frames_.push_back({step, earlier[step - 1].t, mesh_});
  }
}

void Series::start_fields(const FiledMesh& filed, const StepRecord& record) {
  const int step = record.step.number;
  if (!mesh_ || mesh_->fingerprint != filed.mesh->fingerprint) {
    const MeshFile file = describe_mesh_file(names::mesh_of(step), *filed.mesh);
    on_first_rank(comm_, [&] { create_folder(folder_ / names::meshes); });
    write_mesh_file(folder_, file, version_, filed, record.cell_regions);
    mesh_ = std::make_shared<const MeshFile>(file);
    layout_.reset();
  }
  pending_ = {step, record.state.t, mesh_};
  const std::size_t scalars = rank_of(comm_) == 0 ? 1 : 0;
  std::vector<Array> arrays{{"step", {0, 1}, Array::scalar, std::span(&pending_.step, scalars)},
                            {"t", {0, 1}, Array::scalar, std::span(&pending_.t, scalars)}};
  auto slab = slabs_.begin();
  for (const StepRecord::Output& output : record.outputs()) {
    const WrittenField& field = output.field;
    const Slabs& slabs = field.is_nodal ? filed.nodes : filed.cells;
    const int width = field.written_width() == 1 ? Array::list : field.written_width();
    const auto add = [&]<class Entry>(std::span<const Entry> values) {
      const auto& kept = slab->template emplace<std::vector<Entry>>(slab_of(slabs, field, values));
      arrays.push_back({field.name, slabs.rows(), width, std::span<const Entry>(kept)});
    };
    std::visit(add, output.values);
    ++slab;
  }
  draft_ = shared_draft(comm_, folder_ / names::fields_of(step));
  if (!layout_) {
    std::vector<Attribute> attributes{{"format", "cleave fields"}, {"format_version", version_}};
    if (version_ > 1) {
      attributes.emplace_back("mesh", mesh_->name);
    }
    layout_ = Hdf5Layout(comm_, draft_, attributes, arrays);
  }
  // Where no thread can be had, the work is done when it is waited for.
  writing_ = std::async(std::launch::async | std::launch::deferred,
                        [this, arrays] { layout_->write_draft(draft_, arrays); });
}

void Series::finish_fields() {
  if (writing_.valid()) {
    publish_together(comm_, draft_, [&] { writing_.get(); });
    frames_.push_back(pending_);
    last_step_ = pending_.step;
  }
}

void Series::write_index() const {
  on_first_rank(comm_, [&] { write_xdmf(folder_, version_, frames_, fields_); });
}

}  // namespace cleave
