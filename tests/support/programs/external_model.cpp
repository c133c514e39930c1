// An external model without Python: the built-in logistic regression behind the protocol of
// docs/external.md. On raw windows it learns from each channel's log power.
//
// Its options: `c`; `fault`, a way to misbehave; `log`, a file that gets a line for each call;
// `uses`, a file that it claims to depend on; and `fits_until`, a file that, while it exists,
// counts down the fits that succeed.

#include <unistd.h>

#include <cmath>
#include <csignal>
#include <fstream>
#include <iostream>
#include <thread>

#include "prodrome/core/parallel.hpp"
#include "prodrome/formats/npy.hpp"
#include "prodrome/models/model.hpp"

namespace prodrome {
namespace {

Matrix array_at(const Json& request, const char* key) {
  return NpyReader(request.get<std::string>(key)).read_all();
}

Matrix read_rows(const Json& request) {
  Matrix x = array_at(request, "x");
  const Json* windows = request.find("windows");
  if (windows == nullptr) return x;
  const auto files = windows->get_vector<std::string>("files");
  Matrix window(windows->get<std::size_t>("samples"), windows->at("channels").items().size());
  Matrix powers(x.rows(), window.columns());
  for (std::size_t r = 0; r < x.rows(); ++r) {
    NpyReader(files.at(static_cast<std::size_t>(x(r, 0))))
        .read(static_cast<std::size_t>(x(r, 1)), window.values());
    const float* values = window.values().data();
    for (std::size_t c = 0, width = window.columns(), end = window.values().size(); c < width;
         ++c) {
      float sum = 1e-6F;
      for (std::size_t i = c; i < end; i += width) sum += values[i] * values[i];
      powers(r, c) = std::log(sum);
    }
  }
  return powers;
}

void centre(Matrix& x) {
  for (std::size_t c = 0; c < x.columns(); ++c) {
    double sum = 0;
    for (std::size_t r = 0; r < x.rows(); ++r) sum += x(r, c);
    for (std::size_t r = 0; r < x.rows(); ++r)
      x(r, c) -= static_cast<float>(sum / static_cast<double>(x.rows()));
  }
}

/// Returns the importances.
std::vector<double> fit(const Model& model, Matrix x, const Json& request) {
  TrainingSet set{std::move(x)};
  const Matrix labels = array_at(request, "y");
  const Matrix weights = array_at(request, "weights");
  for (const float label : labels.values()) set.labels.push_back(label > 0 ? 1 : 0);
  set.weights.assign(weights.values().begin(), weights.values().end());
  const auto fitted = model.fit(set, Random(0));
  write_file(request.get<std::string>("state"), fitted->save().dump());
  return fitted->importances();
}

void score(const Model& model, const Matrix& x, const Json& request, const std::string& fault) {
  std::vector<float> scores(x.rows());
  model.load(Json::parse(read_file(request.get<std::string>("state"))), x.columns())
      ->score(x.view(), scores);
  for (std::size_t i = 0; i + 1 < scores.size(); ++i) {
    if (fault == "next_row") scores[i] = (scores[i] + scores[i + 1]) / 2;
    if (fault == "last_row") scores[i + 1] = (scores[i] + scores[i + 1]) / 2;
    if (fault == "rounding") scores[i] *= 1 - 1e-6F * static_cast<float>(scores.size() % 7);
  }
  if (fault == "nan") scores.back() = NAN;
  if (fault == "logits") scores.back() = -2;
  if (fault == "short") scores.pop_back();
  if (fault == "no_scores") return;
  NpyWriter file(request.get<std::string>("scores"), 1);
  file.append({scores.data(), scores.size(), 1, 1});
  file.commit();
}

void misbehave(const std::string& fault) {
  if (fault == "raise") throw Error("first line\nsecond line");
  if (fault == "print") std::cout << R"({"loss": 0.3})" << '\n' << std::flush;
  if (fault == "slow") std::this_thread::sleep_for(std::chrono::milliseconds(30));
  if (fault != "hang" && fault != "exit") return;
  std::cerr << "in the third layer\n";
  std::signal(SIGTERM, SIG_IGN);
  // A helper that stays behind, and keeps the pipes open.
  if (fork() != 0 && fault == "exit") _exit(7);
  while (true) pause();
}

void count_down(const std::string& path) {
  if (!std::filesystem::exists(path)) return;
  const int left = std::stoi(read_file(path));
  if (left == 0) throw Error("the limit of fits is reached");
  write_file(path, std::to_string(left - 1));
}

Json answer(const Json& request) {
  const Json& options = request.at("options");
  const std::string fault = options.get_optional<std::string>("fault").value_or("");
  if (const auto log = options.get_optional<std::string>("log")) {
    const Json line = Json::object({{"process", getpid()}, {"request", request}});
    std::ofstream(*log, std::ios::app) << line.dump() + "\n";
  }
  misbehave(fault);
  const Choice<Model> model(
      Json::object({{"type", "logistic"}, {"c", options.get_optional<double>("c").value_or(1)}}));
  Matrix x = read_rows(request);
  if (fault == "centre") centre(x);
  Json result = Json::object({{"done", request.at("call")}});
  if (request.at("call") == "fit") {
    if (const auto limit = options.get_optional<std::string>("fits_until")) count_down(*limit);
    result["importances"] = fit(*model, std::move(x), request);
    if (fault == "no_importances") result.erase("importances");
  } else {
    score(*model, x, request, fault);
  }
  if (const Json* file = options.find("uses")) result["files"] = Json::Array(1, *file);
  return result;
}

}  // namespace
}  // namespace prodrome

int main() {
  using prodrome::Json;
  for (std::string line; std::getline(std::cin, line);) {
    try {
      prodrome::set_thread_limit(1);
      std::cout << prodrome::answer(Json::parse(line)).dump();
    } catch (const std::exception& error) {
      std::cout << Json::object({{"error", error.what()}}).dump();
    }
    std::cout << '\n' << std::flush;
  }
}
