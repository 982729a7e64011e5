import L from "leaflet";
import { useEffect, useRef, useState } from "preact/hooks";
import type { LatLon } from "../api/types";
import { useMap } from "../map/useMap";
import { Button } from "../parts/widgets";
import { useRescue, type MapRequest } from "./context";
import { extentOf, layersOf } from "./layers";
import type { Operation, TrailPoint } from "./types";
import { spotOf } from "./values";

interface Props {
  operation: Operation;
  points: TrailPoint[];
  /** Leaves out later points. */
  until?: number | null;
  mapRequest?: MapRequest | null;
  done?: () => void;
}

export function SearchMap({ operation, points, until = null, mapRequest, done }: Props) {
  const { setup } = useRescue();
  const [corners, setCorners] = useState<LatLon[]>([]);
  useEffect(() => setCorners([]), [mapRequest]);
  const pick = (position: LatLon) => {
    if (mapRequest && "point" in mapRequest) {
      mapRequest.point(spotOf(position));
      done?.();
    } else {
      setCorners((old) => [...old, position]);
    }
  };
  const { frame, map } = useMap(setup, mapRequest ? pick : undefined);

  useEffect(() => {
    const layer = map && L.layerGroup(layersOf(operation, points, until)).addTo(map);
    return () => void layer?.remove();
  }, [map, operation, points, until]);

  useEffect(() => {
    const options = { className: "sketch", interactive: false };
    const dots = corners.map((corner) => L.circleMarker(corner, { ...options, radius: 4 }));
    const layer = map && L.layerGroup([L.polygon(corners, options), ...dots]).addTo(map);
    if (mapRequest) map?.doubleClickZoom.disable();
    else map?.doubleClickZoom.enable();
    return () => void layer?.remove();
  }, [map, corners, mapRequest]);

  // The view moves by itself only once; after that it stays where the coordinator puts it.
  const showAll = () => {
    const extent = extentOf(operation);
    if (extent) map?.fitBounds(extent.pad(0.08), { maxZoom: 17, animate: false });
    return Boolean(map && extent);
  };
  const hasMoved = useRef(false);
  useEffect(() => {
    hasMoved.current ||= showAll();
  });

  return (
    <div class={`map search ${mapRequest ? "picking" : ""}`}>
      <div ref={frame} role="region" aria-label="Map" />
      <div class="map-tools">
        {mapRequest && <b>{mapRequest.prompt}</b>}
        {mapRequest && "outline" in mapRequest && (
          <>
            <Button disabled={corners.length === 0} onClick={() => setCorners(corners.slice(0, -1))}>
              Undo
            </Button>
            <Button
              tone="main"
              disabled={corners.length < 3}
              onClick={async () => {
                if (await mapRequest.outline(corners.map(spotOf))) done?.();
              }}
            >
              Finish
            </Button>
          </>
        )}
        {mapRequest ? <Button onClick={() => done?.()}>Cancel</Button> : <Button onClick={showAll}>Show all</Button>}
      </div>
      {points.some(({ source }) => source === "recovered") && <p class="legend">○ recovered from a later radio report</p>}
    </div>
  );
}
