import L from "leaflet";
import type { ComponentChildren } from "preact";
import { useEffect, useRef } from "preact/hooks";
import type { CallDetail, LatLon, Place } from "../api/types";
import { callerOf, label } from "../format";
import { useConsole } from "../psap/context";
import { textElement } from "./background";
import { useMap } from "./useMap";

const centreOf = (place?: Place | null): LatLon | null =>
  place?.latitude == null ? null : [place.latitude, place.longitude!];

function marker(place: Place | null | undefined, className: string, radius: number, name: string, permanent = false) {
  const centre = centreOf(place);
  const tooltip = { permanent, direction: "top" as const, offset: L.point(0, -radius) };
  return centre ? [L.circleMarker(centre, { className, radius }).bindTooltip(textElement(name), tooltip)] : [];
}

interface Props {
  /** The call to show. Without one, the map shows the PSAP's area. */
  detail?: CallDetail;
  /** While set, a click on the map gives a position. */
  onPick?: (position: LatLon) => void;
  children?: ComponentChildren;
}

export function CallMap({ detail, onPick, children }: Props) {
  const { setup, board } = useConsole();
  const { frame, map } = useMap(setup, onPick);

  useEffect(() => {
    if (!map) return;
    const place = detail?.call.location?.place;
    const trail = (detail?.trail ?? []).map((fix) => centreOf(fix.place)).filter((centre) => centre !== null);
    const layer = L.layerGroup([
      ...(place?.outline.length
        ? [L.polygon(place.outline, { className: "map-uncertainty", interactive: false, smoothFactor: 0 })]
        : []),
      ...board.incidents
        .filter(({ id }) => id !== detail?.incident.id)
        .flatMap((other) => marker(other.place, "map-incident", 7, label(other.type ?? "incident"), true)),
      ...board.calls
        .filter(({ id }) => id !== detail?.call.id)
        .flatMap((other) => marker(other.location?.place, "map-other-call", 6, callerOf(other))),
      L.polyline(trail, { className: "map-trail", interactive: false }),
      ...trail.slice(0, -1).map((centre) => L.circleMarker(centre, { className: "map-trail-point", radius: 3 })),
      ...marker(place, "map-caller", 8, "Caller"),
      ...(detail?.incident.corrected ? marker(detail.incident.place, "map-incident", 7, "This incident", true) : []),
    ]).addTo(map);
    return () => void layer.remove();
  }, [map, detail, board]);

  // The view moves for a new call, or when the caller leaves it; otherwise it stays where the call-taker put it.
  const shown = useRef<string | undefined>(undefined);
  const [id, fix] = [detail?.call.id, JSON.stringify(detail?.call.location?.place ?? null)];
  useEffect(() => {
    const place = JSON.parse(fix) as Place | null;
    const centre = centreOf(place);
    if (map && centre && (shown.current !== id || !map.getBounds().contains(centre))) {
      map.fitBounds(L.latLngBounds([centre, ...place!.outline.flat()]).pad(0.3), { maxZoom: 17, animate: false });
    } else if (map && !centre && shown.current !== id && setup.mapExtent) {
      map.fitBounds(setup.mapExtent, { animate: false });
    }
    shown.current = map && id;
  }, [map, id, fix, setup]);

  return (
    <div class={`map ${onPick ? "picking" : ""}`}>
      <div ref={frame} role="region" aria-label="Map" />
      {!setup.mapExtent && !setup.tiles && !detail && <p class="map-hint muted">No map layers are configured.</p>}
      {children && <div class="map-tools">{children}</div>}
    </div>
  );
}
