// Wanted channels from recorded ones: exactly where the leads allow, and otherwise by splines.

#include <Eigen/Cholesky>
#include <algorithm>
#include <deque>
#include <map>
#include <numbers>

#include "dataset/channel_labels.hpp"
#include "dataset/electrodes.hpp"
#include "prodrome/core/text.hpp"
#include "prodrome/dataset/channels.hpp"

namespace prodrome {
namespace {

/// For each electrode that leads connect to `origin`, the shortest sum of channels that gives its
/// potential less the origin's.
std::map<std::string, Derivation> potentials_from(const std::vector<Lead>& leads,
                                                  const std::string& origin) {
  std::map<std::string, Derivation> potentials = {{origin, {}}};
  for (std::deque<std::string> queue = {origin}; !queue.empty(); queue.pop_front()) {
    for (const Lead& lead : leads) {
      const bool forward = lead.minus == queue.front();
      const std::string& next = forward ? lead.plus : lead.minus;
      if ((!forward && lead.plus != queue.front()) || potentials.contains(next)) continue;
      Derivation& sum = potentials[next] = potentials[queue.front()];
      sum.terms.push_back({lead.channel, forward ? 1.0 : -1.0});
      queue.push_back(next);
    }
  }
  return potentials;
}

/// Perrin's g with m = 4 and 50 terms, plus a little smoothing at an electrode itself, as in MNE.
double spline(const Position& a, const Position& b) {
  constexpr double kSmoothing = 1e-5;
  const double cosine = a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
  double sum = 0;
  double previous = 1;
  double legendre = cosine;
  for (int order = 1; order <= 50; ++order) {
    const double n = order;
    sum += (2 * n + 1) / std::pow(n * (n + 1), 4) * legendre;
    previous = std::exchange(legendre, ((2 * n + 1) * cosine * legendre - n * previous) / (n + 1));
  }
  return sum / (4 * std::numbers::pi) + (a == b ? kSmoothing : 0);
}

/// A difference of two electrodes' potentials, and the channels that give it.
struct Difference {
  Position plus;
  Position minus;
  Derivation sum;
};

double covariance(const Difference& a, const Difference& b) {
  return spline(a.plus, b.plus) - spline(a.plus, b.minus) - spline(a.minus, b.plus) +
         spline(a.minus, b.minus);
}

/// All that is known: each placed electrode against the first of the group that leads connect it
/// to. Working with differences takes the place of the spline's constant term, and serves bipolar
/// and referential recordings alike.
std::vector<Difference> known_differences(const std::vector<Lead>& leads) {
  std::vector<Difference> known;
  std::map<std::string, Derivation> visited;
  for (const Lead& lead : leads) {
    const auto origin = electrode_position(lead.plus);
    if (!origin || visited.contains(lead.plus)) continue;
    auto group = potentials_from(leads, lead.plus);
    for (const auto& [electrode, sum] : group) {
      const auto position = electrode_position(electrode);
      if (position && electrode != lead.plus) known.push_back({*position, *origin, sum});
    }
    visited.merge(group);
  }
  return known;
}

/// The wanted channel as a difference of placed electrodes plus, in `sum`, recorded channels.
std::optional<Difference> target_of(const std::vector<Lead>& leads, const std::string& label) {
  const auto parts = split(label, '-');
  const auto plus = electrode_position(parts[0]);
  if (!plus || parts.size() > 2) return std::nullopt;
  if (parts.size() == 2) {
    const auto minus = electrode_position(parts[1]);
    return minus ? std::optional(Difference{*plus, *minus, {}}) : std::nullopt;
  }
  for (const Lead& lead : leads) {
    const auto anchor = electrode_position(lead.plus);
    if (anchor && lead.minus.starts_with('('))
      return Difference{*plus, *anchor, {{{lead.channel}}}};
  }
  return std::nullopt;
}

}  // namespace

std::optional<Derivation> derive_channel(const std::vector<Channel>& channels,
                                         std::string_view wanted) {
  const auto first = [&](const auto& matches) {
    const auto found = std::ranges::find_if(channels, matches);
    const auto index = static_cast<std::size_t>(found - channels.begin());
    return found == channels.end() ? std::nullopt : std::optional(Derivation{{{index}}});
  };
  if (auto same = first([&](const Channel& c) { return c.label == wanted; })) return same;
  const std::string plain = plain_label(wanted);
  if (auto same = first([&](const Channel& c) { return plain_label(c.label) == plain; }))
    return same;
  const Spelling spelling(channels);
  const std::string label = spelling.of(wanted);
  auto alias =
      first([&](const Channel& c) { return !c.is_intracranial() && spelling.of(c) == label; });
  const auto parts = split(label, '-');
  if (alias || parts.size() != 2 || parts[0] == parts[1]) return alias;
  auto potentials = potentials_from(leads_of(channels), std::string(parts[1]));
  const auto found = potentials.find(std::string(parts[0]));
  return found == potentials.end() ? std::nullopt : std::optional(std::move(found->second));
}

std::optional<Derivation> interpolate_channel(const std::vector<Channel>& channels,
                                              std::string_view wanted) {
  constexpr std::size_t kFewestDifferences = 7;
  const Spelling spelling(channels);
  if (!spelling.on_scalp()) return std::nullopt;
  std::vector<Lead> leads = leads_of(channels);
  std::erase_if(leads, [&](const Lead& lead) { return channels[lead.channel].is_intracranial(); });
  const auto target = target_of(leads, spelling.of(wanted));
  const std::vector<Difference> known = known_differences(leads);
  if (!target || known.size() < kFewestDifferences) return std::nullopt;

  const auto count = static_cast<Eigen::Index>(known.size());
  Eigen::MatrixXd among(count, count);
  Eigen::VectorXd with_target(count);
  for (Eigen::Index i = 0; i < count; ++i) {
    with_target(i) = covariance(known[i], *target);
    for (Eigen::Index j = 0; j < count; ++j) among(i, j) = covariance(known[i], known[j]);
  }
  const Eigen::VectorXd shares = among.llt().solve(with_target);

  std::map<std::size_t, double> weights;
  for (const auto& term : target->sum.terms) weights[term.channel] += term.weight;
  for (Eigen::Index i = 0; i < count; ++i) {
    for (const auto& term : known[i].sum.terms) weights[term.channel] += shares(i) * term.weight;
  }
  Derivation result;
  for (const auto& [channel, weight] : weights) result.terms.push_back({channel, weight});
  return result;
}

}  // namespace prodrome
