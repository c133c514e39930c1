#include "models/neural/network.hpp"

#include <algorithm>
#include <cmath>

#include "models/kernels.hpp"
#include "models/products.hpp"

namespace prodrome::models {
namespace {

std::span<float> rows_of(Matrix& matrix, std::size_t first, std::size_t count) {
  return matrix.values().subspan(first * matrix.columns(), count * matrix.columns());
}

/// Inverted dropout (Srivastava et al. 2014): what is kept is scaled up, so scoring needs no
/// change.
void drop(MatrixView values, float share, Random& random, Matrix& mask, Matrix& dropped) {
  mask.reshape(values.rows, values.columns);
  dropped.reshape(values.rows, values.columns);
  const float kept = 1 / (1 - share);
  for (std::size_t r = 0; r < values.rows; ++r) {
    for (std::size_t c = 0; c < values.columns; ++c) {
      mask(r, c) = kept * static_cast<float>(random.uniform() >= share);
      dropped(r, c) = mask(r, c) * values(r, c);
    }
  }
}

}  // namespace

std::vector<Layer> layers_of(const Architecture& architecture) {
  std::vector<Layer> layers;
  const auto add = [&](std::size_t units, bool is_recurrent) {
    layers.push_back(layers.empty()
                         ? Layer{architecture.inputs, units, is_recurrent, 0}
                         : Layer{layers.back().units, units, is_recurrent, layers.back().end()});
  };
  for (const int units : architecture.recurrent) add(units, true);
  for (const int units : architecture.dense) add(units, false);
  add(1, false);
  return layers;
}

std::vector<float> initial_parameters(std::span<const Layer> layers, Random random) {
  std::vector<float> parameters(layers.back().end());
  for (const Layer& layer : layers) {
    const auto fill = [&](std::size_t offset, std::size_t inputs) {
      const double limit = std::sqrt(6 / static_cast<double>(inputs + layer.width()));
      for (float& weight : std::span(parameters).subspan(offset, inputs * layer.width())) {
        weight = static_cast<float>(random.uniform(-limit, limit));
      }
    };
    fill(layer.offset, layer.inputs);
    if (!layer.is_recurrent) continue;
    fill(layer.recurrent_offset(), layer.units);
    std::fill_n(&parameters[layer.bias_offset() + layer.units], layer.units, 1.0F);
  }
  return parameters;
}

Pass::Pass(std::span<const Layer> layers, std::span<const float> parameters)
    : layers_(layers), parameters_(parameters), buffers_(layers.size()) {}

MatrixView Pass::weights(const Layer& layer) const {
  return {&parameters_[layer.offset], layer.inputs, layer.width(), layer.width()};
}

MatrixView Pass::recurrent_weights(const Layer& layer) const {
  return {&parameters_[layer.recurrent_offset()], layer.units, layer.width(), layer.width()};
}

void Pass::project(const Layer& layer, MatrixView input, Matrix& sums) const {
  sums.reshape(input.rows, layer.width());
  for (std::size_t r = 0; r < input.rows; ++r) {
    std::copy_n(&parameters_[layer.bias_offset()], layer.width(), sums.row(r).begin());
  }
  multiply_add(input, weights(layer), sums.values());
}

/// Returns the outputs of all steps.
MatrixView Pass::recur(const Layer& layer, Buffers& buffers) const {
  const std::size_t size = batch_size_;
  const std::size_t rows = buffers.sums.rows();
  for (Matrix* matrix : {&buffers.states, &buffers.outputs}) {
    matrix->reshape(size + rows, layer.units);
    std::fill_n(matrix->values().begin(), size * layer.units, 0.0F);
  }
  buffers.recurrent.assign(recurrent_weights(layer));
  for (std::size_t first = 0; first < rows; first += size) {
    if (first > 0) {
      buffers.recurrent.multiply_add(buffers.outputs.view().slice_rows(first, size),
                                     rows_of(buffers.sums, first, size));
    }
    for (std::size_t r = first; r < first + size; ++r) {
      lstm_forward(
          {layer.units, &buffers.sums(r, 0), &buffers.states(r, 0), &buffers.states(r + size, 0)},
          &buffers.outputs(r + size, 0));
    }
  }
  return buffers.outputs.view().slice_rows(size, rows);
}

std::span<const float> Pass::forward(const Batch& batch, float dropout, Random* random) {
  batch_size_ = batch.size;
  has_dropout_ = dropout > 0;
  MatrixView values = batch.windows;
  for (std::size_t i = 0;; ++i) {
    const Layer& layer = layers_[i];
    Buffers& buffers = buffers_[i];
    buffers.input = values;
    project(layer, values, buffers.sums);
    if (i == 0 && !batch.order.empty())
      buffers.sums = gather_rows(buffers.sums.view(), batch.order);
    if (i + 1 == layers_.size()) return buffers.sums.values();

    if (layer.is_recurrent) {
      values = recur(layer, buffers);
      if (!layers_[i + 1].is_recurrent)
        values = values.slice_rows(values.rows - batch.size, batch.size);
    } else {
      for (float& sum : buffers.sums.values()) sum = std::max(sum, 0.0F);
      values = buffers.sums.view();
    }
    if (has_dropout_) {
      drop(values, dropout, *random, buffers.mask, buffers.dropped);
      values = buffers.dropped.view();
    }
  }
}

/// Backpropagation through time (Werbos 1990).
void Pass::recur_backward(const Layer& layer, Buffers& buffers, std::span<float> gradient) {
  const std::size_t size = batch_size_;
  const std::size_t rows = buffers.sums.rows();
  const std::size_t first_handed_on = rows - upstream_.rows();
  buffers.recurrent_transposed.assign(transposed(recurrent_weights(layer)));
  Matrix by_output(size, layer.units);
  Matrix by_state(size, layer.units);
  for (std::size_t first = rows; first > 0;) {
    first -= size;
    if (first >= first_handed_on) {
      add_scaled(1, rows_of(upstream_, first - first_handed_on, size), by_output.values());
    }
    for (std::size_t i = 0; i < size; ++i) {
      const std::size_t r = first + i;
      lstm_backward(
          {layer.units, &buffers.sums(r, 0), &buffers.states(r, 0), &buffers.states(r + size, 0)},
          &by_output(i, 0), &by_state(i, 0));
    }
    if (first > 0) {
      std::ranges::fill(by_output.values(), 0.0F);
      buffers.recurrent_transposed.multiply_add(buffers.sums.view().slice_rows(first, size),
                                                by_output.values());
    }
  }
  multiply(transposed(buffers.outputs.view().slice_rows(0, rows)), buffers.sums.view(),
           gradient.subspan(layer.recurrent_offset()));
}

void Pass::backward(std::span<const float> logit_gradient, std::span<float> gradient) {
  std::copy(logit_gradient.begin(), logit_gradient.end(), buffers_.back().sums.values().begin());
  for (std::size_t i = layers_.size(); i-- > 0;) {
    const Layer& layer = layers_[i];
    Buffers& buffers = buffers_[i];
    if (i + 1 < layers_.size()) {
      const std::span<float> upstream = upstream_.values();
      if (has_dropout_) {
        for (std::size_t k = 0; k < upstream.size(); ++k) upstream[k] *= buffers.mask.values()[k];
      }
      if (layer.is_recurrent) {
        recur_backward(layer, buffers, gradient);
      } else {
        const std::span<float> sums = buffers.sums.values();
        for (std::size_t k = 0; k < sums.size(); ++k) {
          sums[k] = upstream[k] * static_cast<float>(sums[k] > 0);
        }
      }
    }

    const MatrixView by_sum = buffers.sums.view();
    multiply(transposed(buffers.input), by_sum, gradient.subspan(layer.offset));
    const std::span<float> by_bias = gradient.subspan(layer.bias_offset(), layer.width());
    std::fill(by_bias.begin(), by_bias.end(), 0.0F);
    for (std::size_t r = 0; r < by_sum.rows; ++r) add_scaled(1, by_sum.row(r), by_bias);
    if (i == 0) break;
    upstream_.reshape(by_sum.rows, layer.inputs);
    multiply(by_sum, transposed(weights(layer)), upstream_.values());
  }
}

}  // namespace prodrome::models
