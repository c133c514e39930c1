#include "common/command.hpp"
#include "prodrome/report/text.hpp"

int main(int argc, char** argv) {
  using namespace prodrome;
  Command command("inspect", "prodrome inspect chb01_03.edf");
  std::string file;
  bool json = false;
  bool strict = false;
  bool windows = false;
  std::string signal;
  std::vector<std::string> subjects;
  command.argument("FILE", file, "A recording, one of Prodrome's files, or a stage's folder");
  command.flag("--json", json, "Print JSON");
  command.flag("--strict", strict, "Refuse an EDF or BDF file that EDFlib refuses");
  command.flag("--windows", windows,
               "Print as JSON where each window of stored features lies in their files");
  command.option("--signal", signal,
                 "With --windows: list the windows of this signal in stored epochs");
  command.repeated("--subject", subjects, "With --windows: list only this subject");
  return command.run(argc, argv, [&] {
    if (windows) {
      print(list_windows({file, subjects}, signal).dump() + "\n");
      return 0;
    }
    if (!signal.empty() || !subjects.empty())
      throw UsageError("--signal and --subject choose among windows",
                       "Add --windows, or leave them out.");
    const Json inspection = inspect_file(file, strict);
    json ? print(inspection.pretty()) : show(inspection_text(inspection));
    return 0;
  });
}
