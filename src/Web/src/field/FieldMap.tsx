import L from "leaflet";
import { useEffect } from "preact/hooks";
import { useResource } from "../api/client";
import type { MapSetup } from "../api/types";
import { useMap } from "../map/useMap";
import { markerPin, pin } from "../rescue/layers";
import { latLon } from "../rescue/values";
import type { Briefing, Point } from "./types";

const noTiles: MapSetup = { tiles: null, mapCredit: null };

export function FieldMap({ briefing, here }: { briefing: Briefing; here: Point | null }) {
  const { frame, map } = useMap(useResource<MapSetup>("/field/map-settings").value ?? noTiles, undefined, "/field/map");
  const { sector, markers, lastKnown } = briefing;

  useEffect(() => {
    const layers = [
      ...(sector ? [L.polygon(sector.corners.map(latLon), { className: "sector team-0", fillOpacity: 0.12 })] : []),
      ...markers.map(markerPin),
      ...(lastKnown ? [pin(lastKnown, "last-known", "Last known", "bottom")] : []),
      ...(here ? [pin(here.spot, "team-0", "You")] : []),
    ];
    const layer = map && L.layerGroup(layers).addTo(map);
    return () => void layer?.remove();
  }, [map, sector, markers, lastKnown, here]);

  // The view moves for a new sector, and for the first position.
  const wanted = JSON.stringify((sector?.corners ?? (lastKnown ? [lastKnown] : [])).map(latLon));
  const isLocated = here !== null;
  useEffect(() => {
    const spots = [...(JSON.parse(wanted) as L.LatLngTuple[]), ...(here ? [latLon(here.spot)] : [])];
    if (spots.length) map?.fitBounds(L.latLngBounds(spots).pad(0.15), { maxZoom: 17, animate: false });
    // oxlint-disable-next-line react-hooks/exhaustive-deps -- later positions must not undo the searcher's own panning
  }, [map, wanted, isLocated]);

  return (
    <div class="map search">
      <div ref={frame} role="region" aria-label="Map" />
    </div>
  );
}
