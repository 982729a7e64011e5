import type { FunctionComponent } from "preact";
import { useEffect } from "preact/hooks";
import { Admin } from "../admin/Admin";
import { useLive } from "../api/live";
import type { Board, Role, Setup } from "../api/types";
import { Desk } from "../desk/Desk";
import { callerOf } from "../format";
import { useHeadset } from "../headset/useHeadset";
import { DiversionBar } from "../supervise/Diversion";
import { Log } from "../supervise/Log";
import { Reports } from "../supervise/Reports";
import { Wallboard } from "../supervise/Wallboard";
import { ConsoleContext, hasRole, ownParty } from "./context";
import { CutOff } from "./CutOff";
import { Header } from "./Header";
import { useHash } from "./useHash";

const pages: { name: string; role: Role; View: FunctionComponent }[] = [
  { name: "Calls", role: "call-taker", View: Desk },
  { name: "Wallboard", role: "supervisor", View: Wallboard },
  { name: "Log", role: "supervisor", View: Log },
  { name: "Reports", role: "supervisor", View: Reports },
  { name: "Admin", role: "administrator", View: Admin },
];

/** Everything behind the sign-in. */
export function Workspace({ setup, signedOut }: { setup: Setup; signedOut: () => void }) {
  const { board, lostAt } = useLive<Board>(signedOut);
  const ringing = board?.calls.find((call) => (ownParty(call, setup)?.status ?? 200) < 200);
  const headset = useHeadset(ringing !== undefined);
  const hash = useHash();
  const allowed = pages.filter((page) => hasRole(setup, page.role));
  const page = allowed.find(({ name }) => name.toLowerCase() === hash) ?? pages[0]!;
  const title = `${ringing ? `Ringing: ${callerOf(ringing)}` : page.name} · ${setup.psap}`;
  useEffect(() => void (document.title = title), [title]);

  return (
    <div class="workspace">
      <CutOff since={lostAt}>What you see may be out of date; SIP phones still work.</CutOff>
      {board && (
        <ConsoleContext.Provider value={{ setup, board, headset }}>
          <Header pages={allowed.map(({ name }) => name)} current={page.name} signedOut={signedOut} />
          <DiversionBar />
          {ringing && page.View !== Desk && (
            <a class="ringing-bar" href="#calls">
              A {ringing.kind === "text" ? "text" : "call"} from {callerOf(ringing)} is ringing for you. Go to Calls.
            </a>
          )}
          <page.View />
        </ConsoleContext.Provider>
      )}
    </div>
  );
}
