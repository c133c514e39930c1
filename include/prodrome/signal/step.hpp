#pragma once

#include <memory>
#include <string>
#include <vector>

#include "prodrome/core/catalog.hpp"
#include "prodrome/core/matrix.hpp"

namespace prodrome {

/// What a signal consists of. Sample i of every channel is i / rate_hz into its stretch.
struct SignalShape {
  std::vector<std::string> channels;
  double rate_hz = 0;
  /// The second half of `channels` are the Hilbert transforms of the first half.
  bool analytic = false;
};

/// Receives one continuous stretch of signal, in order, as blocks of channels by samples. What it
/// makes of them never depends on where the blocks are cut.
class SignalSink {
 public:
  virtual ~SignalSink() = default;
  /// `block` is valid during the call only.
  virtual void push(MatrixView block) = 0;
  /// Where the sink would copy a next block of this many samples, or no data if it has no such
  /// place. A source spares the copy by writing the block there, and pushing it or its start next.
  virtual MatrixSpan room(std::size_t /*samples*/) { return {}; }
  /// The stretch has ended. A step passes on what it held back, then finishes the next sink.
  virtual void finish() = 0;
};

/// How far from a sample or window the input that it depends on extends.
struct Reach {
  double before_s = 0;
  double after_s = 0;
  /// It also uses statistics of the whole stretch, later samples included.
  bool whole_stretch = false;

  [[nodiscard]] bool looks_ahead() const { return after_s > 0 || whole_stretch; }
};

/// One signal-processing step, as configured under `signals`.
class Step : public Component {
 public:
  static const Catalog<Step>& catalog();

  /// The shape of the output. Throws UsageError if the step cannot work on `input`.
  [[nodiscard]] virtual SignalShape output(const SignalShape& input) const = 0;
  [[nodiscard]] virtual Reach reach(const SignalShape& input) const = 0;
  /// A sink that processes one stretch in bounded memory and feeds `next`, which must outlive it.
  [[nodiscard]] virtual std::unique_ptr<SignalSink> open(const SignalShape& input,
                                                         SignalSink& next) const = 0;
};

}  // namespace prodrome
