import L from "leaflet";
import { request } from "../api/client";
import type { MapFeature, MapSetup } from "../api/types";

/** Leaflet treats a string as HTML, so text always goes to it as an element. */
export function textElement(text: string, className = ""): HTMLElement {
  return Object.assign(document.createElement("span"), { textContent: text, className });
}

function labelAt(at: L.LatLngExpression, text: string, className: string, degrees = 0): L.Marker {
  const html = textElement(text, className);
  html.style.rotate = `${degrees}deg`;
  const icon = L.divIcon({ html, className: "map-label", iconSize: [0, 0] });
  return L.marker(at, { icon, interactive: false, keyboard: false, pane: "labels" });
}

/** A road's name, along the stretch nearest the view's upper left, where it keeps clear of the caller in the middle. */
function roadLabel(map: L.Map, road: MapFeature): L.Marker[] {
  const aim = map.getSize().multiplyBy(0.2);
  const stretches = road.paths.flatMap((path) => {
    const points = path.map((position) => map.latLngToContainerPoint(position));
    return points.slice(1).map((to, index) => {
      const from = points[index]!;
      return { along: to.subtract(from), at: L.LineUtil.closestPointOnSegment(aim, from, to) };
    });
  });
  const nearest = stretches.toSorted((a, b) => a.at.distanceTo(aim) - b.at.distanceTo(aim))[0];
  if (!nearest) return [];
  const degrees = (Math.atan(nearest.along.y / nearest.along.x) * 180) / Math.PI;
  return [labelAt(map.containerPointToLatLng(nearest.at), road.name, "road-name", degrees)];
}

function layersOf(map: L.Map, feature: MapFeature): L.Layer[] {
  const options = { className: `map-${feature.kind}`, pane: "background" };
  const zoom = map.getZoom();
  const point = feature.paths[0]![0]!;
  switch (feature.kind) {
    case "boundary":
      // When zoomed in, the pointer is always inside a boundary.
      return [
        L.polygon(feature.paths, { ...options, interactive: zoom < 14 }).bindTooltip(textElement(feature.name), {
          sticky: true,
        }),
      ];
    case "road":
      return [
        L.polyline(feature.paths, { ...options, weight: Math.max(1, 2 * (zoom - 13)), interactive: false }),
        ...(zoom >= 16 ? roadLabel(map, feature) : []),
      ];
    case "address":
      return [
        L.circleMarker(point, { ...options, radius: 2.5 }).bindTooltip(textElement(feature.name)),
        ...(zoom >= 18 ? [labelAt(point, feature.name.split(" ")[0]!, "house-number")] : []),
      ];
  }
}

/** Draws tiles if any are configured, and over them the service's own boundaries, roads and addresses for what is in view. */
export function addBackground(map: L.Map, { tiles, mapCredit }: MapSetup, path: string): void {
  map.createPane("background").style.zIndex = "300";
  map.createPane("labels").style.zIndex = "350";
  if (tiles) {
    const options = { maxZoom: 20, maxNativeZoom: 19 };
    const layers = tiles.wmsLayers;
    (layers ? L.tileLayer.wms(tiles.url, { ...options, layers }) : L.tileLayer(tiles.url, options)).addTo(map);
  }
  if (mapCredit) L.control.attribution({ prefix: false }).addAttribution(textElement(mapCredit).innerHTML).addTo(map);

  const drawn = L.layerGroup().addTo(map);
  let latest: Promise<MapFeature[]> | undefined;
  map.on("unload", () => (latest = undefined));
  map.on("moveend", async () => {
    const view = map.getBounds().pad(0.1);
    const query = `south=${view.getSouth()}&west=${view.getWest()}&north=${view.getNorth()}&east=${view.getEast()}`;
    const pending = (latest = request<MapFeature[]>("GET", `${path}?${query}`));

    // While the server is out of reach the page says so, and what was drawn last stays.
    const features = await pending.catch(() => null);
    if (features && pending === latest) {
      drawn.clearLayers();
      for (const layer of features.flatMap((feature) => layersOf(map, feature))) drawn.addLayer(layer);
    }
  });
}
