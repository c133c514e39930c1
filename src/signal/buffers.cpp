#include "signal/buffers.hpp"

#include <sys/mman.h>

#include <cstring>
#include <map>
#include <mutex>
#include <new>

#include "prodrome/core/files.hpp"

namespace prodrome::dsp {
namespace {

std::mutex spare_mutex;
/// By their size in floats.
std::multimap<std::size_t, float*> spare_mappings;
int recyclers = 0;

void free_spare_mappings() {
  for (const auto& [floats, memory] : spare_mappings) munmap(memory, floats * sizeof(float));
  spare_mappings.clear();
}

}  // namespace

MatrixSpan room_for(SignalSink& next, std::size_t channels, std::size_t samples, Matrix& own) {
  if (const MatrixSpan room = next.room(samples); room.data != nullptr) return room;
  own.reshape(channels, samples);
  return own.span();
}

MatrixSpan SampleQueue::room(std::size_t count) {
  constexpr std::size_t kLine = 16;
  // Samples are moved to the front when they must be, or sooner if that is cheap.
  const std::size_t keep = std::min(needed_, end_) / kLine * kLine;
  const std::size_t stay = end_ - keep;
  if (end_ - first_ + count > samples_.columns() || 4 * stay < keep - first_) {
    // The spare room makes moves rare. An odd number of cache lines keeps rows in different sets.
    Matrix larger;
    const bool grows = (stay + count) * 5 / 4 > samples_.columns();
    const std::size_t expected = (staying_ + count) * 5 / 4 + std::min(4 * staying_, kSliceSamples);
    const std::size_t size = stay <= staying_ ? expected : 2 * (stay + count);
    if (grows) larger.reshape(samples_.rows(), ((size / kLine | 1U) + 2) * kLine);
    Matrix& target = grows ? larger : samples_;
    for (std::size_t c = 0; c < samples_.rows() && stay > 0; ++c) {
      std::memmove(target.row(c).data(), at(c, keep), stay * sizeof(float));
    }
    if (grows) samples_ = std::move(larger);
    first_ = keep;
  }
  return {samples_.span().data + (end_ - first_), samples_.rows(), count, samples_.columns()};
}

void SampleQueue::append(MatrixView block) {
  if (block.data != at(0, end_)) room(block.columns).assign(block);
  end_ += block.columns;
}

// The memory is one mapping, of which only the pages in use are ever backed. Fresh pages cost as
// much as filtering, so it asks for large ones, and takes over those of an earlier spool.
Spool::Spool(std::size_t channels, std::size_t memory_bytes)
    : channels_(channels),
      memory_floats_(std::max<std::size_t>(memory_bytes / sizeof(float) / kSliceSamples, 1) *
                     kSliceSamples) {
  const std::scoped_lock lock(spare_mutex);
  if (auto spare = spare_mappings.extract(memory_floats_)) {
    memory_ = spare.mapped();
    return;
  }
  void* memory = mmap(nullptr, memory_floats_ * sizeof(float), PROT_READ | PROT_WRITE,
                      MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (memory == MAP_FAILED) throw std::bad_alloc();
#ifdef MADV_HUGEPAGE
  madvise(memory, memory_floats_ * sizeof(float), MADV_HUGEPAGE);
#endif
  memory_ = static_cast<float*>(memory);
}

Spool::~Spool() {
  const std::scoped_lock lock(spare_mutex);
  spare_mappings.emplace(memory_floats_, memory_);
  if (recyclers == 0) free_spare_mappings();
}

SpoolRecycling::SpoolRecycling() {
  const std::scoped_lock lock(spare_mutex);
  ++recyclers;
}

SpoolRecycling::~SpoolRecycling() {
  const std::scoped_lock lock(spare_mutex);
  if (--recyclers == 0) free_spare_mappings();
}

// Samples are stored slice by slice, and within a slice channel by channel.
template <class Use>
void Spool::for_each_run(std::size_t channel, std::size_t first, std::size_t count, Use use) const {
  for (std::size_t done = 0; done < count;) {
    const std::size_t slice = (first + done) / kSliceSamples;
    const std::size_t within = (first + done) % kSliceSamples;
    const std::size_t run = std::min(count - done, kSliceSamples - within);
    use((slice * channels_ + channel) * kSliceSamples + within, done, run);
    done += run;
  }
}

void Spool::append(MatrixView block) {
  write(size_, block);
  size_ += block.columns;
}

void Spool::read(std::size_t channel, std::size_t first, std::span<float> out) const {
  for_each_run(channel, first, out.size(), [&](std::size_t at, std::size_t done, std::size_t run) {
    if (at < memory_floats_) {
      std::copy_n(memory_ + at, run, &out[done]);
    } else {
      file_->read((at - memory_floats_) * sizeof(float), &out[done], run * sizeof(float));
    }
  });
}

MatrixView Spool::slice(std::size_t first) {
  const std::size_t count = std::min(kSliceSamples, size_ - first);
  if ((first + kSliceSamples) * channels_ <= memory_floats_) {
    return {memory_ + first * channels_, channels_, count, kSliceSamples};
  }
  from_file_.reshape(channels_, count);
  for (std::size_t c = 0; c < channels_; ++c) read(c, first, from_file_.row(c));
  return from_file_.view();
}

void Spool::write(std::size_t first, MatrixView block) {
  for (std::size_t c = 0; c < channels_; ++c) {
    for_each_run(c, first, block.columns, [&](std::size_t at, std::size_t done, std::size_t run) {
      const std::span<const float> samples = block.row(c).subspan(done, run);
      if (at < memory_floats_) {
        std::copy(samples.begin(), samples.end(), memory_ + at);
      } else {
        if (!file_) file_ = std::make_unique<ScratchFile>();
        file_->write_at((at - memory_floats_) * sizeof(float), bytes_of(samples));
      }
    });
  }
}

}  // namespace prodrome::dsp
