import L from "leaflet";
import { useEffect, useState } from "preact/hooks";
import { latLon } from "../rescue/values";
import type { Link } from "./Link";
import type { Point } from "./types";

const stepMetres = 10;

// A searcher who stands still keeps reporting, so that their tracker is not marked as stale.
const heartbeat = 20_000;

/** Follows the phone's position while `isOut`, and at no other time. */
export function useTracking(link: Link, isOut: boolean): { here: Point | null; fault: string | null } {
  const [state, setState] = useState<{ here: Point | null; fault: string | null }>({ here: null, fault: null });
  useEffect(() => {
    if (!isOut) return;
    let last: Point | undefined;
    let isOver = false;
    const found = ({ coords, timestamp }: GeolocationPosition) => {
      const spot = { latitude: coords.latitude, longitude: coords.longitude };
      const here = { at: link.stamp(timestamp), spot, accuracyMetres: coords.accuracy, elevationMetres: coords.altitude };
      const isNews =
        !last ||
        L.latLng(latLon(last.spot)).distanceTo(latLon(spot)) >= stepMetres ||
        Date.parse(here.at) - Date.parse(last.at) >= heartbeat / 2;
      if (isOver) return;
      if (isNews) link.track((last = here));
      setState({ here, fault: null });
    };
    const failed = (error: GeolocationPositionError) => {
      const refused = isSecureContext ? "Allow this page to use your location." : "This page needs HTTPS for your location.";
      setState((old) => ({
        ...old,
        fault: error.code === error.PERMISSION_DENIED ? refused : "Looking for your position…",
      }));
    };
    const options = { enableHighAccuracy: true };
    const watch = navigator.geolocation.watchPosition(found, failed, options);
    const timer = setInterval(() => navigator.geolocation.getCurrentPosition(found, failed, options), heartbeat);

    // A browser gives no position to a page whose screen is off.
    let lock: Promise<WakeLockSentinel | undefined> | undefined;
    const stayAwake = () => {
      lock = navigator.wakeLock?.request().catch(() => undefined);
    };
    stayAwake();
    document.addEventListener("visibilitychange", stayAwake);
    return () => {
      isOver = true;
      navigator.geolocation.clearWatch(watch);
      clearInterval(timer);
      document.removeEventListener("visibilitychange", stayAwake);
      void lock?.then((held) => held?.release());
      setState({ here: null, fault: null });
    };
  }, [link, isOut]);
  return state;
}
