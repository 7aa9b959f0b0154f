#include "Radiation/Rays/path.hpp"

namespace halfmoon::radiation {
namespace {

double cosine_at(const StraightLine& line, double distance, double per_radius) {
  return (line.height + line.slope * distance) * per_radius;
}

/// The largest cos θ on the endless line.
double amplitude(const StraightLine& line) {
  return std::hypot(line.slope, line.height / line.impact);
}

int zone_of(const Meridian::Zones& view, double cosine) {
  return static_cast<int>(std::ranges::upper_bound(view.edges, cosine) - view.edges.begin());
}

}  // namespace

Path::Path(const Meridian& meridian)
    : meridian_(meridian), radii_(meridian.radii()), distances_(radii_.size() + lanes) {
  for (int i = 0; i < meridian.shells(); ++i) {
    const double inner = radii_[i];
    const double outer = radii_[i + 1];
    centroids_.push_back(
        cell_centroid(Measure::spherical_radius, (inner + outer) / 2, outer - inner));
    per_widths_.push_back(1 / (outer - inner));
  }
  for (const double radius : radii_) per_radii_.push_back(inverse_or_zero(radius));
  chords_.resize(2 * (radii_.size() + meridian.views()[0].zones.size()));
  radii_.resize(distances_.size(), 1);
}

void Path::cross_shells(const StraightLine& line, int first_edge) {
  for (int i = first_edge; i <= meridian_.shells(); i += lanes) {
    const Pack radius = load(&radii_[i]);
    store(&distances_[i], sqrt((radius - line.impact) * (radius + line.impact)));
  }
}

/// With tan α = s/b, the line has cos θ = A sin(α + β). Adds the crossings from zone to zone.
void Path::add_crossings(const StraightLine& line, const Meridian::Zones& view, int from, int to) {
  const double per_amplitude = 1 / amplitude(line);
  const double sin_beta = line.height / line.impact * per_amplitude;
  const double cos_beta = line.slope * per_amplitude;
  const int step = to > from ? 1 : -1;
  for (int zone = from; zone != to; zone += step) {
    const double sine = view.edges[step > 0 ? zone : zone - 1] * per_amplitude;
    const double cosine = step * std::sqrt(std::max(1 - square(sine), 0.0));
    const double radius = line.impact / std::max(cosine * cos_beta + sine * sin_beta, line.impact);
    crossings_.push_back(
        {radius * (sine * cos_beta - cosine * sin_beta), radius, sine / per_amplitude});
    entered_.push_back(zone + step);
  }
}

/// The line rises, and may then fall again. Returns the zone in which it begins.
int Path::cross_zones(const StraightLine& line, const Meridian::Zones& view, double reach) {
  const int first = zone_of(view, cosine_at(line, -reach, 1));
  const int last = zone_of(view, cosine_at(line, reach, 1));
  const bool turns = line.slope * square(line.impact) < reach * line.height;
  const int highest = std::max({first, last, turns ? zone_of(view, amplitude(line)) : 0});
  crossings_.clear();
  entered_.clear();
  add_crossings(line, view, first, highest);
  add_crossings(line, view, highest, last);
  crossings_.push_back({std::numeric_limits<double>::infinity(), 0, 0});
  return first;
}

void Path::follow(const StraightLine& line, const Meridian::Zones& view) {
  const std::vector<double>& radii = meridian_.radii();
  const int shells = meridian_.shells();
  const int first_edge =
      static_cast<int>(std::ranges::upper_bound(radii, line.impact) - radii.begin());
  cross_shells(line, first_edge);
  const auto at_edge = [&](int edge, double sign) {
    const double distance = sign * distances_[edge];
    return Point{distance, radii[edge], cosine_at(line, distance, per_radii_[edge])};
  };
  const Meridian::Zone* zone = &view.zones[cross_zones(line, view, distances_[shells])];

  entries_.clear();
  Chord* chord = chords_.data();
  Point here = at_edge(shells, -1);
  bool is_outside = true;
  const auto go_to = [&](const Point& there, int shell) HALFMOON_LAMBDA {
    const auto place_of = [&](const Point& point) HALFMOON_LAMBDA {
      return Chord::Place{
          static_cast<float>((point.radius - centroids_[shell]) * per_widths_[shell]),
          static_cast<float>((point.cosine - zone->middle) * zone->per_width)};
    };
    const bool is_inside = shell >= 0 && zone->row >= 0;
    if (is_inside) {
      if (is_outside) entries_.push_back(chord - chords_.data());
      const auto length = static_cast<float>(std::max(there.distance - here.distance, 0.0));
      *chord++ = {zone->row * shells + shell, length, 0, place_of(here), place_of(there)};
    }
    is_outside = !is_inside;
    here = there;
  };
  std::size_t next = 0;
  const auto cross_shell = [&](int shell, const Point& end) HALFMOON_LAMBDA {
    for (; crossings_[next].distance < end.distance; ++next) {
      go_to(crossings_[next], shell);
      zone = &view.zones[entered_[next]];
    }
    go_to(end, shell);
  };

  for (int edge = shells - 1; edge >= first_edge; --edge) cross_shell(edge, at_edge(edge, -1));
  cross_shell(first_edge - 1, {0, line.impact, line.height / line.impact});
  inbound_ = chord - chords_.data();
  for (int edge = first_edge; edge <= shells; ++edge) cross_shell(edge - 1, at_edge(edge, 1));
  count_ = chord - chords_.data();
  entries_.push_back(count_);
}

}  // namespace halfmoon::radiation
