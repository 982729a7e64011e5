import { useEffect } from "preact/hooks";
import { useLive } from "../api/live";
import { Disconnected } from "../shell/Disconnected";
import { TopBar } from "../shell/TopBar";
import { useHash } from "../shell/useHash";
import { Alarms } from "./Alarms";
import { Beacons } from "./Beacons";
import { RescueContext } from "./context";
import { OperationPage } from "./OperationPage";
import { Operations } from "./Operations";
import { People } from "./People";
import { Report } from "./Report";
import type { RescueBoard, RescueSetup } from "./types";

/** Everything behind a coordinator's sign-in. */
export function RescueWorkspace({ setup, signedOut }: { setup: RescueSetup; signedOut: () => void }) {
  const { board, lostAt } = useLive<RescueBoard>(signedOut);
  const [page, id] = useHash().split("/");
  const current = page === "people" ? "People" : page === "beacons" ? "Beacons" : "Operations";
  const title = `${board?.unread.some(({ type }) => type === "help") ? "HELP" : current} · ${setup.service}`;
  useEffect(() => {
    document.title = title;
  }, [title]);

  return (
    <div class="workspace rescue">
      <Disconnected since={lostAt}>Calls for help will not show.</Disconnected>
      {board && (
        <RescueContext.Provider value={{ setup, board }}>
          <TopBar
            title={setup.service}
            pages={["Operations", "People", "Beacons"]}
            current={current}
            counts={{ Beacons: board.urgentAlerts }}
            signedOut={signedOut}
          >
            {board.feedsDown > 0 && <span class="badge failed">An APRS feed is down</span>}
            <b>{setup.name}</b>
          </TopBar>
          <Alarms viewing={id} />
          {current === "People" && <People />}
          {current === "Beacons" && <Beacons />}
          {current === "Operations" && !id && <Operations />}
          {page === "operation" && id && <OperationPage key={id} id={id} />}
          {page === "report" && id && <Report key={id} id={id} />}
        </RescueContext.Provider>
      )}
    </div>
  );
}
