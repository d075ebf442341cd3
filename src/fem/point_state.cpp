#include "cleave/fem/point_state.hpp"

namespace cleave {
namespace {

// Calls `visit(lanes, lane, place)` for each value of one variable, with its place in the named field.
template <class Visit>
void visit_values(Blocks& blocks, std::span<const std::size_t> starts, int offset, int width,
                  const Visit& visit) {
  blocks.for_each([&]<class Element>(Block<Element>& block) {
    for (std::size_t index = 0; index < block.batches.size(); ++index) {
      for (int lane = 0; lane < block.batches[index].count; ++lane) {
        std::size_t place = starts[block.cells[index][lane]] * width;
        for (int point = 0; point < Element::strain_points; ++point) {
          for (int k = 0; k < width; ++k) {
            visit(block.state[block.state_start(index, point) + offset + k], lane, place++);
          }
        }
      }
    }
  });
}

template <class Element>
void fill_means(const Block<Element>& block, int offset, CellMeans& means) {
  for (std::size_t index = 0; index < block.batches.size(); ++index) {
    const Batch<Element>& batch = block.batches[index];
    for (int k = 0; k < means.width; ++k) {
      Lanes sum = 0;
      Lanes volume = 0;
      for (int point = 0; point < Element::strain_points; ++point) {
        sum += batch.weights[point] * block.state[block.state_start(index, point) + offset + k];
        volume += batch.weights[point];
      }
      for (int lane = 0; lane < batch.count; ++lane) {
        means.values[block.cells[index][lane] * means.width + k] =
            static_cast<float>(sum[lane] / volume[lane]);
      }
    }
  }
}

}  // namespace

template <class Work>
void PointState::for_each_variable(const Work& work) const {
  int offset = 0;
  for (const StateVariable& variable : variables_) {
    work(variable, offset);
    offset += variable.width;
  }
}

PointState::PointState(const Mesh& mesh, Blocks& blocks, std::span<const StateVariable> variables)
    : blocks_(blocks), variables_(variables), starts_(point_starts(mesh)) {
  blocks.for_each([&](auto& block) {
    for (const StateVariable& variable : variables) {
      block.state_width += variable.width;
    }
    block.state.resize(block.state_start(block.batches.size(), 0));
  });
}

void PointState::commit() {
  for_each_variable([&](const StateVariable& variable, int offset) {
    blocks_.for_each([&]<class Element>(Block<Element>& block) {
      for (std::size_t index = 0; index < block.batches.size(); ++index) {
        for (int point = 0; point < Element::strain_points; ++point) {
          variable.commit(
              blocks_.lane_laws()[block.batches[index].law], block.driving[index][point],
              std::span(block.state).subspan(block.state_start(index, point) + offset, variable.width));
        }
      }
    });
  });
}

void PointState::save(FieldSet& fields) const {
  for_each_variable([&](const StateVariable& variable, int offset) {
    std::vector<double> values(starts_.back() * variable.width);
    visit_values(blocks_, starts_, offset, variable.width,
                 [&](const Lanes& lanes, int lane, std::size_t place) { values[place] = lanes[lane]; });
    fields.add(FieldSpec::at_points(variable.name, variable.width), std::move(values));
  });
}

void PointState::load(const FieldSet& fields) {
  for_each_variable([&](const StateVariable& variable, int offset) {
    const std::vector<double>& values = fields[variable.name];
    visit_values(blocks_, starts_, offset, variable.width,
                 [&](Lanes& lanes, int lane, std::size_t place) { lanes.v[lane] = values[place]; });
  });
}

std::vector<CellMeans> PointState::cell_means() const {
  std::vector<CellMeans> all;
  for_each_variable([&](const StateVariable& variable, int offset) {
    CellMeans means{variable.name, variable.width, std::vector<float>((starts_.size() - 1) * variable.width)};
    blocks_.for_each([&](const auto& block) { fill_means(block, offset, means); });
    all.push_back(std::move(means));
  });
  return all;
}

}  // namespace cleave
