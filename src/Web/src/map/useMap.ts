import L from "leaflet";
import { useEffect, useRef, useState } from "preact/hooks";
import type { LatLon, MapSetup } from "../api/types";
import { addBackground } from "./background";

/** A map with its background, in the element that gets `frame`. While `onPick` is set, a click gives a position. */
export function useMap(setup: MapSetup, onPick?: (position: LatLon) => void, featuresPath = "/map") {
  const frame = useRef<HTMLDivElement>(null);
  const [map, setMap] = useState<L.Map>();

  useEffect(() => {
    const made = L.map(frame.current!, { attributionControl: false, maxZoom: 20, zoomAnimation: false });
    const resizes = new ResizeObserver(() => made.invalidateSize());
    L.control.scale({ position: "bottomleft" }).addTo(made);
    addBackground(made, setup, featuresPath);
    made.fitBounds(setup.mapExtent ?? L.latLngBounds([-50, -130], [65, 130]));
    resizes.observe(frame.current!);
    setMap(made);
    return () => {
      resizes.disconnect();
      made.remove();
    };
  }, [setup, featuresPath]);

  useEffect(() => {
    const pick = ({ latlng }: L.LeafletMouseEvent) => onPick?.([latlng.lat, latlng.wrap().lng]);
    map?.on("click", pick);
    return () => void map?.off("click", pick);
  }, [map, onPick]);

  return { frame, map };
}
