#include "prodrome/pipeline/stream.hpp"

#include <unistd.h>

#include <cmath>

#include "common/command.hpp"
#include "prodrome/core/text.hpp"

int main(int argc, char** argv) {
  using namespace prodrome;
  Command command("stream",
                  "amplifier | prodrome stream trained/models/chb01.json --format float32\n"
                  "  prodrome stream trained/models/chb01.json --data new.edf --speed 1");
  std::string model;
  std::string format;
  std::string channels;
  std::optional<double> chunk;
  LiveInput live;
  Replay replay;
  command.argument("MODEL", model, "A model file whose signals are causal");
  command.option("--format", format, "Of standard input; by default text", {"text", "float32"});
  command.option("--channels", channels,
                 "The columns of standard input, as A,B,C; by default its header, or else the "
                 "model's channels in order");
  command.option("--rate", live.rate_hz, "Of standard input in Hz, to check against the model's");
  command.takes_data("Recordings of one subject to replay, in place of standard input", false);
  command.option("--chunk", chunk, "Samples that a replay delivers at a time; changes no output");
  command.option("--speed", replay.speed, "Pace a replay: 1 is real time; by default unpaced");
  command.takes_settings();
  command.flag("--allow-external", command.data.allow_external,
               "Let the model start its command, if it is an external one");
  return command.run(argc, argv, [&] {
    const auto output = [](const Json& line) { print(line.dump() + "\n"); };
    replay.data = command.data;
    live.allow_external = command.data.allow_external;
    if (!replay.data.path.empty()) {
      if (!format.empty() || !channels.empty() || live.rate_hz) {
        throw UsageError("--format, --channels and --rate describe standard input",
                         "Leave them out with --data.");
      }
      if (chunk && !(*chunk >= 1 && *chunk <= 1e9 && *chunk == std::floor(*chunk))) {
        throw UsageError("--chunk is not a number of samples", "Give a whole number, 1 to 1e9.");
      }
      if (chunk) replay.chunk = static_cast<std::size_t>(*chunk);
      stream(model, command.settings, replay, output);
      return 0;
    }
    if (chunk || replay.speed || replay.data.strict || !replay.data.subjects.empty() ||
        !replay.data.seizures.empty()) {
      throw UsageError("--chunk, --speed, --subject, --seizures and --strict describe a replay",
                       "Add --data, or leave them out.");
    }
    if (isatty(live.descriptor) != 0) {
      throw UsageError("standard input is a terminal", "Pipe samples in, or use --data.");
    }
    if (format == "float32") live.format = SampleFormat::float32;
    if (!channels.empty()) {
      for (const std::string_view name : split(channels, ','))
        live.channels.emplace_back(trim(name));
    }
    stream(model, command.settings, live, output);
    return 0;
  });
}
