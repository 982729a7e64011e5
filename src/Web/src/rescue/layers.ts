import L from "leaflet";
import { textElement } from "../map/background";
import type { Marker, Operation, Spot, TrailPoint } from "./types";
import { distance, latLon, share } from "./values";

const colours = 6;

// A longer leg earns no coverage in the plan, so it is drawn as a gap in the trail.
const maxLegMetres = 300;

/** The class that gives a team its colour. */
export function colourOf(operation: Operation, team: string | null | undefined): string {
  const index = operation.teams.findIndex((each) => each.team.id === team);
  return index < 0 ? "team-none" : `team-${index % colours}`;
}

export const pin = (spot: Spot, className: string, name: string, direction: L.Direction = "top") =>
  L.circleMarker(latLon(spot), { className: `pin ${className}`, radius: 7, interactive: false }).bindTooltip(
    textElement(name),
    {
      permanent: true,
      direction,
      offset: direction === "top" ? [0, -2] : [0, 2],
    },
  );

export const markerPin = (marker: Marker) => pin(marker.at, marker.kind, marker.name, "bottom");

const caption = (at: L.LatLngExpression, text: string, className: string) =>
  L.marker(at, {
    icon: L.divIcon({ html: textElement(text, className), className: "map-label", iconSize: [0, 0] }),
    interactive: false,
    keyboard: false,
  });

function rings({ subject, plan }: Operation): L.Layer[] {
  if (!subject.lastKnown) return [];
  const centre = L.latLng(latLon(subject.lastKnown));
  return [
    ...plan.rings.flatMap((ring) => [
      L.circle(centre, { radius: ring.metres, className: ring.share < 1 ? "ring" : "ring furthest", interactive: false }),
      caption(
        [centre.toBounds(2 * ring.metres).getSouth(), centre.lng],
        `${ring.share < 1 ? share(ring.share) : "Furthest"}: ${distance(ring.metres)}`,
        "ring-name",
      ),
    ]),
    pin(subject.lastKnown, "last-known", "Last known", "bottom"),
  ];
}

function sectors(operation: Operation): L.Layer[] {
  const densityOf = (odds: Operation["sectors"][0]) => (odds.probability ?? 0) / odds.squareMetres;
  const densest = Math.max(...operation.sectors.map(densityOf)) || 1;
  return operation.sectors.flatMap((odds) => {
    const team = operation.teams.find(({ sector }) => sector === odds.sector.id)?.team.id;
    const outline = L.polygon(odds.sector.corners.map(latLon), {
      className: `sector ${colourOf(operation, team)}`,
      fillOpacity: 0.04 + (0.3 * densityOf(odds)) / densest,
      interactive: false,
    });
    const bounds = outline.getBounds();
    const words = `${odds.sector.name} ${odds.probability === null ? "" : share(odds.probability)}`;
    return [outline, caption([bounds.getNorth(), bounds.getCenter().lng], words, "sector-name")];
  });
}

function trails(operation: Operation, points: TrailPoint[], until: number): L.Layer[] {
  return operation.trackers.flatMap(({ id, name, team, latest, isStale }) => {
    const colour = colourOf(operation, team);
    const trail = points
      .filter((point) => point.tracker === id)
      .map((point) => ({ time: Date.parse(point.at), at: L.latLng(latLon(point.spot)), source: point.source }))
      .filter(({ time }) => time <= until)
      .toSorted((one, other) => one.time - other.time);
    const [walked, gaps]: [L.LatLng[][], L.LatLng[][]] = [[[]], []];
    trail.forEach(({ at }, index) => {
      const before = trail[index - 1]?.at;
      if (before && before.distanceTo(at) > maxLegMetres) {
        gaps.push([before, at]);
        walked.push([]);
      }
      walked.at(-1)!.push(at);
    });
    return [
      L.polyline(walked, { className: `trail ${colour}`, interactive: false }),
      L.polyline(gaps, { className: `trail gap ${colour}`, interactive: false }),
      ...trail
        .filter(({ source }) => source === "recovered")
        .map(({ at }) => L.circleMarker(at, { className: `recovered ${colour}`, radius: 3.5, interactive: false })),
      ...(latest ? [pin(latest.spot, `${colour} ${isStale ? "stale" : ""}`, isStale ? `${name} (stale)` : name)] : []),
    ];
  });
}

/** All that the map shows of an operation, the least important first. */
export const layersOf = (operation: Operation, points: TrailPoint[], until: number | null): L.Layer[] => [
  ...sectors(operation),
  ...rings(operation),
  ...operation.markers.map(markerPin),
  ...trails(operation, points, until ?? Infinity),
  ...["Photo", "Find", "Help"].flatMap((kind) =>
    operation.log.flatMap(({ type, spot }) =>
      spot && type === kind ? [pin(spot, kind.toLowerCase(), kind, "bottom")] : [],
    ),
  ),
];

/** The positions that the initial view must include. */
export function extentOf({ subject, sectors: all, trackers }: Operation): L.LatLngBounds | null {
  const spots = [
    ...all.flatMap(({ sector }) => sector.corners),
    ...(all.length ? [] : trackers.flatMap(({ latest }) => latest?.spot ?? [])),
  ];
  const bounds = L.latLngBounds(spots.map(latLon));
  if (subject.lastKnown) {
    const radius = all.length ? 100 : Math.max(subject.medianMetres, subject.uncertaintyMetres);
    bounds.extend(L.latLng(latLon(subject.lastKnown)).toBounds(2 * radius));
  }
  return bounds.isValid() ? bounds : null;
}
